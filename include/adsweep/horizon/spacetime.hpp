#pragma once

#include <array>
#include <vector>

#include "adsweep/adm/observables.hpp"

namespace adsweep::horizon {

/// The slices of one evolution, with what horizons and light rays need of them. Places are given by
/// the tortoise coordinate r, in the units of t. Long runs are thinned evenly to bound the memory.
class Spacetime {
 public:
  enum Field {
    temporal,  ///< the two parts of adm::Expansion
    radial,
    log_area,   ///< beta + 2 chi
    curvature,  ///< R_abcd R^abcd, on request
    speed,      ///< alpha/d; not stored where it is 1
    shear,      ///< chi - beta
    log_d,      ///< delta, on request
  };

  Spacetime(const adm::Evolution& evolution, double stretch, bool with_curvature,
            bool with_log_d = false);

  void record(const adm::Evolution& evolution, adm::Observer& observer);

  [[nodiscard]] int slices() const { return static_cast<int>(times_.size()); }
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  [[nodiscard]] const std::vector<double>& proper_times() const { return proper_times_; }
  [[nodiscard]] const spectral::Grid& grid() const { return grid_; }
  [[nodiscard]] bool has_unit_speed() const { return unit_speed_; }
  [[nodiscard]] bool has_curvature() const { return with_curvature_; }
  /// r of each grid point; the last is infinite.
  [[nodiscard]] const std::vector<double>& places() const { return places_; }

  /// A field at the grid points of a slice. Throws InputError if either is not stored.
  [[nodiscard]] const double* values(int slice, Field field) const;
  /// Two fields between the slices, at gap = 1 - u/u0. They are interpolated in t at fixed u.
  [[nodiscard]] std::array<double, 2> values_at(double t, double gap,
                                                std::array<Field, 2> fields) const;
  /// A positive multiple of the expansion of outgoing light, at grid point j.
  [[nodiscard]] double expansion_at_point(int slice, int j) const;
  /// A positive multiple of the expansion of outgoing light, at gap = 1 - u/u0.
  [[nodiscard]] double expansion(int slice, double gap) const;
  /// t a b c^2/(pi^3 u^(3/2)): the entropy of a surface at this place.
  [[nodiscard]] double entropy(int slice, double gap) const;
  /// R_abcd R^abcd, from the nearest points alone: it is noisy at the edge, where it divides by a.
  [[nodiscard]] double curvature_at(int slice, double gap) const;
  /// The speed of light dr/dt = alpha/d, interpolated between the slices.
  [[nodiscard]] double light_speed(double t, double r) const;

  [[nodiscard]] double gap(double r) const;
  [[nodiscard]] double place(double gap) const;
  /// The profile's own u at r.
  [[nodiscard]] double depth(double r) const;

 private:
  void thin();

  spectral::Grid grid_;
  double stretch_;
  bool unit_speed_;
  bool with_curvature_;
  std::vector<Field> stored_;
  std::vector<double> places_, root_u_, chebyshev_;
  std::vector<double> times_, proper_times_;
  std::vector<std::vector<double>> data_;
  int offered_ = 0;
  int keep_every_ = 1;
};

}  // namespace adsweep::horizon
