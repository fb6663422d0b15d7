#include "people_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "adsweep/base/text.hpp"

namespace adsweep::table {
namespace {

using Line = std::vector<std::string>;

std::string escape(std::string_view text, Format format) {
  if (format == Format::latex) return escape_latex(text);
  return format == Format::markdown ? escape_markdown(text) : printable(text);
}

std::string heading(const Column& column, Format format) {
  static const std::map<std::string, std::string> symbols{
      {"u0_fg", R"($u_0^{\mathrm{FG}}$)"}, {"u0_eh", R"($u_0^{\mathrm{EH}}$)"},
      {"w_th", R"($w_{\mathrm{th}}$)"},    {"tau_th", R"($\tau_{\mathrm{th}}$)"},
      {"T_th", R"($T_{\mathrm{th}}$)"},    {"s_i", R"($s_{\mathrm{i}}$)"},
      {"s_f", R"($s_{\mathrm{f}}$)"},      {"tau0", R"($\tau_0$)"},
      {"eps0", R"($\varepsilon_0$)"}};
  if (format == Format::latex && symbols.contains(column.name)) return symbols.at(column.name);
  // Markdown takes no underscore inside a word for emphasis.
  return format == Format::latex ? escape_latex(column.name) : column.name;
}

std::string latex_number(const std::string& number) {
  const auto e = number.find('e');
  if (e != std::string::npos) {
    return fmt::format("${}\\times10^{{{}}}$", number.substr(0, e),
                       std::stoi(number.substr(e + 1)));
  }
  return number.starts_with('-') ? fmt::format("${}$", number) : number;
}

/// With an error no smaller than the last of so many digits, if `digits` is not zero.
Estimate shortened(Estimate estimate, int digits) {
  if (digits == 0) return estimate;
  const double last_place = std::floor(std::log10(std::abs(estimate.value))) + 1 - digits;
  return {estimate.value, std::max(estimate.error, std::pow(10, last_place))};
}

std::string show(const Record& row, const Column& column, Format format, int digits) {
  const Cell cell = column.cell(row);
  if (column.is_text) return escape(std::get<std::string>(cell), format);
  const double value = std::get<double>(cell);
  if (std::isnan(value)) return format == Format::latex ? "--" : "-";
  const Estimate estimate = column.estimate != nullptr ? row.result.row.*column.estimate
                            : column.with_error        ? column.with_error(row)
                                                       : Estimate{};
  const std::string number = estimate.established() ? round_by_error(shortened(estimate, digits))
                             : column.is_parameter
                                 ? fmt::format("{:.9g}", value)
                                 : fmt::format("{:.{}g}", value, digits > 0 ? digits : 6);
  return format == Format::latex ? latex_number(number) : number;
}

std::string mark(const ComparedRow& compared, const Column& column, Format format) {
  const auto* name = std::find(compared_columns.begin(), compared_columns.end(), column.name);
  if (name == compared_columns.end()) return "";
  const Verdict verdict = compared[name - compared_columns.begin()].verdict;
  if (verdict == Verdict::differs) return format == Format::latex ? "$^*$" : escape("*", format);
  if (verdict == Verdict::rough) return format == Format::latex ? "$^\\sim$" : escape("~", format);
  return "";
}

/// What the marks mean, and each cell that differs.
Line comparison_notes(const Table& table) {
  Line differing;
  std::vector<double> rough;
  std::size_t agreeing = 0;
  for (std::size_t i = 0; i < table.comparison.size(); ++i) {
    for (std::size_t k = 0; k < compared_columns.size(); ++k) {
      const auto& [reference, ours, difference, verdict] = table.comparison[i][k];
      if (verdict == Verdict::agrees) ++agreeing;
      if (verdict == Verdict::rough) rough.push_back(100 * difference);
      if (verdict != Verdict::differs) continue;
      differing.push_back(fmt::format(
          "* {}: {} is {:.5g} here and {:.5g} in the reference ({:+.1f}%)", label(table.rows[i]),
          compared_columns[k], ours, reference, 100 * difference));
    }
  }
  Line notes{fmt::format("Cells against the reference: {} agree, {} differ (*), {} rough (~).",
                         agreeing, differing.size(), rough.size())};
  notes.insert(notes.end(), differing.begin(), differing.end());
  if (!rough.empty()) {
    const auto [least, most] = std::minmax_element(rough.begin(), rough.end());
    notes.push_back(
        fmt::format("~ The reference's u0_eh is a rough upper estimate, {:.2g}% to {:.2g}% above "
                    "the event horizon.",
                    *least, *most));
  }
  return notes;
}

Line notes_on(const Table& table) {
  constexpr std::size_t most_messages = 20;
  Line notes;
  std::size_t count = 0;
  for (const Record& row : table.rows) {
    const std::string& message = row.result.row.message;
    if (message.empty() || ++count > most_messages) continue;
    notes.push_back(
        fmt::format("{} is {}: {}", label(row), name_of(row.result.row.status()), message));
  }
  if (count > most_messages) {
    notes.push_back(
        fmt::format("... and {} more; --format csv has every message.", count - most_messages));
  }
  std::set<std::pair<std::string, std::string>> warned;  // a family shares one warning
  for (const Record& row : table.rows) {
    if (row.warning.empty() || !warned.emplace(row.name, row.warning).second) continue;
    notes.push_back(fmt::format("{} has a warning: {}", row.name, row.warning));
  }
  if (table.comparison.empty()) return notes;
  const Line more = comparison_notes(table);
  notes.insert(notes.end(), more.begin(), more.end());
  return notes;
}

void pad(std::vector<Line>& lines, std::size_t least) {
  const auto width = [](const std::string& cell) { return decode_utf8(cell).size(); };
  std::vector<std::size_t> widths(lines[0].size(), least);
  for (const Line& line : lines) {
    for (std::size_t k = 0; k < line.size(); ++k) widths[k] = std::max(widths[k], width(line[k]));
  }
  for (Line& line : lines) {
    for (std::size_t k = 0; k < line.size(); ++k) line[k].append(widths[k] - width(line[k]), ' ');
  }
}

void write_text(std::ostream& out, const std::vector<Line>& lines, const Line& notes) {
  for (const Line& line : lines) {
    const std::string text = join(line, "  ");
    out << text.substr(0, text.find_last_not_of(' ') + 1) << '\n';
  }
  if (!notes.empty()) out << '\n';
  for (const std::string& note : notes) out << printable(note) << '\n';
}

void write_markdown(std::ostream& out, std::vector<Line> lines, const Line& notes) {
  Line rule = lines[0];
  for (std::string& cell : rule) cell.assign(decode_utf8(cell).size(), '-');
  lines.insert(lines.begin() + 1, rule);
  for (const Line& line : lines) out << "| " << join(line, " | ") << " |\n";
  for (const std::string& note : notes) out << '\n' << escape_markdown(note) << '\n';
}

void write_latex(std::ostream& out, const std::vector<Line>& lines, const Line& notes) {
  out << "\\begin{tabular}{" << std::string(lines[0].size(), 'l') << "}\n\\hline\n";
  for (const Line& line : lines) {
    out << join(line, " & ") << " \\\\\n" << (&line == lines.data() ? "\\hline\n" : "");
  }
  out << "\\hline\n\\end{tabular}\n";
  for (const std::string& note : notes) out << "% " << escape_latex(note) << '\n';
}

}  // namespace

void write_for_people(std::ostream& out, const Table& table, Format format) {
  std::vector<Column> columns = table.columns;
  if (columns.empty()) {
    columns = main_columns(table.rows);
    const bool all_ok = std::all_of(table.rows.begin(), table.rows.end(), [](const Record& row) {
      return row.result.row.status() == tuning::Status::ok;
    });
    if (format == Format::latex && all_ok)
      std::erase_if(columns, [](const Column& c) { return c.name == "status"; });
  }
  std::vector<Line> lines(table.rows.size() + 1);
  for (const Column& column : columns) {
    lines[0].push_back(heading(column, format));
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
      lines[i + 1].push_back(show(table.rows[i], column, format, table.digits));
      if (!table.comparison.empty())
        lines[i + 1].back() += mark(table.comparison[i], column, format);
    }
  }
  pad(lines, format == Format::markdown ? 3 : 0);
  const Line notes = notes_on(table);
  if (format == Format::markdown) return write_markdown(out, std::move(lines), notes);
  (format == Format::latex ? write_latex : write_text)(out, lines, notes);
}

}  // namespace adsweep::table
