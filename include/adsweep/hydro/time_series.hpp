#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "adsweep/base/numbers.hpp"

namespace adsweep::hydro {

/// The boundary at one proper time. Energy density and pressures are in units of eps(0).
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
};

using TimeSeries = std::vector<Sample>;

struct SampleColumn {
  std::string_view name;
  double Sample::*member;
};

inline constexpr std::array<SampleColumn, 15> sample_columns{{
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
}};

/// Fills in what follows from eps and p_T. Conservation gives f = 1/2 + p_T/(2 eps).
inline Sample make_sample(double tau, double eps, double p_t) {
  return {tau,
          eps,
          eps - 2 * p_t,
          p_t,
          eps > 0 ? tau * std::sqrt(std::sqrt(eps)) : missing,
          eps > 0 ? (1 + p_t / eps) / 2 : missing};
}

inline std::vector<double> column(const TimeSeries& series, double Sample::*member) {
  std::vector<double> values;
  values.reserve(series.size());
  for (const Sample& sample : series) values.push_back(sample.*member);
  return values;
}

}  // namespace adsweep::hydro
