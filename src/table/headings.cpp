#include "headings.hpp"

#include <array>

#include "adsweep/base/text.hpp"

namespace adsweep::table {

std::string plain_heading(std::string_view heading) {
  constexpr std::array<std::string_view, 25> letter_names{
      "alpha", "beta",   "gamma",   "delta", "eps", "zeta",    "eta",  "theta", "iota",
      "kappa", "lambda", "mu",      "nu",    "xi",  "omicron", "pi",   "rho",   "sigma",
      "sigma", "tau",    "upsilon", "phi",   "chi", "psi",     "omega"};
  std::string text = lowercase(heading);
  const auto replace = [&](std::string_view from, std::string_view to) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
      text.replace(at, from.size(), to);
    }
  };
  for (const char* markup : {"\\mathrm", "\\textrm", "\\text", "\\rm", "\\var"})
    replace(markup, "");
  replace("epsilon", "eps");
  std::string plain;
  for (char32_t c : decode_utf8(text)) {
    if (c >= U'Α' && c <= U'Ω') c += U'α' - U'Α';
    if (c >= U'₀' && c <= U'₉') c -= U'₀' - U'0';
    if (c >= U'α' && c <= U'ω') {
      plain += letter_names[c - U'α'];
    } else if ((c >= U'a' && c <= U'z') || (c >= U'0' && c <= U'9') ||
               (c >= U'À' && c < U'\u2000')) {
      plain += encode_utf8({&c, 1});
    }
  }
  if (plain.ends_with("error")) plain.resize(plain.size() - 2);
  return plain;
}

}  // namespace adsweep::table
