#include "probes/bulk.hpp"

#include <gsl/gsl_integration.h>

#include <memory>

namespace adsweep::probes {

double affine_z(const Bulk& bulk, double tau, double rho) {
  // ln h is itself an integral over the ray, so that a short Gauss rule follows it.
  constexpr std::size_t nodes = 32;
  static const std::unique_ptr<gsl_integration_glfixed_table,
                               decltype(&gsl_integration_glfixed_table_free)>
      rule(gsl_integration_glfixed_table_alloc(nodes), gsl_integration_glfixed_table_free);
  double radius = 1 / rho;
  for (std::size_t i = 0; i < nodes; ++i) {
    double place = 0, weight = 0;
    gsl_integration_glfixed_point(0, rho, i, &place, &weight, rule.get());
    radius -= weight * std::expm1(bulk.at(tau, place).log_h.value) / square(place);
  }
  return radius <= 0 ? infinity : 1 / radius;
}

}  // namespace adsweep::probes
