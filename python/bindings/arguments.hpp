#pragma once

/// What the functions of the module share in taking their arguments.

#include <map>

#include "adsweep/profile/ray_state.hpp"
#include "adsweep/sweep/task.hpp"
#include "adsweep/tuning/accuracy.hpp"
#include "adsweep/tuning/tune.hpp"
#include "interrupt.hpp"
#include "tables.hpp"

namespace adsweep::python {

using namespace pybind11::literals;
using profile::Definition;
using Numbers = std::map<std::string, double>;

/// These throw InputError.
tuning::Settings to_settings(const Numbers& given);
void check_count(std::string_view name, int count, int least, int most);

/// Calls compute(profile or state on a ray, options) without the GIL.
auto read_bulk(const Definition& state, const std::string& lapse, const Numbers& settings,
               const auto& compute) {
  tuning::Options options{.lapse = sweep::parse_lapse(lapse), .settings = to_settings(settings)};
  const bool on_ray = state.kind == profile::Kind::b;
  if (on_ray && options.lapse) throw InputError("a state on a ray has no lapse");
  return without_gil([&](const tuning::Poll& poll) {
    options.poll = poll;
    return on_ray ? compute(profile::RayState(state, poll), options)
                  : compute(profile::Profile(state, 0, poll), options);
  });
}

inline py::dict to_verdict(const tuning::Accuracy& accuracy) {
  return py::dict("status"_a = to_str(name_of(accuracy.status())), "message"_a = accuracy.message,
                  "error"_a = accuracy.error);
}

}  // namespace adsweep::python
