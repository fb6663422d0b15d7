#include "adsweep/table/row_writer.hpp"

#include <fmt/format.h>

#include <cmath>

#include "adsweep/base/text.hpp"
#include "adsweep/table/csv.hpp"

namespace adsweep::table {
namespace {

/// In ASCII, which Mathematica reads alike whatever its character encoding.
std::string mathematica_text(std::string_view text) {
  constexpr char32_t last_of_four_digits = 0xFFFF;
  std::string quoted = "\"";
  for (const char32_t c : decode_utf8(text)) {
    if (c == U'"' || c == U'\\') quoted += '\\';
    if (c >= U' ' && c <= U'~') {
      quoted += static_cast<char>(c);
    } else if (c <= last_of_four_digits) {
      quoted += fmt::format("\\:{:04x}", static_cast<unsigned>(c));
    } else {
      quoted += fmt::format("\\|{:06x}", static_cast<unsigned>(c));
    }
  }
  return quoted + '"';
}

/// The backtick asks for a machine number, however many digits there are.
std::string mathematica_number(double value) {
  if (!std::isfinite(value)) return R"(Missing["NotAvailable"])";
  const std::string text = csv_number(value);
  const std::size_t exponent = text.find('e');
  if (exponent == std::string::npos) return text + '`';
  return fmt::format("{}`*^{}", text.substr(0, exponent), std::stoi(text.substr(exponent + 1)));
}

}  // namespace

RowWriter::RowWriter(std::ostream& out, Format format, std::vector<std::string> names)
    : out_(&out), is_csv_(format == Format::csv), names_(std::move(names)) {
  if (!is_csv_ && format != Format::mathematica) {
    throw InputError("rows are written one by one as CSV or for Mathematica only");
  }
  for (std::string& name : names_)
    name = is_csv_ ? csv_text(name) : mathematica_text(name) + " -> ";
  *out_ << (is_csv_ ? join(names_, ",") + '\n' : "{");
}

void RowWriter::write(const std::vector<Cell>& cells) {
  if (cells.size() != names_.size()) throw InputError("a row needs a cell for each name");
  std::vector<std::string> texts;
  texts.reserve(cells.size());
  for (const Cell& cell : cells) {
    const auto* text = std::get_if<std::string>(&cell);
    if (is_csv_) {
      texts.push_back(text != nullptr ? csv_text(*text) : csv_number(std::get<double>(cell)));
    } else {
      texts.push_back(names_[texts.size()] + (text != nullptr
                                                  ? mathematica_text(*text)
                                                  : mathematica_number(std::get<double>(cell))));
    }
  }
  if (is_csv_) {
    *out_ << join(texts, ",") << '\n';
  } else {
    *out_ << (has_rows_ ? ",\n<|" : "\n<|") << join(texts, ", ") << "|>";
  }
  has_rows_ = true;
}

void RowWriter::finish() {
  if (!is_csv_) *out_ << "\n}\n";
}

}  // namespace adsweep::table
