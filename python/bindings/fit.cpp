// A table of numbers to a formula.

#include "adsweep/table/points.hpp"
#include "arguments.hpp"

namespace adsweep::python {
namespace {

/// The fields of an adsweep.Fit, and the reader's notices.
py::tuple fit_table(const std::string& bytes, const std::string& source,
                    const std::vector<std::string>& columns) {
  const auto [table, fitted] = without_gil([&](const tuning::Poll& /*poll*/) {
    const table::Points points = table::parse_points(bytes, source, columns);
    return std::pair{points, table::fit_points(points, source)};
  });
  const profile::Fit& fit = fitted.fit;
  return py::make_tuple(
      py::dict("formula"_a = fit.formula, "variable"_a = table.kind == profile::Kind::b ? "z" : "x",
               "range"_a = py::make_tuple(0.0, fit.end), "points"_a = table.points.size(),
               "terms"_a = fit.terms, "rms_misfit"_a = fit.rms_misfit,
               "largest_misfit"_a = fit.largest_misfit, "uncertainty"_a = fit.uncertainty,
               "noise"_a = fit.misfit_is_noise ? fit.scatter : missing,
               "noise_is_relative"_a = fit.scatter_is_relative, "outliers"_a = fit.outliers,
               "input_error"_a = fit.input_error, "remarks"_a = fitted.remarks),
      table.notices);
}

}  // namespace

void bind_fit(py::module_& module) {
  module.def("fit", fit_table);
  module.attr("largest_table") = table::largest_table_of_points;
}

}  // namespace adsweep::python
