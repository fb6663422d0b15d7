#include "adsweep/profile/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "adsweep/base/text.hpp"
#include "evaluate.hpp"
#include "parser.hpp"

namespace adsweep::profile {
namespace {

Formula read(std::string_view text, const std::vector<std::string>& parameters, Kind kind,
             Reading reading) {
  Tokens tokens = tokenize(text, parameters, kind, reading);
  return {std::string(text), parameters, to_postfix(text, std::move(tokens.list), reading),
          tokens.declared,   "",         tokens.variable};
}

std::optional<Formula> try_to_read(std::string_view text,
                                   const std::vector<std::string>& parameters, Kind kind,
                                   Reading reading) {
  try {
    return read(text, parameters, kind, reading);
  } catch (const FormulaError&) {
    return std::nullopt;
  }
}

bool names_a_table(std::string_view text) {
  const std::string name = lowercase(trim(text));
  return std::ranges::any_of(std::array{".csv", ".tsv", ".txt", ".dat", ".xlsx"},
                             [&](const char* ending) { return name.ends_with(ending); });
}

/// Parses the text in the usual reading or, if that fails, without Fortran's continuation marks.
Formula first_reading(std::string_view text, const std::vector<std::string>& parameters,
                      Kind kind) {
  if (names_a_table(text)) {
    throw FormulaError(fmt::format(
        "'{0}' is a file's name, not a formula. 'adsweep fit {0}' turns a table into one",
        printable(text)));
  }
  try {
    return read(text, parameters, kind, Reading::usual);
  } catch (const FormulaError&) {
    if (auto formula = try_to_read(text, parameters, kind, Reading::continued)) return *formula;
    throw;
  }
}

bool same_instructions(const Formula& a, const Formula& b) {
  return std::ranges::equal(a.postfix, b.postfix, [](const Node& p, const Node& q) {
    return p.op == q.op && p.spelling == q.spelling && p.function == q.function;
  });
}

/// Both readings, each cut down to the part in which they differ if they are long.
std::string describe_readings(const Formula& taken, const Formula& other) {
  constexpr std::size_t context = 60;
  constexpr std::size_t longest = 300;
  const std::u32string a = decode_utf8(to_string(taken));
  const std::u32string b = decode_utf8(to_string(other));
  const std::size_t same = std::ranges::mismatch(a, b).in1 - a.begin();
  const std::size_t from = a.size() > longest && same > context ? same - context : 0;
  const auto part = [&](const std::u32string& text) {
    return fmt::format("{}{}{}", from > 0 ? "..." : "", encode_utf8(text.substr(from, longest)),
                       text.size() > from + longest ? "..." : "");
  };
  const bool has_lines = taken.text.find('\n') != std::string::npos;
  return fmt::format(
      "the formula has two readings. It is read as {}, not as {}. Brackets or * settle it{}",
      part(a), part(b), has_lines ? "; join Fortran's continued lines without their marks" : "");
}

}  // namespace

FormulaError::FormulaError(const std::string& cause, std::string_view text, std::size_t column)
    : InputError(cause + "\n" + point_at(text, column)), cause_(cause) {}

Formula parse(std::string_view text, const std::vector<std::string>& parameters) {
  return parse(text, parameters, Kind::c0);
}

Formula parse(std::string_view text, const std::vector<std::string>& parameters, Kind kind) {
  Formula formula = first_reading(text, parameters, kind);
  auto other = try_to_read(text, parameters, kind, Reading::alternative);
  if (!other) other = try_to_read(text, parameters, kind, Reading::printed);
  if (other && !same_instructions(formula, *other)) {
    formula.warning = describe_readings(formula, *other);
  }
  return formula;
}

long double constant_value(const Formula& formula, std::span<const double> parameters) {
  if (formula.postfix.empty() || parameters.size() != formula.parameters.size()) {
    throw InputError("a formula and a value for each of its parameters are needed");
  }
  for (const Node& node : formula.postfix) {
    if (node.op != Node::Op::x && node.op != Node::Op::u) continue;
    throw FormulaError("this must be a number, or a formula in the parameters alone", formula.text,
                       node.column);
  }
  return evaluate(formula, parameters, 0).v;
}

bool uses_parameter(const Formula& formula, std::size_t index) {
  return std::ranges::any_of(formula.postfix, [&](const Node& node) {
    return node.op == Node::Op::parameter && node.parameter == index;
  });
}

}  // namespace adsweep::profile
