// Hydrodynamics, and what follows from a finished row and its series.

#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/table/formats.hpp"
#include "arguments.hpp"

namespace adsweep::python {
namespace {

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

}  // namespace

void bind_analysis(py::module_& module) {
  module.def("hydrodynamics", hydrodynamics);
  module.def("reanalyse", reanalyse);
  module.def("interpolate", interpolate);
  module.def("round_by_error", [](double value, double error) {
    return table::round_by_error({value, error});
  });
}

}  // namespace adsweep::python
