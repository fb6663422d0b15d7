#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/table/formats.hpp"
#include "people_formats.hpp"

namespace adsweep::table {
namespace {

/// What plain LaTeX makes of a character beyond ASCII.
std::string latex_of(char32_t c) {
  constexpr std::array<std::string_view, 25> greek{
      "\\alpha", "\\beta", "\\gamma", "\\delta",    "\\varepsilon", "\\zeta", "\\eta",
      "\\theta", "\\iota", "\\kappa", "\\lambda",   "\\mu",         "\\nu",   "\\xi",
      "o",       "\\pi",   "\\rho",   "\\varsigma", "\\sigma",      "\\tau",  "\\upsilon",
      "\\phi",   "\\chi",  "\\psi",   "\\omega"};
  constexpr std::u32string_view symbols = U"ΓΔΘΛΞΠΣΦΨΩ−·×±≈≤≥→√∞";
  constexpr std::array<std::string_view, symbols.size()> commands{
      "\\Gamma",  "\\Delta", "\\Theta", "\\Lambda", "\\Xi",   "\\Pi",    "\\Sigma",
      "\\Phi",    "\\Psi",   "\\Omega", "-",        "\\cdot", "\\times", "\\pm",
      "\\approx", "\\leq",   "\\geq",   "\\to",     "\\surd", "\\infty"};
  constexpr std::u32string_view superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹";
  constexpr std::u32string_view known = U"–—‘’“”½¼¾°ŁłŚśŻżŹźĆćŃńČčŠšŽžŘřŐőŰűŒœ";
  if (c >= U'α' && c <= U'ω') return fmt::format("${}$", greek[c - U'α']);
  if (const auto at = symbols.find(c); at != std::u32string_view::npos)
    return fmt::format("${}$", commands[at]);
  if (const auto at = superscripts.find(c); at != std::u32string_view::npos)
    return fmt::format("$^{}$", at);
  if (c >= U'₀' && c <= U'₉') return fmt::format("$_{}$", static_cast<unsigned>(c - U'₀'));
  const bool latin =
      c >= U'À' && c <= U'ÿ' && std::u32string_view(U"ÐÞðþ").find(c) == std::u32string_view::npos;
  if (latin || known.find(c) != std::u32string_view::npos) return encode_utf8({&c, 1});
  // The character itself would stop pdflatex.
  return fmt::format("{{[}}U+{:04X}]", static_cast<unsigned>(c));
}

}  // namespace

std::string round_by_error(const Estimate& estimate) {
  if (!estimate.established()) return "";
  if (is_exact(estimate)) return fmt::format("{:.6g}", estimate.value);
  const double error = std::max(estimate.error, 1e-300);
  int place = static_cast<int>(std::floor(std::log10(error)));
  double digit = std::ceil(error / std::pow(10, place) - 1e-9);
  if (digit == 10) {
    digit = 1;
    ++place;
  }
  if (place <= 0) return fmt::format("{:.{}f}({:.0f})", estimate.value, -place, digit);
  const double unit = std::pow(10, place);
  return fmt::format("{:.0f}({:.0f})", std::round(estimate.value / unit) * unit, digit * unit);
}

std::string escape_latex(std::string_view text) {
  std::string out;
  for (const char32_t c : decode_utf8(text)) {
    switch (c) {
      case U'\\': out += "\\textbackslash{}"; break;
      case U'^': out += "\\textasciicircum{}"; break;
      case U'~': out += "\\textasciitilde{}"; break;
      case U'<': out += "\\textless{}"; break;
      case U'>': out += "\\textgreater{}"; break;
      case U'|': out += "\\textbar{}"; break;
      case U'"': out += "\\texttt{\"}"; break;
      case U'&':
      case U'%':
      case U'$':
      case U'#':
      case U'_':
      case U'{':
      case U'}': out += fmt::format("\\{}", static_cast<char>(c)); break;
      // After the \\ that ends a line, [ and * would be read as its arguments. The characters - and
      // ` would form ligatures.
      case U'[':
      case U'*':
      case U'-':
      case U'`': out += fmt::format("{{{}}}", static_cast<char>(c)); break;
      default:
        out += c < 0x20 || c == 0x7F || c == 0xA0 ? " "
               : c < 0x80                         ? encode_utf8({&c, 1})
                                                  : latex_of(c);
    }
  }
  return out;
}

std::string escape_markdown(std::string_view text) {
  std::string out;
  for (const char c : printable(text)) {
    if (c == '<' || c == '>' || c == '&') {
      out += c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&amp;";
      continue;
    }
    if (std::string_view("\\`*_[]|$~").find(c) != std::string_view::npos) out += '\\';
    out += c;
  }
  return out;
}

}  // namespace adsweep::table
