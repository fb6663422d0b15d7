#include "people_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "adsweep/base/text.hpp"

namespace adsweep::table {
namespace {

using Line = std::vector<std::string>;

/// LaTeX's class article has room for this many rows.
constexpr std::size_t rows_on_a_page = 44;

std::string escape(std::string_view text, Format format) {
  if (format == Format::latex) return escape_latex(text);
  return format == Format::markdown ? escape_markdown(text) : printable(text);
}

std::string heading(const Column& column, Format format) {
  static const std::map<std::string, std::string> symbols{
      {"u0_fg", R"($u_0^{\mathrm{FG}}$)"},
      {"u0_eh", R"($u_0^{\mathrm{EH}}$)"},
      {"w_th", R"($w_{\mathrm{th}}$)"},
      {"tau_th", R"($\tau_{\mathrm{th}}$)"},
      {"T_th", R"($T_{\mathrm{th}}$)"},
      {"s_i", R"($s_{\mathrm{i}}$)"},
      {"s_f", R"($s_{\mathrm{f}}$)"},
      {"tau0", R"($\tau_0$)"},
      {"eps0", R"($\varepsilon_0$)"},
      {"anisotropy_th", R"($\mathcal{A}_{\mathrm{th}}$)"},
      {"min_pl_over_eps", R"($\min p_L/\varepsilon$)"},
      {"max_pl_over_eps", R"($\max p_L/\varepsilon$)"},
      {"transient_re", R"($\mathrm{Re}\,C$)"},
      {"transient_im", R"($\mathrm{Im}\,C$)"},
      {"transient", "$C$"},
      {"checked_until_tau", R"($\tau_{\mathrm{checked}}$)"},
      {"tau_th_fm", R"($\tau_{\mathrm{th}}$ (fm/$c$))"},
      {"T_th_MeV", R"($T_{\mathrm{th}}$ (MeV))"},
      {"unit_fm", "unit (fm/$c$)"}};
  if (format == Format::latex) {
    constexpr std::string_view error = "_err";
    if (symbols.contains(column.name)) return symbols.at(column.name);
    if (!column.is_parameter && column.name.ends_with(error)) {
      const auto value = symbols.find(column.name.substr(0, column.name.size() - error.size()));
      if (value != symbols.end()) return "$\\delta$" + value->second;
    }
  }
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

/// The value rounded at its error. With table.digits, the error is first widened to one unit in the
/// last of that many significant digits.
std::string with_error(Estimate estimate, const TableView& table) {
  if (table.digits > 0) {
    const double last_place = std::floor(std::log10(std::abs(estimate.value))) + 1 - table.digits;
    estimate.error = std::max(estimate.error, std::pow(10, last_place));
  }
  const std::string text = round_by_error(estimate);
  return table.no_brackets ? text.substr(0, text.find('(')) : text;
}

/// So many significant digits. Zeros at the end are digits too, unless the value ends before them.
std::string with_digits(double value, int digits) {
  std::string shortest = fmt::format("{:.{}g}", value, digits);
  if (parse_number(shortest) == value || !std::isfinite(value)) return shortest;
  std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  if (shortest.find('e') != std::string::npos) return scientific;
  const int exponent = std::stoi(scientific.substr(scientific.find('e') + 1));
  return fmt::format("{:.{}f}", value, digits - 1 - exponent);
}

/// A fitted series runs to thousands of characters, and would widen every line of the table.
std::string abridged(const std::string& formula) {
  constexpr std::size_t longest = 120;
  const std::u32string text = decode_utf8(formula);
  return text.size() <= longest ? formula : encode_utf8(text.substr(0, longest - 4)) + " ...";
}

std::string show(const Record& row, const Column& column, Format format, const TableView& table) {
  const Cell cell = column.cell(row);
  if (column.name == "profile" && format == Format::text)
    return escape(abridged(std::get<std::string>(cell)), format);
  if (column.is_text) return escape(std::get<std::string>(cell), format);
  const double value = std::get<double>(cell);
  if (std::isnan(value)) return format == Format::latex ? "--" : "-";
  const Estimate estimate = column.estimate != nullptr ? row.result.row.*column.estimate
                            : column.with_error        ? column.with_error(row)
                                                       : Estimate{};
  const std::string number =
      estimate.established() && !is_exact(estimate) ? with_error(estimate, table)
      : column.is_parameter                         ? fmt::format("{:.9g}", value)
                            : with_digits(value, table.digits > 0 ? table.digits : 6);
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
Line comparison_notes(const TableView& table) {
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

/// The messages and warnings of the rows.
class Notes {
 public:
  void take(const Record& row) {
    const std::string& message = row.result.row.message;
    if (!message.empty() && ++count_ <= most_messages) {
      messages_.push_back(
          fmt::format("{} is {}: {}", label(row), name_of(row.result.row.status()), message));
    }
    // The members of a family share one warning.
    if (!row.warning.empty() && warned_.emplace(row.name, row.warning).second) {
      warnings_.push_back(fmt::format("{} has a warning: {}", row.name, row.warning));
    }
  }

  [[nodiscard]] Line lines() const {
    Line notes = messages_;
    if (count_ > most_messages) {
      notes.push_back(
          fmt::format("... and {} more; --format csv has every message.", count_ - most_messages));
    }
    notes.insert(notes.end(), warnings_.begin(), warnings_.end());
    return notes;
  }

 private:
  static constexpr std::size_t most_messages = 20;

  std::size_t count_ = 0;
  Line messages_, warnings_;
  std::set<std::pair<std::string, std::string>> warned_;
};

std::size_t width_of(const std::string& cell) {
  // Each character of UTF-8 has one byte that is no continuation byte.
  return std::count_if(cell.begin(), cell.end(),
                       [](unsigned char c) { return (c & 0xC0U) != 0x80; });
}

void write_line(std::ostream& out, Line line, const std::vector<std::size_t>& widths,
                Format format) {
  for (std::size_t k = 0; k < line.size(); ++k) line[k].append(widths[k] - width_of(line[k]), ' ');
  if (format == Format::markdown) {
    out << "| " << join(line, " | ") << " |\n";
  } else if (format == Format::latex) {
    out << join(line, " & ") << " \\\\\n";
  } else {
    const std::string text = join(line, "  ");
    out << text.substr(0, text.find_last_not_of(' ') + 1) << '\n';
  }
}

std::string_view environment(bool long_table) { return long_table ? "longtable" : "tabular"; }

void write_head(std::ostream& out, const Line& headings, const std::vector<std::size_t>& widths,
                Format format, bool long_table) {
  if (format == Format::latex) {
    out << "\\begin{" << environment(long_table) << "}{" << std::string(headings.size(), 'l')
        << "}\n\\hline\n";
  }
  write_line(out, headings, widths, format);
  if (format == Format::latex) out << (long_table ? "\\hline\n\\endhead\n" : "\\hline\n");
  if (format != Format::markdown) return;
  Line rule;
  for (const std::size_t width : widths) rule.emplace_back(width, '-');
  write_line(out, rule, widths, format);
}

void write_foot(std::ostream& out, const Line& notes, Format format, bool long_table) {
  if (format == Format::latex) out << "\\hline\n\\end{" << environment(long_table) << "}\n";
  if (format == Format::text && !notes.empty()) out << '\n';
  for (const std::string& note : notes) {
    out << (format == Format::latex      ? "% "
            : format == Format::markdown ? "\n"
                                         : "")
        << escape(note, format) << '\n';
  }
}

std::vector<Column> default_columns(const Rows& rows, Format format) {
  std::vector<Column> columns = main_columns(rows);
  bool drop_status = format == Format::latex;
  for (std::size_t i = 0; drop_status && i < rows.size(); ++i) {
    drop_status = rows[i].result.row.status() == tuning::Status::ok;
  }
  if (drop_status) std::erase_if(columns, [](const Column& c) { return c.name == "status"; });
  return columns;
}

}  // namespace

// The cells are made twice, for the widths and for the output, so that a large table is never held.
void write_for_people(std::ostream& out, const TableView& table, Format format) {
  const std::vector<Column> columns =
      table.columns.empty() ? default_columns(table.rows, format) : table.columns;
  const auto line_of = [&](const Record& row, std::size_t place) {
    Line line;
    for (const Column& column : columns) {
      line.push_back(show(row, column, format, table));
      if (!table.comparison.empty()) line.back() += mark(table.comparison[place], column, format);
    }
    return line;
  };
  std::vector<std::size_t> widths(columns.size(), format == Format::markdown ? 3 : 0);
  const auto widen = [&](const Line& line) {
    for (std::size_t k = 0; k < line.size(); ++k)
      widths[k] = std::max(widths[k], width_of(line[k]));
  };
  Line headings;
  for (const Column& column : columns) headings.push_back(heading(column, format));
  widen(headings);
  Notes of_rows;
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const Record row = table.rows[i];
    widen(line_of(row, i));
    of_rows.take(row);
  }
  Line notes = of_rows.lines();
  if (table.columns.empty() && columns.front().name == "id") {
    notes.emplace_back(
        "There are too many parameters to show. --columns picks some, and --format csv has all.");
  }
  if (!table.comparison.empty()) {
    const Line more = comparison_notes(table);
    notes.insert(notes.end(), more.begin(), more.end());
  }

  write_head(out, headings, widths, format, table.long_table);
  for (std::size_t i = 0; i < table.rows.size(); ++i)
    write_line(out, line_of(table.rows[i], i), widths, format);
  write_foot(out, notes, format, table.long_table);
  if (format == Format::latex && !table.long_table && table.rows.size() > rows_on_a_page) {
    out << "% This table is longer than a page. With --long it breaks across pages.\n";
  }
}

}  // namespace adsweep::table
