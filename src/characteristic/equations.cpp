#include "adsweep/characteristic/equations.hpp"

#include <initializer_list>

namespace adsweep::characteristic {
namespace {

/// Derivatives of sigma = ln(S)/3 and of B along outgoing rays.
struct Outgoing {
  double sigma, sigma_twice, b, b_twice;
  double inaffinity;  ///< F_r/2 + (ln h)_dot
};

Outgoing along_outgoing_rays(const Point& x) {
  const double rho = x.rho;
  const double rho3 = cube(rho);
  const double length = x.tau + rho;
  const double k = 3 * x.tau + 2 * rho;
  const double mass = x.mass.value;
  const double c = outgoing_speed(x.tau, rho, mass);
  const auto dot = [c](const Local& f) { return f.rate + c * f.slope; };
  const double log_length_dot = (1 + c) / length;

  const double sigma = expansion(x.tau, rho, mass) / (3 * length * rho);
  const double expansion_dot = 1.5 + c * (2 + 4 * mass * rho3) + rho * rho3 * dot(x.mass);
  const double wave = rho3 / std::sqrt(length);
  return {sigma, expansion_dot / (3 * length * rho) - sigma * (log_length_dot + c / rho),
          wave * x.w.value - 1 / (3 * length),
          wave * (dot(x.w) + x.w.value * (3 * c / rho - log_length_dot / 2)) +
              log_length_dot / (3 * length),
          1 / rho - rho3 * (rho * x.mass.slope + 2 * mass * (1 - rho / k)) / k + dot(x.log_h)};
}

}  // namespace

double constraint(const Point& x) {
  const Outgoing d = along_outgoing_rays(x);
  double sum = 0;
  double size = 1 / square(x.rho);
  for (const double term :
       {d.sigma_twice, square(d.sigma), -d.inaffinity * d.sigma, square(d.b) / 2}) {
    sum += term;
    size += std::abs(term);
  }
  return sum / size;
}

double curvature_invariant(const Point& x) {
  const Outgoing d = along_outgoing_rays(x);
  const double rho = x.rho;
  const double rho2 = rho * rho;
  const double length = x.tau + rho;
  const double h = std::exp(x.log_h.value);
  // A suffix r marks a derivative by r = 1/rho. The slope and the bend of B are derivatives by rho.
  const double sigma_r = rho - rho2 / (3 * length);
  const double b_slope = cube(rho) * x.p.value - 2 / (3 * length);
  const double b_bend = rho2 * (3 * x.p.value + rho * x.p.slope) + 2 / (3 * square(length));
  const double b_r = -rho2 * b_slope;
  const double b_rr = rho2 * rho * (2 * b_slope + rho * b_bend);

  // The Weyl tensor's sectional curvatures in the planes (x1, x2) and (y, x1), and its two null
  // components, which are the ingoing and the outgoing gravitational wave.
  const double x_dot = d.sigma + d.b / 2;
  const double x_r = sigma_r + b_r / 2;
  const double transverse = 1 - 2 * x_dot * x_r / h;
  const double longitudinal = 1 - (x_dot * (sigma_r - b_r) + x_r * (d.sigma - d.b)) / h;
  const double across = (b_rr + b_r * (rho2 * x.log_h.slope + 2 * sigma_r - b_r / 2)) / 2;
  const double along = (d.b_twice + d.b * (2 * d.sigma - d.inaffinity - d.b / 2)) / 2;
  return 40 + 4 * square(transverse) + 16 * square(longitudinal) +
         4 * square(transverse + 2 * longitudinal) + 4 * square(transverse + longitudinal) +
         48 * across * along / square(h);
}

}  // namespace adsweep::characteristic
