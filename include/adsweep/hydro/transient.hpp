#pragma once

#include <array>
#include <complex>

#include "adsweep/hydro/time_series.hpp"

namespace adsweep::hydro {

/// A quasinormal mode of the expanding plasma. At late times the anisotropy of any state is
///
///     attractor(w) + the sum over modes of Re[C mode(w)] + O(C^2),
///     mode(w) = w^beta exp(-Omega w) (phi[0] + phi[1]/w + phi[2]/w^2 + ...),   phi[0] = 1,
///
/// where only the amplitudes C depend on the state.
struct Mode {
  std::complex<double> Omega, beta;
  std::array<std::complex<double>, 11> phi;

  std::complex<double> operator()(double w) const;
};

/// The two modes that last longest, the lowest first.
const std::array<Mode, 2>& modes();

struct Amplitude {
  std::complex<double> value{missing, missing};
  double error = missing;  ///< of the distance in the complex plane
};

/// The amplitude C of the lowest mode. It is missing unless the series has a stretch on which that
/// mode dominates what is not hydrodynamic, and stands out from the errors.
Amplitude transient_amplitude(const TimeSeries& series);

}  // namespace adsweep::hydro
