#include "adsweep/table/formats.hpp"

#include <nlohmann/json.hpp>

#include "adsweep/base/text.hpp"
#include "adsweep/store/fields.hpp"
#include "adsweep/table/csv.hpp"
#include "adsweep/table/row_writer.hpp"
#include "people_formats.hpp"

namespace adsweep::table {
namespace {

using Json = nlohmann::ordered_json;

/// Numbers that are not finite become null.
std::string dump(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json row_json(const Record& row, const std::vector<Column>& columns, bool whole) {
  Json json = Json::object();
  for (const Column& column : columns) {
    std::visit([&](const auto& value) { json[column.name] = value; }, column.cell(row));
    // The task as a sweep file would give it.
    if (column.name == "lapse" && row.lapse) json["lapse"] = static_cast<int>(*row.lapse);
    if (column.name == "u0_guess" && row.guess.kind != tuning::Guess::Kind::automatic) {
      const bool absolute = row.guess.kind == tuning::Guess::Kind::absolute;
      json["u0_guess"] = absolute ? Json(row.guess.value) : Json{{"times_u0_fg", row.guess.value}};
    }
    if (whole && column.name == "profile") {
      Json& parameters = json["parameters"] = Json::object();
      for (const auto& [name, value] : row.parameters) parameters[name] = value;
    }
  }
  return json;
}

Json comparison_json(const ComparedRow& compared) {
  Json json = Json::object();
  for (std::size_t i = 0; i < compared.size(); ++i) {
    const auto& [reference, ours, difference, verdict] = compared[i];
    if (verdict == Verdict::none) continue;
    json[std::string(compared_columns[i])] = {
        {"reference", reference}, {"difference", difference}, {"verdict", name_of(verdict)}};
  }
  return json;
}

void write_json(std::ostream& out, const TableView& table, const std::vector<Column>& columns) {
  out << '[';
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    Json json = row_json(table.rows[i], columns, table.columns.empty());
    if (!table.comparison.empty()) json["comparison"] = comparison_json(table.comparison[i]);
    out << (i > 0 ? ",\n" : "\n") << dump(json);
  }
  out << "\n]\n";
}

void write_cells(std::ostream& out, const TableView& table, const std::vector<Column>& columns,
                 Format format) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Column& column : columns) names.push_back(column.name);
  for (const std::string_view name : compared_columns) {
    if (table.comparison.empty()) break;
    names.push_back(std::string(name) + "_ref");
    names.push_back(std::string(name) + "_verdict");
  }
  RowWriter writer(out, format, names);
  std::vector<Cell> cells;
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const Record row = table.rows[i];
    cells.clear();
    for (const Column& column : columns) cells.push_back(column.cell(row));
    for (std::size_t k = 0; !table.comparison.empty() && k < compared_columns.size(); ++k) {
      cells.emplace_back(table.comparison[i][k].reference);
      cells.emplace_back(std::string(name_of(table.comparison[i][k].verdict)));
    }
    writer.write(cells);
  }
  writer.finish();
}

}  // namespace

void write_table(std::ostream& out, const Table& table, Format format) {
  write_table_view(out, {Rows(table.rows), table.columns, table.comparison, table.digits}, format);
}

void write_table_view(std::ostream& out, const TableView& table, Format format) {
  if (!table.comparison.empty() && table.comparison.size() != table.rows.size()) {
    throw InputError("a table's comparison needs one entry for each row");
  }
  if (format != Format::json && format != Format::csv && format != Format::mathematica) {
    return write_for_people(out, table, format);
  }
  // A whole row in JSON holds its parameters in an object of their own.
  const std::vector<Column> columns = !table.columns.empty()   ? table.columns
                                      : format == Format::json ? all_columns(table.rows.subset({}))
                                                               : all_columns(table.rows);
  if (format == Format::json) return write_json(out, table, columns);
  write_cells(out, table, columns, format);
}

std::string task_json(const Record& record, const std::string& refusal) {
  static const auto columns = named_columns({}, {"id", "name", "profile", "lapse", "u0_guess"});
  Json json = row_json(record, columns, true);
  if (!std::isnan(record.tau0)) json.update({{"tau0", record.tau0}, {"eps0", record.eps0}});
  if (!record.warning.empty()) json["warning"] = record.warning;
  if (!refusal.empty()) {
    json["status"] = name_of(tuning::Status::invalid);
    json["message"] = refusal;
  }
  return dump(json);
}

void write_tuned_json(std::ostream& out, const Record& record) {
  Json json = row_json(record, all_columns({}), true);
  Json& trials = json["trials"] = Json::array();
  for (const tuning::Trial& trial : record.result.trials) {
    Json& entry = trials.emplace_back();
    store::visit_fields(
        trial, [&](std::string_view name, const auto& value) { entry[std::string(name)] = value; });
  }
  out << dump(json, 2) << '\n';
}

void write_series_csv(std::ostream& out, const hydro::TimeSeries& series) {
  std::vector<std::string> cells(hydro::sample_columns.size());
  for (std::size_t k = 0; k < cells.size(); ++k) cells[k] = hydro::sample_columns[k].name;
  out << join(cells, ",") << '\n';
  for (const hydro::Sample& sample : series) {
    for (std::size_t k = 0; k < cells.size(); ++k)
      cells[k] = csv_number(sample.*hydro::sample_columns[k].member);
    out << join(cells, ",") << '\n';
  }
}

}  // namespace adsweep::table
