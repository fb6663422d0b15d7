#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "adsweep/base/numbers.hpp"

namespace adsweep::hydro {

/// The boundary at one proper time. Energy density and pressures are in units in which eps = T^4.
struct Sample {
  double tau = missing;
  double eps = missing;
  double p_l = missing;
  double p_t = missing;
  double w = missing;  ///< tau eps^(1/4); missing if eps is not positive
  double f = missing;  ///< (tau/w) dw/dtau
  double s = missing;  ///< the apparent horizon's entropy on the ingoing ray from here
  double eps_err = missing;
  double f_err = missing;
  double s_err = missing;
  double curvature = missing;    ///< R_abcd R^abcd where that ray meets the horizon, to 1e-3
  double hamiltonian = missing;  ///< the normalized constraints
  double momentum = missing;
  double s_eh = missing;  ///< the event horizon's entropy on the ingoing ray from here
  double s_eh_err = missing;
  double anisotropy = missing;  ///< (p_T - p_L)/(eps/3); its error is 18 f_err
};

using TimeSeries = std::vector<Sample>;

struct SampleColumn {
  std::string_view name;
  double Sample::*member;
};

inline constexpr std::array<SampleColumn, 16> sample_columns{{
    {"tau", &Sample::tau},
    {"eps", &Sample::eps},
    {"p_l", &Sample::p_l},
    {"p_t", &Sample::p_t},
    {"w", &Sample::w},
    {"f", &Sample::f},
    {"s", &Sample::s},
    {"eps_err", &Sample::eps_err},
    {"f_err", &Sample::f_err},
    {"s_err", &Sample::s_err},
    {"curvature", &Sample::curvature},
    {"hamiltonian", &Sample::hamiltonian},
    {"momentum", &Sample::momentum},
    {"s_eh", &Sample::s_eh},
    {"s_eh_err", &Sample::s_eh_err},
    {"anisotropy", &Sample::anisotropy},
}};

/// In a perfect conformal fluid, f = 2/3.
inline constexpr double perfect_f = 2.0 / 3;
/// The anisotropy (p_T - p_L)/(eps/3) is 18 (f - 2/3).
inline constexpr double anisotropy_per_f = 18;

constexpr double anisotropy_of(double f) { return anisotropy_per_f * (f - perfect_f); }

/// Fills in what follows from eps and p_T. The stress tensor has no trace, so p_L = eps - 2 p_T,
/// and it is conserved, so f = 1/2 + p_T/(2 eps).
inline Sample make_sample(double tau, double eps, double p_t) {
  Sample sample{tau, eps, eps - 2 * p_t, p_t};
  if (eps > 0) {
    sample.w = tau * std::sqrt(std::sqrt(eps));
    sample.f = (1 + p_t / eps) / 2;
    sample.anisotropy = anisotropy_of(sample.f);
  }
  return sample;
}

inline std::vector<double> column(const TimeSeries& series, double Sample::*member) {
  std::vector<double> values;
  values.reserve(series.size());
  for (const Sample& sample : series) values.push_back(sample.*member);
  return values;
}

}  // namespace adsweep::hydro
