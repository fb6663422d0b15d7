#pragma once

#include <string>
#include <string_view>

#include "adsweep/hydro/time_series.hpp"

namespace adsweep::hydro {

/// hbar c in MeV fm, which follows from the definitions of the SI.
inline constexpr double hbar_c = 197.3269804593025;

/// A temperature at a proper time. The theory has no scale, so this gives a state one.
struct Match {
  double T_MeV = missing;
  double tau_fm = missing;

  [[nodiscard]] double w() const { return T_MeV * tau_fm / hbar_c; }
};

/// Reads text such as "300MeV@1fm" or "0.3 GeV @ 0.6 fm/c". Throws InputError.
Match parse_match(std::string_view text);

/// The length in fm of the series' unit of time, if its last passage through match.w() is at
/// match.tau_fm. Beyond the end of the series, hydrodynamics gives that passage. It is missing if
/// the state never has that w, or if the series ends before the plasma is a fluid.
Estimate unit_in_fm(const TimeSeries& series, const Match& match);

/// Why unit_in_fm is missing, as the end of a sentence about the state.
std::string why_unmatched(const TimeSeries& series, const Match& match);

/// A time in fm/c and a temperature in MeV. Their errors include that of the unit.
Estimate time_in_fm(const Estimate& tau, const Estimate& unit_fm);
Estimate temperature_in_MeV(const Estimate& temperature, const Estimate& unit_fm);

/// eps^(1/4) with its error. It is missing unless eps is positive.
Estimate temperature_of(const Sample& sample);

}  // namespace adsweep::hydro
