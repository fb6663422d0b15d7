#pragma once

#include <functional>
#include <vector>

#include "adsweep/base/numbers.hpp"
#include "adsweep/profile/profile.hpp"

namespace adsweep::profile {

/// The work grows as the fourth power of the number of terms.
inline constexpr int most_early_terms = 200;

/// eps(tau)/eps(0) = sum of coefficients[k] (gamma tau^2)^k.
struct EarlySeries {
  std::vector<double> coefficients;
  /// The radius of convergence in tau, estimated from the growth of the later coefficients.
  double radius = missing;
};

/// The number of Taylor orders of ln C0 that `terms` coefficients depend on.
constexpr int order_for_early_terms(int terms) { return terms + 1; }

/// Solves Einstein's equations order by order in Fefferman-Graham gauge, as Beuf, Heller, Janik
/// and Peschanski do (arXiv:0906.4423). It shares nothing with the evolution, and so checks it.
EarlySeries early_series(const BoundarySeries& boundary, int terms);

/// The early-time series of a profile's definition. The radius is always estimated from at least 60
/// terms, even if fewer are asked for. `poll`, if given, is called after each order, and may throw
/// to abandon the work.
EarlySeries early_series(const Definition& definition, int terms,
                         const std::function<void()>& poll = {});

/// The sum of the series at tau, with the size of its last terms as the error.
Estimate energy_density(const EarlySeries& series, double tau);

}  // namespace adsweep::profile
