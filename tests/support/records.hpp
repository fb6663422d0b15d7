#pragma once

// Records that cost no evolution.

#include <fmt/format.h>

#include <bit>

#include "adsweep/base/hash.hpp"
#include "adsweep/store/fields.hpp"
#include "adsweep/store/record.hpp"
#include "support/support.hpp"

namespace adsweep::testing {

/// It has one column and two samples.
inline tuning::Result small_result(tuning::Cause cause = tuning::Cause::none, double w_th = 0.5) {
  tuning::Result result;
  result.row.cause = cause;
  result.row.w_th = {w_th, 1e-6};
  result.series = {{.tau = 0}, {.tau = w_th}};
  return result;
}

inline store::Record record(sweep::TaskId id, tuning::Cause cause = tuning::Cause::none,
                            std::int64_t revision = 0) {
  store::Record record =
      store::make_record(id, {"n", profile::define("cosh(x)")}, small_result(cause));
  record.revision = revision;
  return record;
}

/// Visits the numbers of a record that its lists of columns name.
void visit_numbers(auto& record, const auto& visitor) {
  const auto named = [&](std::string_view /*name*/, auto& field) {
    if constexpr (std::is_arithmetic_v<std::remove_cvref_t<decltype(field)>>) visitor(field);
  };
  store::visit_fields(record.result.row, named);
  store::visit_added_fields(record.result.row, named);
  for (auto& each : record.result.trials) store::visit_fields(each, named);
  for (auto& each : record.result.series) store::visit_fields(each, named);
  for (auto& each : record.result.horizon) store::visit_fields(each, named);
  for (auto& each : record.result.profile) store::visit_fields(each, named);
  for (auto& each : record.result.probes) store::visit_fields(each, named);
  for (auto& each : record.result.surfaces) store::visit_fields(each, named);
  for (const auto& info : tuning::setting_infos) visitor(record.settings.*info.member);
  visitor(record.tau0);
  visitor(record.eps0);
  visitor(record.revision);
  visitor(record.failed_budgets);
}

/// Every field has a value of its own, among them those that JSON cannot tell apart.
inline store::Record filled_record() {
  store::Record full = store::make_record(
      0xfedcba9876543210, {"γ, \"odd\"", profile::define("1+x^2/2+b*x^3", {"b"}, {0.1}),
                           adm::Lapse::fourth, sweep::parse_guess("1.2*u0_fg")});
  full.warning = "a warning";
  full.result = {small_result(tuning::Cause::grazing).row,
                 {{.stage = "explore", .end = "an end"}, {.stage = "produce", .end = ""}},
                 hydro::TimeSeries(3),
                 std::vector<tuning::HorizonPoint>(2),
                 std::vector<tuning::ProfilePoint>(4),
                 {{.kind = probes::Kind::wilson_long_y, .cause = probes::Cause::none},
                  {.kind = probes::Kind::strip, .cause = probes::Cause::too_deep}},
                 std::vector<probes::PathPoint>(3)};
  full.result.row.message = "a message";
  double next = 1;
  visit_numbers(full, [&]<class T>(T& field) { field = static_cast<T>(next += 4.0 / 3); });
  full.result.row.s_f = {missing, infinity};
  full.result.row.s_i = {-0.0, 5e-324};
  return full;
}

/// All of a record, with numbers by their bits.
inline std::string bits(const store::Record& record) {
  std::string text = fmt::format("{} {} {} {} {} {} {} {} {}", record.id, full_label(record),
                                 record.profile, record.warning, record.provenance.version,
                                 record.provenance.commit, record.provenance.instruction_set,
                                 info_of(record.result.row.cause).name, record.result.row.message);
  for (const tuning::Trial& trial : record.result.trials) text += trial.stage + "|" + trial.end;
  for (const probes::Point& point : record.result.probes) {
    text += fmt::format("{}|{}", info_of(point.kind).name, info_of(point.cause).name);
  }
  visit_numbers(record, [&](auto field) {
    text += fmt::format(" {:x}", std::bit_cast<std::uint64_t>(static_cast<double>(field)));
  });
  return text;
}

/// The text of a sweep file with one family. `settings` are the members of a JSON object.
inline std::string family_sweep(std::size_t tasks, const std::string& settings = "") {
  return fmt::format(R"({{"settings": {{{}}}, "profiles": {{"name": "f", "c0": "1+x^2/2+b*x^3",
      "samples": {}, "parameters": {{"b": {{"uniform": [0, 2]}}}}}}}})",
                     settings, tasks);
}

}  // namespace adsweep::testing
