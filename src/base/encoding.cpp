#include "adsweep/base/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>

#include "adsweep/base/errors.hpp"

namespace adsweep {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string_view bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string in(bytes);
  std::string out(3 * in.size(), '\0');
  char* from = in.data();
  char* to = out.data();
  std::size_t from_left = in.size();
  std::size_t to_left = out.size();
  iconv(converter.get(), &from, &from_left, &to, &to_left);
  if (from_left > 0) return std::nullopt;
  out.resize(out.size() - to_left);
  return out;
}

/// Names the encoding by its byte-order mark, or else by where the zero bytes of a first ASCII
/// character fall.
const char* detect(std::string_view bytes) {
  const auto zero = [&](std::size_t i) { return i < bytes.size() && bytes[i] == '\0'; };
  if (zero(2) && zero(3) && !zero(0)) return "UTF-32LE";
  if (zero(0) && zero(1)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || zero(1)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || zero(0)) return "UTF-16BE";
  return "UTF-8";
}

}  // namespace

DecodedText decode_text(std::string_view bytes, std::string_view source) {
  const char* encoding = detect(bytes);
  DecodedText decoded;
  auto text = convert(bytes, encoding);
  if (!text && encoding == "UTF-8"sv) {
    text = convert(bytes, "WINDOWS-1252");
    decoded.notice = fmt::format("{} is not UTF-8, and was read as Windows-1252", source);
  }
  if (text) {  // some tools pad the end with zeros or an end-of-file mark
    while (!text->empty() && (text->back() == '\0' || text->back() == '\x1A')) text->pop_back();
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(
        fmt::format("{} is not a text file in a known encoding; save it as UTF-8", source));
  }
  std::string_view rest = *text;
  while (rest.starts_with("\uFEFF")) rest.remove_prefix("\uFEFF"sv.size());
  decoded.text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r') {
      decoded.text += rest[i];
    } else if (i + 1 == rest.size() || rest[i + 1] != '\n') {
      decoded.text += '\n';
    }
  }
  return decoded;
}

}  // namespace adsweep
