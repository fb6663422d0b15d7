#include "adsweep/table/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <set>
#include <utility>

#include "adsweep/base/text.hpp"
#include "adsweep/hydro/physical_units.hpp"
#include "adsweep/store/fields.hpp"

namespace adsweep::table {
namespace {

Column text_column(std::string name, const std::function<std::string(const Record&)>& text) {
  return {std::move(name), [text](const Record& record) -> Cell { return text(record); }, true};
}

void add_numbers(std::vector<Column>& columns) {
  const tuning::Row example;
  std::size_t next = 0;
  store::visit_fields(example, [&](std::string_view name, double /*value*/) {
    const auto cell = [wanted = next++](const Record& record) -> Cell {
      double found = missing;
      std::size_t index = 0;
      store::visit_fields(record.result.row, [&](std::string_view /*name*/, double value) {
        if (index++ == wanted) found = value;
      });
      return found;
    };
    Column& column = columns.emplace_back(Column{std::string(name), cell});
    for (const auto& estimate : tuning::estimate_columns) {
      if (estimate.name == name) column.estimate = estimate.member;
    }
  });
  columns.push_back({"tolerance", [](const Record& r) -> Cell { return r.settings.tolerance; }});
  columns.push_back({"stretch", [](const Record& r) -> Cell { return r.settings.stretch; }});
}

/// The field at this place in tuning::visit_added_columns. A plain number has no error.
Estimate added_field(const Record& record, std::size_t wanted) {
  Estimate found;
  std::size_t index = 0;
  tuning::visit_added_columns(record.result.row, [&](std::string_view /*name*/, const auto& field) {
    if (index++ == wanted) found = Estimate{field};
  });
  return found;
}

/// Appends the column of a value, and that of its error.
void add_estimate(std::vector<Column>& columns, const std::string& name,
                  const std::function<Estimate(const Record&)>& field) {
  columns.push_back({name, [field](const Record& r) -> Cell { return field(r).value; }});
  columns.back().with_error = field;
  columns.push_back({name + "_err", [field](const Record& r) -> Cell { return field(r).error; }});
}

void add_physical_columns(std::vector<Column>& columns,
                          const std::function<Estimate(const Record&)>& unit) {
  add_estimate(columns, "tau_th_fm",
               [unit](const Record& r) { return hydro::time_in_fm(r.result.row.tau_th, unit(r)); });
  add_estimate(columns, "T_th_MeV", [unit](const Record& r) {
    return hydro::temperature_in_MeV(r.result.row.T_th, unit(r));
  });
  add_estimate(columns, "unit_fm", unit);
}

/// The columns that format 2 added, which follow those of format 1.
std::vector<Column> added_columns() {
  std::vector<Column> columns;
  columns.push_back({"until_w", [](const Record& r) -> Cell { return r.settings.until_w; }});
  columns.push_back(text_column("warning", [](const Record& r) { return r.warning; }));
  columns.push_back({"tau0", [](const Record& r) -> Cell { return r.tau0; }});
  columns.push_back({"eps0", [](const Record& r) -> Cell { return r.eps0; }});
  const tuning::Row example;
  std::size_t next = 0;
  tuning::visit_added_columns(example, [&]<class Field>(std::string_view name, const Field& /*f*/) {
    const auto field = [index = next++](const Record& r) { return added_field(r, index); };
    if constexpr (std::is_same_v<Field, Estimate>)
      return add_estimate(columns, std::string(name), field);
    columns.push_back(
        {std::string(name), [field](const Record& r) -> Cell { return field(r).value; }});
    if (name != "transient_re" && name != "transient_im") return;
    // The two parts of the amplitude share one error.
    columns.back().with_error = [field](const Record& r) {
      return Estimate{field(r).value, r.result.row.transient_err};
    };
  });
  columns.push_back(
      {"first_level", [](const Record& r) -> Cell { return r.settings.first_level; }});
  return columns;
}

const Column* lookup(const std::vector<Column>& columns, std::string_view name) {
  const auto found =
      std::find_if(columns.begin(), columns.end(), [&](const Column& c) { return c.name == name; });
  return found == columns.end() ? nullptr : &*found;
}

const Column& require(const std::vector<Column>& columns, const std::string& name) {
  if (const Column* column = lookup(columns, name)) return *column;
  std::vector<std::string> names(columns.size());
  std::transform(columns.begin(), columns.end(), names.begin(),
                 [](const Column& c) { return c.name; });
  throw InputError(fmt::format("there is no column '{}'.{} The columns are {}", printable(name),
                               suggestion(name, names), join(names, ", ")));
}

bool is_missing(const Cell& cell) {
  return std::holds_alternative<double>(cell) && std::isnan(std::get<double>(cell));
}

/// A mistyped status or cause would select nothing, or everything, without a word.
void expect_possible(const std::string& column, const std::string& value) {
  if (column != "status" && column != "cause") return;
  std::vector<std::string> known;
  for (const auto& info : tuning::cause_infos) {
    const std::string_view name = column == "cause" ? info.name : name_of(info.status);
    if (name == value) return;
    if (!name.empty() && (known.empty() || known.back() != name)) known.emplace_back(name);
  }
  throw InputError(
      fmt::format("'{}' is no {}; they are {}", printable(value), column, join(known, ", ")));
}

/// Negative, zero or positive. Neither may be missing.
int compare(const Cell& a, const Cell& b) {
  if (const auto* text = std::get_if<std::string>(&a)) {
    return strverscmp(text->c_str(), std::get<std::string>(b).c_str());
  }
  return a < b ? -1 : a == b ? 0 : 1;
}

void rearrange(std::vector<Record>& rows, const std::vector<std::size_t>& places) {
  std::vector<Record> arranged;
  arranged.reserve(places.size());
  for (const std::size_t place : places) arranged.push_back(std::move(rows[place]));
  rows = std::move(arranged);
}

std::vector<std::size_t> all_places(const Rows& rows) {
  std::vector<std::size_t> places(rows.size());
  std::iota(places.begin(), places.end(), 0);
  return places;
}

}  // namespace

std::vector<Column> all_columns(const Rows& rows) {
  std::vector<Column> columns{
      text_column("id", [](const Record& r) { return sweep::to_string(r.id); }),
      text_column("name", [](const Record& r) { return r.name; }),
      text_column("profile", [](const Record& r) { return r.profile; }),
      text_column("lapse", [](const Record& r) { return sweep::to_string(r.lapse); }),
      text_column("u0_guess", [](const Record& r) { return sweep::to_string(r.guess); }),
      text_column("status",
                  [](const Record& r) { return std::string(name_of(r.result.row.status())); })};
  add_numbers(columns);
  columns.push_back(text_column(
      "cause", [](const Record& r) { return std::string(info_of(r.result.row.cause).name); }));
  columns.push_back(text_column("message", [](const Record& r) { return r.result.row.message; }));

  std::vector<std::string> seen;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Record row = rows[i];
    for (const auto& parameter : row.parameters) {
      const std::string& name = parameter.first;
      if (std::find(seen.begin(), seen.end(), name) != seen.end()) continue;
      const auto cell = [name](const Record& record) -> Cell {
        for (const auto& [key, value] : record.parameters) {
          if (key == name) return value;
        }
        return missing;
      };
      std::string heading = name;
      while (lookup(columns, heading) != nullptr) heading.insert(0, "param_");
      columns.insert(columns.begin() + 3 + std::ssize(seen), {heading, cell, false, true});
      seen.push_back(name);
    }
  }
  std::vector<Column> later = added_columns();
  if (rows.unit_fm) add_physical_columns(later, rows.unit_fm);
  for (Column& column : later) {
    while (lookup(columns, column.name) != nullptr) column.name.insert(0, "row_");
    columns.push_back(std::move(column));
  }
  return columns;
}

std::vector<Column> main_columns(const Rows& rows) {
  std::vector<Column> columns = all_columns(rows);
  const auto parameters =
      std::count_if(columns.begin(), columns.end(), [](const Column& c) { return c.is_parameter; });
  const bool wide = std::cmp_greater(parameters, most_shown_parameters);
  std::set<std::string> shown{"name", "status", "u0_fg", wide ? "id" : "name"};
  if (rows.unit_fm) shown.insert({"tau_th_fm", "T_th_MeV"});
  const Record first = rows.size() > 0 ? rows[0] : Record();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Record row = rows[i];
    if (row.lapse != first.lapse) shown.insert("lapse");
    if (sweep::to_string(row.guess) != sweep::to_string(first.guess)) shown.insert("u0_guess");
    if (!std::isnan(row.tau0)) shown.insert({"tau0", "eps0"});
    for (const auto& info : tuning::setting_infos) {
      if (row.settings.*info.member != first.settings.*info.member) shown.emplace(info.key);
    }
  }
  std::erase_if(columns, [&](const Column& column) {
    return column.is_parameter ? wide : column.estimate == nullptr && !shown.contains(column.name);
  });
  return columns;
}

std::vector<Column> named_columns(const Rows& rows, const std::vector<std::string>& names) {
  const std::vector<Column> all = all_columns(rows);
  std::vector<Column> columns;
  columns.reserve(names.size());
  for (const std::string& name : names) columns.push_back(require(all, trim(name)));
  return columns;
}

std::vector<std::size_t> matching_rows(const Rows& rows,
                                       const std::vector<std::string>& conditions) {
  std::vector<std::size_t> places = all_places(rows);
  if (conditions.empty()) return places;
  const std::vector<Column> columns = all_columns(rows);
  for (const std::string& condition : conditions) {
    const auto start = condition.find_first_of("<>=!");
    const auto end = start + (start != std::string::npos && condition[start + 1] == '=' ? 2 : 1);
    const std::string relation =
        start == std::string::npos ? "!" : condition.substr(start, end - start);
    if (relation == "!") {
      throw InputError(fmt::format("'{}' is no condition; write one like status=ok or 's_i>0.1'",
                                   printable(condition)));
    }
    const Column& column = require(columns, trim(condition.substr(0, start)));
    Cell bound = trim(condition.substr(end));
    if (!column.is_text) {
      const auto number = parse_number(std::get<std::string>(bound));
      if (!number)
        throw InputError(
            fmt::format("in '{}', {} needs a number; give each condition a --where of its own",
                        printable(condition), column.name));
      bound = *number;
    } else {
      expect_possible(column.name, std::get<std::string>(bound));
    }
    std::erase_if(places, [&](std::size_t place) {
      const Cell cell = column.cell(rows[place]);
      if (is_missing(cell)) return true;
      const bool as_shown = column.is_parameter &&
                            store::is_as_shown(std::get<double>(bound), std::get<double>(cell));
      const int order = as_shown ? 0 : compare(cell, bound);
      if (relation == "!=") return order == 0;
      return relation.find(order < 0 ? '<' : order > 0 ? '>' : '=') == std::string::npos;
    });
  }
  return places;
}

std::vector<std::size_t> sorted_rows(const Rows& rows, const std::vector<std::string>& keys) {
  constexpr std::string_view descending = ":desc";
  const std::vector<Column> columns = all_columns(rows);
  std::vector<std::size_t> order = all_places(rows);
  for (auto key = keys.rbegin(); key != keys.rend(); ++key) {
    const bool reversed = key->ends_with(descending);
    const Column& column =
        require(columns, trim(key->substr(0, key->size() - (reversed ? descending.size() : 0))));
    std::vector<Cell> cells(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) cells[i] = column.cell(rows[i]);
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
      if (is_missing(cells[a]) || is_missing(cells[b])) return !is_missing(cells[a]);
      return (reversed ? -1 : 1) * compare(cells[a], cells[b]) < 0;
    });
  }
  return order;
}

std::vector<Column> all_columns(const std::vector<Record>& rows) { return all_columns(Rows(rows)); }

std::vector<Column> main_columns(const std::vector<Record>& rows) {
  return main_columns(Rows(rows));
}

std::vector<Column> named_columns(const std::vector<Record>& rows,
                                  const std::vector<std::string>& names) {
  return named_columns(Rows(rows), names);
}

void select_rows(std::vector<Record>& rows, const std::vector<std::string>& conditions) {
  rearrange(rows, matching_rows(Rows(rows), conditions));
}

void sort_rows(std::vector<Record>& rows, const std::vector<std::string>& keys) {
  rearrange(rows, sorted_rows(Rows(rows), keys));
}

}  // namespace adsweep::table
