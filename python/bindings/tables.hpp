#pragma once

/// Rows and tables between C++ and Python. Their columns are those that storage names.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <span>

#include "adsweep/store/fields.hpp"
#include "adsweep/table/columns.hpp"

namespace adsweep::python {

namespace py = pybind11;

inline py::str to_str(std::string_view text) { return {text.data(), text.size()}; }

/// Numbers cross as bytes, which numpy wraps, so that the module works with every version of numpy.
inline py::bytearray to_bytes(std::span<const double> values) {
  const auto bytes = std::as_bytes(values);
  return {static_cast<const char*>(static_cast<const void*>(bytes.data())), bytes.size()};
}

/// A dictionary of columns. One of doubles is bytes, and any other is a list.
template <class Element>
py::dict to_table(const std::vector<Element>& elements) {
  py::dict columns;
  const Element example;
  std::size_t column = 0;
  store::visit_fields(example, [&]<class Field>(std::string_view name, const Field& /*example*/) {
    std::vector<Field> values;
    for (const Element& element : elements) {
      std::size_t index = 0;
      store::visit_fields(element, [&]<class Other>(std::string_view /*name*/, const Other& value) {
        if constexpr (std::is_same_v<Other, Field>) {
          if (index == column) values.push_back(value);
        }
        ++index;
      });
    }
    if constexpr (std::is_same_v<Field, double>) {
      columns[to_str(name)] = to_bytes(values);
    } else {
      columns[to_str(name)] = values;
    }
    ++column;
  });
  return columns;
}

/// Columns that the dictionary lacks are missing.
inline hydro::TimeSeries to_series(const py::dict& columns) {
  hydro::TimeSeries series(py::len(columns["tau"]));
  for (const auto& [name, member] : hydro::sample_columns) {
    if (!columns.contains(to_str(name))) continue;
    const auto values = columns[to_str(name)].cast<std::vector<double>>();
    if (values.size() != series.size()) throw InputError("a series has columns of unlike lengths");
    for (std::size_t i = 0; i < values.size(); ++i) series[i].*member = values[i];
  }
  return series;
}

/// Visits every number of a row.
void visit_numbers(auto& row, const auto& visitor) {
  store::visit_fields(row, visitor);
  store::visit_added_fields(row, visitor);
}

/// The numbers and the verdict.
inline py::dict to_dict(const tuning::Row& row) {
  py::dict values;
  visit_numbers(row, [&](std::string_view name, double value) { values[to_str(name)] = value; });
  values["status"] = to_str(name_of(row.status()));
  values["cause"] = to_str(info_of(row.cause).name);
  values["message"] = row.message;
  return values;
}

/// The inverse. Numbers that the dictionary lacks are missing.
inline tuning::Row to_row(const py::dict& values) {
  tuning::Row row;
  visit_numbers(row, [&](std::string_view name, double& value) {
    if (values.contains(to_str(name))) value = values[to_str(name)].cast<double>();
  });
  const auto cause = values["cause"].cast<std::string>();
  const auto* info = std::ranges::find(tuning::cause_infos, cause, &tuning::CauseInfo::name);
  if (info == tuning::cause_infos.end()) throw InputError("'" + cause + "' is no cause");
  row.cause = static_cast<tuning::Cause>(info - tuning::cause_infos.begin());
  row.message = values["message"].cast<std::string>();
  return row;
}

/// The fields of an adsweep.Task.
inline py::dict to_task(const store::Record& record) {
  using namespace pybind11::literals;
  static const std::vector<table::Column> columns = table::all_columns({});
  py::dict row, parameters;
  for (const table::Column& column : columns) row[to_str(column.name)] = column.cell(record);
  for (const auto& [name, value] : record.parameters) parameters[to_str(name)] = value;
  row["parameters"] = parameters;
  row["label"] = label(record);
  for (const auto& info : tuning::setting_infos)
    row[to_str(info.key)] = record.settings.*info.member;
  row["version"] = record.provenance.version;
  row["commit"] = record.provenance.commit;
  row["instruction_set"] = record.provenance.instruction_set;
  const tuning::Result& result = record.result;
  return py::dict("row"_a = row, "trials"_a = to_table(result.trials),
                  "series"_a = to_table(result.series), "horizon"_a = to_table(result.horizon),
                  "profile"_a = to_table(result.profile));
}

}  // namespace adsweep::python
