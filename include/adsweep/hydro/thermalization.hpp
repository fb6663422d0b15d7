#pragma once

#include <string>
#include <string_view>

#include "adsweep/hydro/time_series.hpp"

namespace adsweep::hydro {

/// What the threshold of the criterion applies to.
enum class Quantity { f, anisotropy };

/// The name of each Quantity, in the order of the enumeration.
inline constexpr std::array<std::string_view, 2> quantity_names{"f", "anisotropy"};

/// Throws InputError unless the name is one of quantity_names.
Quantity parse_quantity(std::string_view name);

/// The plasma is a fluid once |q/q_order(w) - 1| stays below the threshold. Here q is the quantity,
/// and q_order is its gradient series, cut at that order.
struct Criterion {
  double threshold = 0.005;
  int order = 3;
  Quantity quantity = Quantity::f;
  bool operator==(const Criterion&) const = default;
};

/// Throws InputError unless the threshold is positive and the gradient series has that order. The
/// anisotropy needs an order of at least 1, since a perfect fluid has none.
void check(const Criterion& criterion);

/// q/q_order(w) - 1 at one sample, with its error.
Estimate deviation(const Sample& sample, const Criterion& criterion = {});

struct Thermalization {
  Estimate w, tau, temperature;
  /// The criterion comes within its error of the threshold elsewhere, so that the last crossing
  /// could be another one. The error bars then span both.
  bool grazes = false;
  Estimate anisotropy{};
  /// The criterion holds from the first sample on and for ever, so there is no crossing.
  bool never_leaves_band = false;
};

/// The last crossing of the threshold. Nothing is established unless the series goes on for long
/// enough to show that no later crossing follows; see late_transient. The errors include that of
/// interpolation. Throws InputError for a bad criterion, or unless tau rises along the series.
Thermalization thermalization(const TimeSeries& series, const Criterion& criterion = {});

/// Until w has risen by this much, what is not hydrodynamic need not be the lowest quasinormal
/// mode: a pulse from deep in the bulk may still be on its way to the boundary.
inline constexpr double settling_w = 0.8;

/// A bound on |f - f_hydro(w)| at all times after the series ends. It is infinite unless the last w
/// is at least settling_w above the least.
double late_transient(const TimeSeries& series);

}  // namespace adsweep::hydro
