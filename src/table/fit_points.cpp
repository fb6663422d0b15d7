#include <fmt/format.h>

#include "adsweep/base/text.hpp"
#include "adsweep/profile/profile.hpp"
#include "adsweep/table/points.hpp"
#include "adsweep/tuning/settings.hpp"

namespace adsweep::table {
namespace {

using profile::Kind;

/// Whether a row of the bare formula could be ok, and yet wrong by more than the default tolerance.
bool must_carry_error(const profile::Fit& fit) {
  // Noise averages out, so a row is better than an input_error that is a few times the noise. Any
  // other may show in a row up to four times over.
  constexpr double few = 30;
  constexpr double amplification = 4;
  const bool is_noise = fit.misfit_is_noise && fit.input_error < few * fit.scatter;
  return fit.input_error * (is_noise ? 1 : amplification) > tuning::Settings{}.tolerance;
}

std::vector<std::string> describe_fit(const profile::Fit& fit, const Points& table) {
  std::vector<std::string> remarks;
  const bool on_ray = table.kind == Kind::b;
  const char variable = on_ray ? 'z' : 'x';
  remarks.push_back(fmt::format(
      "fitted {} points of {} with {} term{}; the formula holds in the range 0 <= {} <= {:.6g}{}",
      table.points.size(), on_ray ? "b" : "C0", fit.terms, fit.terms > 1 ? "s" : "", variable,
      fit.end, on_ray ? "" : fmt::format(" (u <= {:.6g})", fit.end / gamma_scale)));
  remarks.push_back(fmt::format("the misfit is {:.1e} rms, and at most {:.1e}, at {} = {:.6g}",
                                fit.rms_misfit, fit.largest_misfit, variable, fit.largest_at));
  // The uncertainty is the difference between the two best fits. Noise alone keeps it below the
  // largest misfit, so this many times the misfit shows that the points are too far apart.
  constexpr double too_coarse = 30;
  // An uncertainty below this changes a row by about 1e-7 at most, and gets no warning.
  constexpr double harmless = 1e-8;
  const bool wants_points = fit.uncertainty > std::max(too_coarse * fit.largest_misfit, harmless);
  remarks.push_back(fmt::format(
      "{}between the points the formula is uncertain by about {:.0e}, most at {} = {:.3g}{}",
      wants_points ? "warning: " : "", fit.uncertainty, variable, fit.least_certain_at,
      wants_points ? "; more points there would help" : ""));
  if (fit.misfit_is_noise) {
    remarks.push_back(fmt::format("the table's noise is about {:.1e}{}, and is not fitted",
                                  fit.scatter, fit.scatter_is_relative ? " of its values" : ""));
  } else {
    remarks.emplace_back(
        "warning: the misfit is not noise. The table has a kink, or a feature that its points do "
        "not resolve");
  }
  if (!fit.outliers.empty()) {
    remarks.push_back(fmt::format(
        "warning: the point at {} = {:.6g}{} lies far from the curve of the others; check it",
        variable, fit.outliers[0],
        fit.outliers.size() > 1 ? fmt::format(", like {} more,", fit.outliers.size() - 1) : ""));
  }
  remarks.push_back(fmt::format(
      "{} is known to {:.1e} up to {} = {:.3g}, as far as the solver may use it. {}",
      on_ray ? "B = z^4 b" : "ln C0", fit.input_error, variable, fit.used_end,
      must_carry_error(fit) ? "The formula's comment gives that input_error to its rows"
                            : "A row's errors include that if you give it as input_error"));
  if (on_ray) return remarks;
  const std::string rescaling =
      describe_rescaling(boundary_series(profile::define(fit.formula), 2));
  if (!rescaling.empty()) {
    remarks.push_back(rescaling + ". If that is not meant, check whether the column is x or u");
  } else {
    // Beyond 1% of the 1/2, profile::fit() counts what the table leaves open in input_error.
    constexpr double left_open = 0.005;
    const bool is_assumed = std::abs(fit.quadratic.value - 0.5) + fit.quadratic.error > left_open;
    remarks.push_back(fmt::format(
        "{}the x^2 coefficient is held at 1/2; the table alone gives {:.8g} +- {:.0e}{}",
        is_assumed ? "warning: " : "", fit.quadratic.value, fit.quadratic.error,
        is_assumed ? ". input_error includes that doubt: give more points near x = 0" : ""));
  }
  return remarks;
}

/// Two data sets in one file can spoil a fit in several ways, so any refusal points to the second.
std::string describe_second_set(const Points& table) {
  const std::size_t start = profile::second_run(table.points);
  if (start == table.points.size()) return "";
  return fmt::format(". A second set of points begins at {}; fit one set at a time",
                     table.lines.empty() ? fmt::format("index {}", start)
                                         : fmt::format("line {}", table.lines.at(start)));
}

}  // namespace

FittedPoints fit_points(const Points& table, const std::string& source) {
  profile::Fit fit;
  try {
    fit = profile::fit(table.points, table.kind);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}{}{}{}", printable(source), source.empty() ? "" : ": ",
                                 error.what(), describe_second_set(table)));
  }
  std::vector<std::string> remarks = describe_fit(fit, table);
  if (must_carry_error(fit)) fit.formula += fmt::format(" (* input_error = {} *)", fit.input_error);
  return {std::move(fit), std::move(remarks)};
}

}  // namespace adsweep::table
