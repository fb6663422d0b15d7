#pragma once

#include <optional>

#include "adsweep/characteristic/ray_fit.hpp"
#include "adsweep/horizon/spacetime.hpp"

namespace adsweep::characteristic {

/// How a ray is handed over.
struct RayLayout {
  /// If it is given, the grid is a moving one, and follows a KneeMap of the ADM run's z = sqrt(u).
  /// A pulse on its way out is smooth in z, however thin it is in rho.
  double knee = missing;
  /// The data end this share of rho past the apparent horizon, so that the first ray shows it.
  double overshoot = 0.01;
};

/// One ingoing ray of an ADM run, as data for a characteristic one. The two methods share
///
///     S = t a b c^2/u^(3/2),     B = (2/3) (chi - beta - ln(t a)).
class HandOver {
 public:
  /// The ray that leaves the boundary at the time `start`, at `points` places. It is followed just
  /// past the apparent horizon, but not past the time `end`. The spacetime must outlive it.
  static std::optional<HandOver> follow(const horizon::Spacetime& spacetime, double start,
                                        double end, int points, const RayLayout& layout = {});

  [[nodiscard]] double tau() const { return tau_; }
  [[nodiscard]] double depth() const { return path_.rho.back(); }
  [[nodiscard]] bool is_trapped() const { return trapped_; }
  [[nodiscard]] const RayFit& fit() const { return fit_; }
  /// The data that the fit of this degree gives.
  [[nodiscard]] RayData data(int degree) const;
  /// Each place on the ray gives the mass of those data, and Einstein's equations make them all the
  /// same. This is their relative scatter. It shows errors of the ADM run that the fit cannot.
  [[nodiscard]] double mismatch(int degree) const;
  /// The mass for any data of the fit, with that scatter as its error.
  [[nodiscard]] Estimate mass(const RayData& data) const;
  /// The time and the place r of the ADM run at which the ray is at rho.
  [[nodiscard]] std::array<double, 2> event_at(double rho) const;
  /// The same at the place x of the grid.
  [[nodiscard]] std::array<double, 2> event_on_grid(double x) const;

 private:
  struct Path {
    std::vector<double> t, r, gap, rho, shear;
    std::vector<double> along;  ///< a multiple of x
  };

  HandOver(const horizon::Spacetime& spacetime, double tau, bool trapped, Path path, RayFit fit);
  static Path sample(const horizon::Spacetime& spacetime, double start, double tau,
                     const std::vector<double>& times, double knee);
  [[nodiscard]] std::array<double, 2> event_along(const std::vector<double>& places,
                                                  double at) const;

  const horizon::Spacetime* spacetime_;
  double tau_;
  bool trapped_;
  Path path_;
  RayFit fit_;
};

}  // namespace adsweep::characteristic
