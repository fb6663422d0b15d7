#pragma once

#include <optional>

#include "adsweep/characteristic/ray_fit.hpp"
#include "adsweep/horizon/spacetime.hpp"

namespace adsweep::characteristic {

/// One ingoing ray of an ADM run, as data for a characteristic one. The two methods share
///
///     S = t a b c^2/u^(3/2),     B = (2/3) (chi - beta - ln(t a)).
class HandOver {
 public:
  /// The ray that leaves the boundary at the time `start`, at `points` places. It is followed just
  /// past the apparent horizon, but not past the time `end`. The spacetime must outlive it.
  static std::optional<HandOver> follow(const horizon::Spacetime& spacetime, double start,
                                        double end, int points);

  [[nodiscard]] double tau() const { return tau_; }
  [[nodiscard]] double depth() const { return path_.rho.back(); }
  [[nodiscard]] bool is_trapped() const { return trapped_; }
  [[nodiscard]] const RayFit& fit() const { return fit_; }
  /// The data that the fit of this degree gives.
  [[nodiscard]] RayData data(int degree) const;
  /// Each place on the ray gives the mass of those data, and Einstein's equations make them all the
  /// same. This is their relative scatter. It shows errors of the ADM run that the fit cannot.
  [[nodiscard]] double mismatch(int degree) const;
  /// The time and the place r of the ADM run at which the ray is at rho.
  [[nodiscard]] std::array<double, 2> event_at(double rho) const;

 private:
  struct Path {
    std::vector<double> t, r, gap, rho, shear;
  };

  HandOver(const horizon::Spacetime& spacetime, double tau, bool trapped, Path path);
  static Path sample(const horizon::Spacetime& spacetime, double start, double tau,
                     const std::vector<double>& times);
  [[nodiscard]] Estimate mass(const RayData& data) const;

  const horizon::Spacetime* spacetime_;
  double tau_;
  bool trapped_;
  Path path_;
  RayFit fit_;
};

}  // namespace adsweep::characteristic
