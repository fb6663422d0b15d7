#pragma once

/// The stored fields of each kind of value, named once for HDF5, JSON and CSV. visit_fields calls
/// visitor(name, field) for each.

#include <concepts>
#include <map>
#include <string>

#include "adsweep/tuning/result.hpp"

namespace adsweep::store {

template <class T, class Plain>
concept maybe_const = std::same_as<std::remove_const_t<T>, Plain>;

void visit_fields(maybe_const<hydro::Sample> auto& sample, const auto& visitor) {
  for (const auto& [name, member] : hydro::sample_columns) visitor(name, sample.*member);
}

void visit_fields(maybe_const<tuning::Trial> auto& trial, const auto& visitor) {
  visitor("stage", trial.stage);
  visitor("u0", trial.u0);
  visitor("points", trial.points);
  visitor("crowding", trial.crowding);
  visitor("end", trial.end);
  visitor("tau_end", trial.tau_end);
  visitor("w_end", trial.w_end);
  visitor("next_u0", trial.next_u0);
  visitor("work", trial.work);
}

void visit_fields(maybe_const<tuning::HorizonPoint> auto& point, const auto& visitor) {
  visitor("trial", point.trial);
  visitor("t", point.t);
  visitor("u_outer", point.u_outer);
  visitor("u_inner", point.u_inner);
}

void visit_fields(maybe_const<tuning::ProfilePoint> auto& point, const auto& visitor) {
  visitor("u", point.u);
  visitor("c0", point.c0);
}

/// An enumeration is stored by the name in its list of infos.
template <class Enum>
void visit_named(std::string_view field, Enum& value, const auto& infos, const auto& visitor) {
  std::string name(info_of(value).name);
  visitor(field, name);
  if constexpr (!std::is_const_v<Enum>) {
    for (std::size_t i = 0; i < infos.size(); ++i) {
      if (infos[i].name == name) value = static_cast<Enum>(i);
    }
  }
}

void visit_fields(maybe_const<probes::Point> auto& point, const auto& visitor) {
  std::string status(info_of(point.cause).status);  // for other programs; the cause decides it
  visit_named("kind", point.kind, probes::kind_infos, visitor);
  visitor("tau", point.tau);
  visitor("length", point.length);
  visitor("status", status);
  visitor("value", point.value.value);
  visitor("value_err", point.value.error);
  visitor("excess", point.excess.value);
  visitor("excess_err", point.excess.error);
  visitor("tau_tip", point.tau_tip);
  visitor("z_tip", point.z_tip);
  visit_named("cause", point.cause, probes::cause_infos, visitor);
}

void visit_fields(maybe_const<probes::PathPoint> auto& place, const auto& visitor) {
  visitor("point", place.point);
  visitor("tau", place.tau);
  visitor("x", place.x);
  visitor("rho", place.rho);
}

/// The numbers of a row that format 1 has.
void visit_fields(maybe_const<tuning::Row> auto& row, const auto& visitor) {
  static const auto error_names = [] {
    std::array<std::string, tuning::estimate_columns.size()> names;
    for (std::size_t i = 0; i < names.size(); ++i) {
      names[i].append(tuning::estimate_columns[i].name).append("_err");
    }
    return names;
  }();
  visitor("u0_fg", row.u0_fg);
  for (const auto& [name, member] : tuning::estimate_columns) visitor(name, (row.*member).value);
  for (std::size_t i = 0; i < error_names.size(); ++i) {
    visitor(error_names[i], (row.*tuning::estimate_columns[i].member).error);
  }
  visitor("early_discrepancy", row.early_discrepancy);
  visitor("scale", row.scale);
  visitor("work", row.work);
}

/// The numbers of a row that format 2 added. Each Estimate gives two, NAME and NAME_err.
void visit_added_fields(maybe_const<tuning::Row> auto& row, const auto& visitor) {
  tuning::visit_added_columns(row, [&]<class Field>(std::string_view name, Field& field) {
    if constexpr (maybe_const<Field, Estimate>) {
      static const auto error_names = [] {
        std::map<std::string_view, std::string> names;
        const tuning::Row example;
        tuning::visit_added_columns(example, [&](std::string_view each, const auto& /*field*/) {
          names[each].append(each).append("_err");
        });
        return names;
      }();
      visitor(name, field.value);
      visitor(error_names.at(name), field.error);
    } else {
      visitor(name, field);
    }
  });
}

}  // namespace adsweep::store
