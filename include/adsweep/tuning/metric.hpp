#pragma once

#include "adsweep/tuning/accuracy.hpp"
#include "adsweep/tuning/tune.hpp"

namespace adsweep::tuning {

/// Even steps of tau and of z, with both ends. An end that is missing is left to adsweep.
struct MetricGrid {
  double tau_min = missing;  ///< by default sqrt(u0_fg)/10, or the state's own ray
  double tau_max = missing;  ///< by default the end of the series, which `until_w` moves
  double z_min = missing;    ///< by default one step, since A and Sigma are infinite at z = 0
  double z_max = missing;    ///< by default just past the deepest apparent horizon
  int tau_points = 201;
  int z_points = 200;
  /// How far behind the apparent horizon the bulk is kept, as a share of that horizon's depth.
  double depth = 0;
};

/// The bulk in the affine ingoing gauge, with z = 1/r and no shift of r:
///
///     ds^2 = -A dtau^2 + 2 dr dtau + Sigma^2 (e^B dx_perp^2 + e^(-2B) dy^2),
///     B = -(2/3) ln(tau + z) + z^4 b.
struct Metric {
  /// Values with their absolute errors.
  struct Field {
    std::vector<double> values, errors;
  };

  Accuracy accuracy;
  std::vector<double> tau, z;
  /// The value for tau[i] and z[j] is at i * z.size() + j. It is missing where the runs end, which
  /// is a little more than MetricGrid::depth behind the apparent horizon.
  Field A, Sigma, B, b;
  /// A value for each tau. A horizon is given by its z, which is infinite if it lies at r <= 0.
  Field eps, p_l, apparent_horizon, event_horizon, s, s_eh;
};

/// Each field, declared once for the file and for Python. Its errors are named NAME_err.
struct MetricFieldInfo {
  std::string_view name;
  Metric::Field Metric::*member;
  bool depends_on_z;
  std::string_view description;
};

inline constexpr std::array<MetricFieldInfo, 10> metric_fields{{
    {"A", &Metric::A, true, "-g_tau_tau"},
    {"Sigma", &Metric::Sigma, true, "The cube root of the area density"},
    {"B", &Metric::B, true, "The anisotropy of the metric"},
    {"b", &Metric::b, true, "(B + (2/3) ln(tau + z))/z^4"},
    {"eps", &Metric::eps, false, "The energy density, T^4"},
    {"p_l", &Metric::p_l, false, "The longitudinal pressure, in the units of eps"},
    {"apparent_horizon", &Metric::apparent_horizon, false, "z of the apparent horizon"},
    {"event_horizon", &Metric::event_horizon, false, "z of the event horizon"},
    {"s", &Metric::s, false, "(Sigma/pi)^3 on the apparent horizon"},
    {"s_eh", &Metric::s_eh, false, "(Sigma/pi)^3 on the event horizon"},
}};

/// Evolves the state, on finer and finer grids until every value meets the tolerance. Throws
/// InputError if `grid` describes no grid, or has more than four million points.
Metric metric(const profile::Profile& profile, const MetricGrid& grid = {},
              const Options& options = {});

/// The same for a state given on a ray. The grid must not begin before that ray.
Metric metric(const profile::RayState& state, const MetricGrid& grid = {},
              const Options& options = {});

}  // namespace adsweep::tuning
