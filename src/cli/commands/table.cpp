#include <iostream>

#include "adsweep/base/text.hpp"
#include "cli/analysis.hpp"
#include "cli/commands.hpp"
#include "cli/shared_options.hpp"
#include "cli/terms.hpp"

namespace adsweep::cli {
namespace {

constexpr std::size_t largest_reference = std::size_t{256} << 20U;

struct TableArguments {
  std::vector<std::string> sources, columns, sort_keys;
  std::string reference;
  double reference_tolerance = table::default_comparison_tolerance;
  Analysis analysis;
  bool no_brackets = false, long_table = false;
};

/// Whether the table shows the transient's columns, or selects or sorts by them.
bool uses_transient(const TableArguments& arguments, table::Format format) {
  const bool shows_all = format != table::Format::text && format != table::Format::markdown &&
                         format != table::Format::latex && arguments.columns.empty();
  const std::string named = join(arguments.columns, ",") + join(arguments.sort_keys, ",") +
                            join(arguments.analysis.conditions, ",");
  return shows_all || named.find("transient") != std::string::npos;
}

int print_table(const TableArguments& arguments, table::Format format, int digits) {
  if (arguments.long_table && format != table::Format::latex) {
    throw InputError("--long needs --format latex");
  }
  std::vector<table::ReferenceRow> references;
  if (!arguments.reference.empty()) {
    references = table::parse_reference(read_input(arguments.reference, largest_reference),
                                        arguments.reference, notify);
  }
  const AnalysedRows rows(arguments.sources, arguments.analysis, uses_transient(arguments, format));
  table::TableView view{.rows = rows.view(),
                        .digits = digits,
                        .no_brackets = arguments.no_brackets,
                        .long_table = arguments.long_table};
  // A parameter is a column only while some row has it, so this comes before any row is dropped.
  if (!arguments.columns.empty()) view.columns = named_columns(view.rows, arguments.columns);
  if (!arguments.sort_keys.empty())
    view.rows = view.rows.subset(sorted_rows(view.rows, arguments.sort_keys));
  view.rows = view.rows.subset(matching_rows(view.rows, arguments.analysis.conditions));
  if (!references.empty()) {
    view.comparison = compare(view.rows, references, arguments.reference_tolerance, notify);
  }
  write_table_view(std::cout, view, format);
  return rows.is_whole() ? success : system_failure;
}

}  // namespace

void add_table(CommandLine& line) {
  struct Arguments {
    TableArguments table;
    int digits = 0;
    table::Format format = table::Format::text;
  };
  const auto a = std::make_shared<Arguments>();
  Options options =
      line.add_command("table", "Print the results table of folders, finished or not",
                       "adsweep table results/table1 --where 's_i<0.1' --sort w_th --format latex",
                       [a] { return print_table(a->table, a->format, a->digits); });
  TableArguments& t = a->table;
  options.positionals("DIR", t.sources, "Results folders, or results.h5 files");
  add_table_format(options, a->format, a->digits);
  options.flag("--no-brackets", t.no_brackets,
               "In text, markdown and latex: round each value at its error, but leave that out");
  options.flag("--long", t.long_table,
               "In latex: a table that breaks across pages, for \\usepackage{longtable}");
  options.list("--columns", t.columns, "A,B", "The columns to show").comma_separated();
  options.list("--sort", t.sort_keys, "A,B", "Columns to sort by; s_i:desc reverses one")
      .comma_separated();
  options.text("--compare", t.reference, "FILE", "Mark the cells that differ from this CSV table");
  options.number("--compare-tolerance", t.reference_tolerance,
                 "The relative difference allowed where that table gives no error (default 0.005)",
                 0, 1);
  add_analysis(options, t.analysis);
  options.note(explain_terms("Columns (NAME_err is the absolute error of NAME):", row_terms()));
}

}  // namespace adsweep::cli
