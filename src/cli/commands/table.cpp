#include <fmt/format.h>
#include <iostream>
#include <unordered_map>

#include "adsweep/base/hash.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/store/results.hpp"
#include "adsweep/store/revision.hpp"
#include "cli/commands.hpp"
#include "cli/shared_options.hpp"

namespace adsweep::cli {
namespace {

constexpr std::size_t largest_reference = std::size_t{256} << 20U;

struct TableArguments {
  std::vector<std::string> sources, columns, conditions, sort_keys;
  std::string reference;
  double reference_tolerance = table::default_comparison_tolerance;
  hydro::Criterion criterion;
};

/// The rows of all sources. A task that several hold under one name is shown once, with the best of
/// its results.
table::PackedRows gather_rows(const TableArguments& arguments) {
  const hydro::Criterion& criterion = arguments.criterion;
  const bool reanalysing = criterion != hydro::Criterion{};
  table::PackedRows rows;
  std::unordered_map<std::uint64_t, std::size_t> places;  // by a hash of the id and the name
  const auto add = [&](store::Record record) {
    if (reanalysing)
      record.result = {
          reanalyse(record.result, record.settings.tolerance, criterion), {}, {}, {}, {}};
    if (arguments.sources.size() == 1) return rows.add(record);
    const auto [place, is_new] = places.emplace(hash(record.name, record.id), rows.size());
    if (is_new) return rows.add(record);
    const tuning::Result shown = rows.at(place->second).result;
    if (shown.row.status() != tuning::Status::ok && !store::is_less(record.result, shown)) {
      rows.replace(place->second, record);
    }
  };
  for (const std::string& source : arguments.sources) {
    store::read_results(source, reanalysing ? store::Detail::everything : store::Detail::row, add,
                        notify);
  }
  if (reanalysing) {
    notify(fmt::format(
        "thermalization is recomputed for the threshold {:g}{} and hydrodynamics of order {}",
        criterion.threshold, criterion.quantity == hydro::Quantity::f ? "" : " on the anisotropy",
        criterion.order));
  }
  return rows;
}

int print_table(const TableArguments& arguments, table::Format format, int digits) {
  hydro::check(arguments.criterion);
  std::vector<table::ReferenceRow> references;
  if (!arguments.reference.empty()) {
    references = table::parse_reference(read_input(arguments.reference, largest_reference),
                                        arguments.reference, notify);
  }
  const table::PackedRows rows = gather_rows(arguments);
  table::TableView view{.rows = rows.view(), .digits = digits};
  // A parameter is a column only while some row has it, so this comes before any row is dropped.
  if (!arguments.columns.empty()) view.columns = named_columns(view.rows, arguments.columns);
  if (!arguments.sort_keys.empty())
    view.rows = view.rows.subset(sorted_rows(view.rows, arguments.sort_keys));
  view.rows = view.rows.subset(matching_rows(view.rows, arguments.conditions));
  if (!references.empty()) {
    view.comparison = compare(view.rows, references, arguments.reference_tolerance, notify);
  }
  write_table_view(std::cout, view, format);
  return success;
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
  options.read(
      "--criterion", "Q", "What the threshold applies to: f (the default) or anisotropy",
      [&t](const std::string& text) { t.criterion.quantity = hydro::parse_quantity(text); });
  options.count("--hydro-order", t.criterion.order,
                "Recompute it against this order of hydrodynamics (default 3)", 0,
                hydro::highest_order);
}

}  // namespace adsweep::cli
