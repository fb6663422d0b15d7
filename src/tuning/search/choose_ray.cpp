#include <algorithm>

#include "tuning/search/hand_over.hpp"

namespace adsweep::tuning {
namespace {

/// The ray leaves at this time, in units of sqrt(u0_eh). A later one has gathered more of ADM's
/// rounding, and where C0 dips it meets the singularity too soon; an earlier one needs more points.
constexpr double usual_departure = 0.12;
/// A fit is poorest at the boundary, which therefore rings after a hand-over. A ray is read only if
/// its tau is this many times that of the hand-over.
constexpr double ringing_factor = 3;
/// The knee of the ray's coordinate, in units of its departure. A lower one takes points from the
/// pulses deep down.
constexpr double knee_per_departure = 6;
/// The ray is sampled at this many places for each interval of the run.
constexpr int places_per_interval = 3;

/// The polynomial of a fit is multiplied by four powers of rho.
int degree_of_shear(int degree) { return degree + 4; }

/// What a fit misses makes the boundary ring, by about its misfit times the cube of its degree. The
/// best degree makes that least, where no misfit counts as less than the one that is wanted.
int best_degree(const characteristic::RayFit& fit, double wanted) {
  const auto ringing = [&](int degree) {
    return std::max(fit.misfit(degree), wanted) * characteristic::cube(degree_of_shear(degree));
  };
  int best = 0;
  for (int degree = 1; degree <= fit.highest_degree(); ++degree) {
    if (ringing(degree) < ringing(best)) best = degree;
  }
  return best;
}

}  // namespace

double departure_of_ray(double u0_eh, double first_tau, const Resolution& resolution) {
  return resolution.shift *
         std::min(usual_departure * std::sqrt(u0_eh), first_tau / ringing_factor);
}

std::optional<RayChoice> choose_ray(const Run& run, double departure, double behind,
                                    const Resolution& resolution) {
  const std::vector<double>& times = run.spacetime.times();
  if (std::ssize(times) <= spare_slices) return std::nullopt;
  characteristic::RayLayout layout{.knee = knee_per_departure * departure};
  layout.overshoot = behind + resolution.shift * layout.overshoot;
  auto ray = characteristic::HandOver::follow(run.spacetime, departure, times.end()[-spare_slices],
                                              places_per_interval * run.setup.intervals, layout);
  if (!ray || !ray->is_trapped()) return std::nullopt;

  const characteristic::RayFit& fit = ray->fit();
  const int degree = best_degree(fit, resolution.misfit);
  if (!(fit.misfit(degree) < poorest_misfit)) return std::nullopt;
  characteristic::RayData data = fit.data(
      degree, characteristic::grid_size(resolution.points_per_degree * degree_of_shear(degree)));
  const Estimate mass = ray->mass(data);
  data.mass = mass.value;
  const double misfit = fit.misfit(degree);
  return RayChoice{std::move(*ray), std::move(data), misfit, mass.relative_error()};
}

}  // namespace adsweep::tuning
