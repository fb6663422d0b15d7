#include "adsweep/horizon/rays.hpp"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <memory>

#include "adsweep/base/numerics.hpp"

namespace adsweep::horizon {

double follow_ray(const Spacetime& spacetime, Direction direction, double t, double r,
                  double until) {
  struct Ray {
    const Spacetime* spacetime;
    double sign;
  } ray{&spacetime, static_cast<double>(direction)};
  if (spacetime.has_unit_speed() || until == t) return r + ray.sign * (until - t);
  if (!std::isfinite(until - t + r)) return missing;
  if (spacetime.slices() == 0) throw InputError("the spacetime has no slice to follow a ray on");

  const auto velocity = [](double time, const double* place, double* rate, void* context) {
    const auto* self = static_cast<const Ray*>(context);
    *rate = self->sign * self->spacetime->light_speed(time, *place);
    return static_cast<int>(std::isfinite(*rate) ? GSL_SUCCESS : GSL_EBADFUNC);
  };
  constexpr double tolerance = 1e-11;
  constexpr unsigned long most_steps = 100'000;
  const gsl_odeiv2_system system{velocity, nullptr, 1, &ray};
  const std::unique_ptr<gsl_odeiv2_driver, decltype(&gsl_odeiv2_driver_free)> driver(
      gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rkck, until - t,
                                    tolerance * std::sqrt(spacetime.grid().u0()), 0),
      gsl_odeiv2_driver_free);
  gsl_odeiv2_driver_set_nmax(driver.get(), most_steps);
  return gsl_odeiv2_driver_apply(driver.get(), &t, until, &r) == GSL_SUCCESS ? r : missing;
}

double origin_of_outgoing_ray(const Spacetime& spacetime, double t, double r) {
  return spacetime.depth(follow_ray(spacetime, Direction::outgoing, t, r, 0));
}

double departure_time(const Spacetime& spacetime, double t, double r) {
  if (spacetime.has_unit_speed()) return t >= r ? t - r : missing;
  if (!std::isfinite(t + r)) return missing;
  // Each round estimates the departure from the local speed of light, and follows the ray back to
  // that time. This is Newton's method for r(t) = 0.
  constexpr int most_iterations = 30;
  constexpr double close_enough = 1e-9;
  for (int i = 0; i < most_iterations; ++i) {
    const double earlier = std::max(0.0, t - r / spacetime.light_speed(t, r));
    if (std::abs(r) < close_enough * t) return earlier;
    r = follow_ray(spacetime, Direction::ingoing, t, r, earlier);
    t = earlier;
    if (std::isnan(r) || (t == 0 && r > 0)) break;
  }
  return missing;
}

double boundary_time(const Spacetime& spacetime, double tau) {
  if (tau == 0) return 0;
  if (spacetime.slices() == 0 || !(tau > 0 && tau <= spacetime.proper_times().back())) {
    return missing;
  }
  return interpolate(spacetime.proper_times(), spacetime.times(), tau, Stencil::most_points);
}

}  // namespace adsweep::horizon
