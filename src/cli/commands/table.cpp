#include <fmt/format.h>
#include <iostream>
#include <unordered_map>

#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/store/results.hpp"
#include "cli/commands.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

constexpr std::size_t largest_reference = std::size_t{256} << 20U;

struct TableArguments {
  std::vector<std::string> sources, columns, conditions, sort_keys;
  std::string reference;
  double reference_tolerance = store::default_comparison_tolerance;
  hydro::Criterion criterion;
};

/// The rows of all sources. A task that several hold is shown once, from one where it is ok.
std::vector<store::Record> gather_rows(const TableArguments& arguments) {
  const bool reanalysing = arguments.criterion != hydro::Criterion{};
  std::vector<store::Record> rows;
  std::unordered_map<sweep::TaskId, std::size_t> places;
  const auto add = [&](store::Record record) {
    if (reanalysing) {
      record.result = {
          reanalyse(record.result, record.settings.tolerance, arguments.criterion), {}, {}, {}, {}};
    }
    const auto [place, is_new] = places.emplace(record.id, rows.size());
    if (is_new || rows[place->second].name != record.name) {
      rows.push_back(std::move(record));
    } else if (rows[place->second].result.row.status() != tuning::Status::ok) {
      rows[place->second] = std::move(record);
    }
  };
  for (const std::string& source : arguments.sources) {
    store::read_results(source, reanalysing ? store::Detail::everything : store::Detail::row, add,
                        notify);
  }
  if (reanalysing) {
    notify(fmt::format(
        "thermalization is recomputed for the threshold {:g} and hydrodynamics of order {}",
        arguments.criterion.threshold, arguments.criterion.order));
  }
  return rows;
}

int table(const TableArguments& arguments, store::Format format, int digits) {
  std::vector<store::ReferenceRow> references;
  if (!arguments.reference.empty()) {
    references = store::parse_reference(read_input(arguments.reference, largest_reference),
                                        arguments.reference, notify);
  }
  store::Table table{.rows = gather_rows(arguments), .digits = digits};
  // Before any row is dropped, since a parameter is a column only while a row has it.
  if (!arguments.columns.empty()) table.columns = named_columns(table.rows, arguments.columns);
  if (!arguments.sort_keys.empty()) sort_rows(table.rows, arguments.sort_keys);
  select_rows(table.rows, arguments.conditions);
  if (!references.empty())
    table.comparison = compare(table.rows, references, arguments.reference_tolerance, notify);
  write_table(std::cout, table, format);
  return success;
}

}  // namespace

void add_table(CommandLine& line) {
  struct Arguments {
    TableArguments table;
    int digits = 0;
    store::Format format = store::Format::text;
  };
  const auto a = std::make_shared<Arguments>();
  Options options =
      line.add_command("table", "Print the results table of folders, finished or not",
                       "adsweep table results/table1 --where 's_i<0.1' --sort w_th --format latex",
                       [a] { return table(a->table, a->format, a->digits); });
  TableArguments& t = a->table;
  options.positionals("DIR", t.sources, "Results folders, or results.h5 files");
  add_table_format(options, a->format, a->digits);
  options.list("--columns", t.columns, "A,B", "The columns to show").comma_separated();
  options.list("--where", t.conditions, "COND",
               "Keep the rows that meet this, such as status=ok or 's_i>0.1', with = != < <= > >=; "
               "may be repeated");
  options.list("--sort", t.sort_keys, "A,B", "Columns to sort by; s_i:desc reverses one")
      .comma_separated();
  options.text("--compare", t.reference, "FILE", "Mark the cells that differ from this CSV table");
  options.number("--compare-tolerance", t.reference_tolerance,
                 "The relative difference allowed where that table gives no error (default 0.005)",
                 0, 1);
  options.number("--threshold", t.criterion.threshold,
                 "Recompute thermalization for this threshold (default 0.005)", 1e-9, 1);
  options.count("--hydro-order", t.criterion.order,
                "Recompute it against this order of hydrodynamics (default 3)", 0,
                hydro::highest_order);
}

}  // namespace adsweep::cli
