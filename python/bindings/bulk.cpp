// The spacetime of one state.

#include "adsweep/profile/fit.hpp"
#include "adsweep/tuning/diagram.hpp"
#include "adsweep/tuning/evolve.hpp"
#include "adsweep/tuning/metric.hpp"
#include "adsweep/tuning/slice.hpp"
#include "arguments.hpp"

namespace adsweep::python {
namespace {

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
                 std::optional<int> tau_points, std::optional<int> z_points, double depth,
                 const std::string& lapse, const Numbers& settings) {
  tuning::MetricGrid grid{range[0], range[1], range[2], range[3]};
  grid.tau_points = tau_points.value_or(grid.tau_points);
  grid.z_points = z_points.value_or(grid.z_points);
  grid.depth = depth;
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
  const tuning::Diagram diagram = without_gil([&](const tuning::Poll& poll) {
    const profile::Profile profile(state, u0, poll);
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

}  // namespace

void bind_bulk(py::module_& module) {
  module.def("slice", slice);
  module.def("metric", metric);
  module.def("spacetime", spacetime);
}

}  // namespace adsweep::python
