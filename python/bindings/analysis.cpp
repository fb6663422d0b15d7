// Hydrodynamics, and what follows from a finished row and its series.

#include "adsweep/hydro/attractor.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/hydro/physical_units.hpp"
#include "adsweep/hydro/second_order.hpp"
#include "adsweep/hydro/transient.hpp"
#include "adsweep/table/formats.hpp"
#include "arguments.hpp"

namespace adsweep::python {
namespace {

/// As `adsweep hydro` prints it.
py::dict hydrodynamics() {
  const auto listed = [](std::span<const double> values) {
    return std::vector<double>(values.begin(), values.end());
  };
  const auto pair = [](std::complex<double> z) { return std::array{z.real(), z.imag()}; };
  py::list modes;
  for (const hydro::Mode& mode : hydro::modes()) {
    py::list phi;
    for (const std::complex<double> term : mode.phi) phi.append(pair(term));
    modes.append(py::dict("Omega"_a = pair(mode.Omega), "beta"_a = pair(mode.beta), "phi"_a = phi));
  }
  const hydro::Criterion usual;
  return py::dict(
      "f"_a = listed(hydro::f_coefficients()),
      "temperature"_a = listed(hydro::temperature_coefficients()),
      "criterion"_a = py::dict("threshold"_a = usual.threshold, "order"_a = usual.order),
      "transient"_a =
          py::dict("decay"_a = hydro::transient_decay, "frequency"_a = hydro::transient_frequency),
      "modes"_a = modes, "hbar_c"_a = hydro::hbar_c);
}

/// The anisotropy at each w, and its errors.
py::tuple attractor(const std::vector<double>& w) {
  std::vector<double> values, errors;
  for (const double each : w) {
    const Estimate found = hydro::attractor(each);
    values.push_back(found.value);
    errors.push_back(found.error);
  }
  return py::make_tuple(to_bytes(values), to_bytes(errors));
}

py::bytearray second_order(const std::string& name, double from_w, double anisotropy,
                           const std::vector<double>& w) {
  const hydro::Model model = hydro::parse_model(name);
  return to_bytes(without_gil([&](const tuning::Poll& /*poll*/) {
    return hydro::second_order(model, from_w, anisotropy, w);
  }));
}

/// The unit, its error, and why there is none.
py::tuple unit_in_fm(const py::dict& columns, const std::string& condition) {
  const hydro::Match match = hydro::parse_match(condition);
  const hydro::TimeSeries series = to_series(columns);
  const Estimate unit = hydro::unit_in_fm(series, match);
  return py::make_tuple(unit.value, unit.error,
                        unit.established() ? "" : why_unmatched(series, match));
}

py::dict reanalyse(const py::dict& row, const py::dict& series, std::optional<double> threshold,
                   const std::optional<std::string>& order, const std::string& quantity) {
  hydro::Criterion criterion;
  criterion = {threshold.value_or(criterion.threshold),
               order ? hydro::parse_order(*order) : criterion.order,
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

}  // namespace

void bind_analysis(py::module_& module) {
  module.def("hydrodynamics", hydrodynamics);
  module.def("attractor", attractor);
  module.def("second_order", second_order);
  module.def("unit_in_fm", unit_in_fm);
  module.def("reanalyse", reanalyse);
  module.def("interpolate", interpolate);
  module.def("round_by_error", [](double value, double error) {
    return table::round_by_error({value, error});
  });
}

}  // namespace adsweep::python
