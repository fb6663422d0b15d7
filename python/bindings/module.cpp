// The compiled part of the Python package. adsweep/compute.py gives it types and documentation.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "adsweep/base/text.hpp"
#include "adsweep/base/version.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/profile/chebyshev.hpp"
#include "adsweep/profile/early_series.hpp"
#include "adsweep/profile/fit.hpp"
#include "adsweep/profile/ray_state.hpp"
#include "adsweep/table/formats.hpp"
#include "adsweep/tuning/diagram.hpp"
#include "adsweep/tuning/evolve.hpp"
#include "adsweep/tuning/metric.hpp"
#include "adsweep/tuning/slice.hpp"
#include "interrupt.hpp"
#include "tables.hpp"

namespace adsweep::python {
namespace {

using namespace pybind11::literals;
using profile::Definition;
using Numbers = std::map<std::string, double>;

Definition define(const std::string& formula, const std::vector<std::string>& names,
                  const std::vector<double>& values, bool v_plus, double tau0, double eps0) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!profile::is_free_name(names[i]) || !std::isfinite(values.at(i))) {
      throw InputError(fmt::format(
          "the parameter '{}' needs a finite value, and a name that is not yet in use, as x, u, e "
          "and the functions are",
          printable(names[i])));
    }
  }
  const bool on_ray = !std::isnan(tau0) || !std::isnan(eps0);
  const auto kind = on_ray ? profile::Kind::b : v_plus ? profile::Kind::v_plus : profile::Kind::c0;
  Definition definition = profile::define(formula, names, values, kind);
  if (v_plus && definition.kind != profile::Kind::v_plus) {
    throw InputError("v_plus=True contradicts the formula's left-hand side, or tau0 and eps0");
  }
  if (on_ray && definition.kind != profile::Kind::b) {
    throw InputError("tau0 and eps0 belong to a state on a ray, whose formula reads 'b = ...'");
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!uses_parameter(*definition.formula, i)) {
      throw InputError(fmt::format("the formula does not use the parameter '{}'", names[i]));
    }
  }
  // A formula may use tau0 and eps0 as parameters.
  const auto ray_value = [&](const std::string& name, double given) {
    const auto at = std::ranges::find(names, name);
    if (at == names.end() || definition.kind != profile::Kind::b) return given;
    const double parameter = values[at - names.begin()];
    if (!std::isnan(given) && given != parameter) {
      throw InputError(fmt::format("{0} and the parameter {0} must have the same value", name));
    }
    return parameter;
  };
  definition.tau0 = ray_value("tau0", tau0);
  definition.eps0 = ray_value("eps0", eps0);
  check_admissible(definition, 2);
  return definition;
}

tuning::Settings to_settings(const Numbers& given) {
  tuning::Settings settings;
  for (const auto& [key, value] : given) {
    const auto* info = std::ranges::find(tuning::setting_infos, key, &tuning::SettingInfo::key);
    if (info == tuning::setting_infos.end()) {
      std::vector<std::string> known(tuning::setting_infos.size());
      for (std::size_t i = 0; i < known.size(); ++i) known[i] = tuning::setting_infos[i].key;
      throw InputError(fmt::format("there is no setting '{}'.{} The settings are {}",
                                   printable(key), suggestion(key, known), join(known, ", ")));
    }
    check_setting(*info, value);
    settings.*info->member = value;
  }
  return settings;
}

void check_count(std::string_view name, int count, int least, int most) {
  if (count < least || count > most) {
    throw InputError(fmt::format("{} must be from {} to {}, not {}", name, least, most, count));
  }
}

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
    return tuning::evolve(profile::Profile(state, u0), options);
  });
  return py::dict("series"_a = to_table(evolved.series), "points"_a = evolved.trial.points,
                  "ending"_a = evolved.ending);
}

py::dict early(const Definition& state, int terms) {
  const profile::EarlySeries series = without_gil(
      [&](const tuning::Poll& poll) { return profile::early_series(state, terms, poll); });
  return py::dict("coefficients"_a = series.coefficients, "radius"_a = series.radius);
}

/// Calls compute(profile or state on a ray, options) without the GIL.
auto read_bulk(const Definition& state, const std::string& lapse, const Numbers& settings,
               const auto& compute) {
  tuning::Options options{.lapse = sweep::parse_lapse(lapse), .settings = to_settings(settings)};
  const bool on_ray = state.kind == profile::Kind::b;
  if (on_ray && options.lapse) throw InputError("a state on a ray has no lapse");
  return without_gil([&](const tuning::Poll& poll) {
    options.poll = poll;
    return on_ray ? compute(profile::RayState(state), options)
                  : compute(profile::Profile(state), options);
  });
}

py::dict to_verdict(const tuning::Accuracy& accuracy) {
  return py::dict("status"_a = to_str(name_of(accuracy.status())), "message"_a = accuracy.message,
                  "error"_a = accuracy.error);
}

/// The verdict, and the fields of an adsweep.Slice unless it has no values.
py::tuple slice(const Definition& state, double tau0, std::optional<int> points,
                const std::string& lapse, const Numbers& settings) {
  if (points) check_count("points", *points, 2, static_cast<int>(profile::most_fitted_points));
  const tuning::Slice found =
      read_bulk(state, lapse, settings, [&](const auto& own, const tuning::Options& options) {
        return tuning::slice(own, tau0, options);
      });
  if (!found.accuracy.has_values()) return py::make_tuple(to_verdict(found.accuracy), py::none());
  const std::vector<double> z = found.places(points.value_or(tuning::usual_slice_points));
  std::vector<double> b(z.size());
  std::ranges::transform(z, b.begin(), [&](double at) { return found.b(at); });
  return py::make_tuple(
      to_verdict(found.accuracy),
      py::dict("formula"_a = found.formula(), "tau0"_a = found.tau0, "eps0"_a = found.eps0,
               "horizon"_a = found.horizon, "z"_a = to_bytes(z), "b"_a = to_bytes(b)));
}

/// The verdict, and each array with whether it has two axes, unless there are no values.
py::tuple metric(const Definition& state, const std::array<double, 4>& range,
                 std::optional<int> tau_points, std::optional<int> z_points,
                 const std::string& lapse, const Numbers& settings) {
  tuning::MetricGrid grid{range[0], range[1], range[2], range[3]};
  grid.tau_points = tau_points.value_or(grid.tau_points);
  grid.z_points = z_points.value_or(grid.z_points);
  const tuning::Metric found =
      read_bulk(state, lapse, settings, [&](const auto& own, const tuning::Options& options) {
        return tuning::metric(own, grid, options);
      });
  if (!found.accuracy.has_values()) return py::make_tuple(to_verdict(found.accuracy), py::none());
  py::dict arrays("tau"_a = py::make_tuple(to_bytes(found.tau), false),
                  "z"_a = py::make_tuple(to_bytes(found.z), false));
  for (const tuning::MetricFieldInfo& info : tuning::metric_fields) {
    const tuning::Metric::Field& field = found.*info.member;
    arrays[to_str(info.name)] = py::make_tuple(to_bytes(field.values), info.depends_on_z);
    arrays[to_str(std::string(info.name) + "_err")] =
        py::make_tuple(to_bytes(field.errors), info.depends_on_z);
  }
  return py::make_tuple(to_verdict(found.accuracy), arrays);
}

/// What the figure needs of that which `adsweep spacetime` prints.
py::dict spacetime(const Definition& state, double u0, const std::string& lapse, int points,
                   double crowding, double stretch) {
  adm::Setup setup{.intervals = points - 1, .crowding = crowding};
  setup.u0 = u0;
  setup.lapse = tuning::resolve(sweep::parse_lapse(lapse));
  setup.stretch = stretch;
  const tuning::Diagram diagram = without_gil([&](const tuning::Poll& /*poll*/) {
    const profile::Profile profile(state, u0);
    tuning::check_cutoff(profile, u0, stretch);
    return tuning::draw_diagram(profile, setup);
  });
  const auto curve = [](const tuning::Curve& each) {
    return py::dict("u"_a = each.u, "t"_a = each.t);
  };
  py::list rays;
  for (const tuning::Curve& ray : diagram.outgoing_rays) rays.append(curve(ray));
  return py::dict("u"_a = diagram.u, "t"_a = diagram.t, "curvature"_a = diagram.curvature,
                  "apparent_horizon"_a = curve(diagram.apparent_horizon), "outgoing_rays"_a = rays,
                  "shot_back"_a = curve(diagram.shot_back), "ingoing"_a = curve(diagram.ingoing));
}

/// As `adsweep hydro` prints it.
py::dict hydrodynamics() {
  const auto listed = [](std::span<const double> values) {
    return std::vector<double>(values.begin(), values.end());
  };
  const hydro::Criterion usual;
  return py::dict(
      "f"_a = listed(hydro::f_coefficients()),
      "temperature"_a = listed(hydro::temperature_coefficients()),
      "criterion"_a = py::dict("threshold"_a = usual.threshold, "order"_a = usual.order),
      "transient"_a =
          py::dict("decay"_a = hydro::transient_decay, "frequency"_a = hydro::transient_frequency));
}

py::dict reanalyse(const py::dict& row, const py::dict& series, std::optional<double> threshold,
                   std::optional<int> order, const std::string& quantity) {
  hydro::Criterion criterion;
  criterion = {threshold.value_or(criterion.threshold), order.value_or(criterion.order),
               hydro::parse_quantity(quantity)};
  check(criterion);
  const tuning::Result result{to_row(row), {}, to_series(series), {}, {}};
  const auto tolerance = row["tolerance"].cast<double>();
  return to_dict(without_gil([&](const tuning::Poll& /*poll*/) {
    return tuning::reanalyse(result, tolerance, criterion);
  }));
}

py::dict interpolate(const py::dict& columns, const std::vector<double>& points, bool by_w) {
  const hydro::TimeSeries series = to_series(columns);
  const hydro::Interpolator between(series);
  std::vector<double> tau_errors;
  py::dict found = to_table(without_gil([&](const tuning::Poll& poll) {
    hydro::TimeSeries samples;
    for (const double point : points) {
      poll();
      const auto passage = by_w ? between.at_w(point) : hydro::Passage{between.at_tau(point)};
      samples.push_back(passage.sample);
      tau_errors.push_back(passage.tau_err);
    }
    return samples;
  }));
  if (by_w) found["tau_err"] = to_bytes(tau_errors);
  return found;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    const py::object type = py::module_::import("adsweep.errors").attr("InputError");
    PyErr_SetString(type.ptr(), error.what());
  }
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(translate);
  module.attr("version") = to_str(version());
  py::class_<Definition>(module, "State")
      .def(py::init(&define))
      .def_property_readonly("warning", [](const Definition& own) { return own.formula->warning; });
  module.def("tune", tune);
  module.def("evolve", evolve);
  module.def("early", early);
  module.def("slice", slice);
  module.def("metric", metric);
  module.def("spacetime", spacetime);
  module.def("hydrodynamics", hydrodynamics);
  module.def("reanalyse", reanalyse);
  module.def("interpolate", interpolate);
  module.def("round_by_error", [](double value, double error) {
    return table::round_by_error({value, error});
  });
}

}  // namespace adsweep::python
