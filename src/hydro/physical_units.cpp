#include "adsweep/hydro/physical_units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>

#include "adsweep/base/errors.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/hydro/final_entropy.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/hydro/thermalization.hpp"

namespace adsweep::hydro {
namespace {

/// No plasma has a temperature in MeV or an age in fm outside this range, and within it no product
/// overflows.
constexpr double least_matched = 1e-12, most_matched = 1e12;

/// The number before one of these units, times that unit's size; or missing.
double quantity_in(std::string_view text,
                   std::initializer_list<std::pair<std::string_view, double>> units) {
  const std::string plain = lowercase(trim(text));
  for (const auto& [unit, size] : units) {
    if (!plain.ends_with(unit)) continue;
    return size * parse_number(trim(plain.substr(0, plain.size() - unit.size()))).value_or(missing);
  }
  return missing;
}

/// The time of the last passage through w. Lambda tau is a function of w in hydrodynamics.
Estimate time_of(const TimeSeries& series, double w) {
  // A series that ends before it has settled may yet come back to w.
  if (late_transient(series) == infinity) return {};
  if (w > series.back().w) {
    const Estimate s_f = final_entropy(series).entropy;
    const double tau = lambda(1, w) / std::sqrt(s_f.value);
    return {tau, tau * s_f.relative_error() / 2};
  }
  const Passage passage = Interpolator(series).at_w(w);
  return {passage.sample.tau, passage.tau_err};
}

}  // namespace

Match parse_match(std::string_view text) {
  const std::size_t at = text.find('@');
  Match match;
  if (at != std::string_view::npos) {
    match = {quantity_in(text.substr(0, at), {{"mev", 1}, {"gev", 1000}}),
             quantity_in(text.substr(at + 1), {{"fm", 1}, {"fm/c", 1}})};
  }
  if (std::isnan(match.w())) {
    throw InputError(
        fmt::format("'{}' is no temperature at a time; write it like 300MeV@1fm or 0.3GeV@0.6fm/c",
                    printable(text)));
  }
  if (std::min(match.T_MeV, match.tau_fm) < least_matched ||
      std::max(match.T_MeV, match.tau_fm) > most_matched) {
    throw InputError(fmt::format("in '{}', both numbers must be positive, from {:g} to {:g}",
                                 printable(text), least_matched, most_matched));
  }
  return match;
}

Estimate unit_in_fm(const TimeSeries& series, const Match& match) {
  const Estimate tau = time_of(series, match.w());
  if (!tau.established()) return {};
  return {match.tau_fm / tau.value, match.tau_fm / tau.value * tau.relative_error()};
}

std::string why_unmatched(const TimeSeries& series, const Match& match) {
  if (series.empty()) return "has no time series";
  if (late_transient(series) == infinity || match.w() > series.back().w) {
    return "has a series that ends before it is a fluid";
  }
  double least = infinity;
  for (const Sample& sample : series) least = std::fmin(least, sample.w);
  return fmt::format("never has w = tau T = {:.4g}, since its least is {:.4g}", match.w(), least);
}

Estimate time_in_fm(const Estimate& tau, const Estimate& unit_fm) {
  return {tau.value * unit_fm.value, tau.error * unit_fm.value + tau.value * unit_fm.error};
}

Estimate temperature_in_MeV(const Estimate& temperature, const Estimate& unit_fm) {
  const double factor = hbar_c / unit_fm.value;
  return {factor * temperature.value,
          factor * (temperature.error + temperature.value * unit_fm.relative_error())};
}

Estimate temperature_of(const Sample& sample) {
  if (!(sample.eps > 0)) return {};
  const double temperature = std::sqrt(std::sqrt(sample.eps));
  return {temperature, temperature * sample.eps_err / (4 * sample.eps)};
}

}  // namespace adsweep::hydro
