// The runs of one state.

#include "adsweep/profile/chebyshev.hpp"
#include "adsweep/profile/early_series.hpp"
#include "adsweep/tuning/evolve.hpp"
#include "arguments.hpp"

namespace adsweep::python {
namespace {

py::dict tune(const Definition& state, const std::string& name, const std::string& lapse,
              const std::string& guess, const Numbers& settings) {
  const sweep::Task task{name.empty() ? profile::abridge(to_string(state)) : name, state,
                         sweep::parse_lapse(lapse), sweep::parse_guess(guess),
                         to_settings(settings)};
  if (state.kind == profile::Kind::b &&
      (task.lapse || task.guess.kind != tuning::Guess::Kind::automatic)) {
    throw InputError("a state on a ray has no lapse and no cutoff, so lapse and u0 do not apply");
  }
  const store::Record record = without_gil([&](const tuning::Poll& poll) {
    return store::make_record(identify(task), task, perform(task, poll));
  });
  const tuning::Row& row = record.result.row;
  if (row.status() == tuning::Status::invalid) throw InputError(row.message);
  return to_task(record);
}

py::dict evolve(const Definition& state, double u0, const std::string& lapse, int points,
                double until_tau, double until_w, const Numbers& settings) {
  if (!(u0 > 0 && u0 < infinity && until_tau > 0 && until_w > 0)) {
    throw InputError("u0, until_tau and until_w must be positive");
  }
  if (points != 0) check_count("points", points, 16, 16385);
  tuning::EvolveOptions options{u0,      tuning::resolve(sweep::parse_lapse(lapse)),
                                points,  until_tau,
                                until_w, to_settings(settings)};
  const tuning::Evolved evolved = without_gil([&](const tuning::Poll& poll) {
    options.poll = poll;
    return tuning::evolve(profile::Profile(state, u0, poll), options);
  });
  return py::dict("series"_a = to_table(evolved.series), "points"_a = evolved.trial.points,
                  "ending"_a = evolved.ending);
}

py::dict early(const Definition& state, int terms) {
  const profile::EarlySeries series = without_gil(
      [&](const tuning::Poll& poll) { return profile::early_series(state, terms, poll); });
  return py::dict("coefficients"_a = series.coefficients, "radius"_a = series.radius);
}

}  // namespace

void bind_solver(py::module_& module) {
  module.def("tune", tune);
  module.def("evolve", evolve);
  module.def("early", early);
}

}  // namespace adsweep::python
