#pragma once

#include "adsweep/characteristic/evolution.hpp"

namespace adsweep::characteristic {

/// Keeps the function M on each ray of an evolution, so that outgoing light can be followed back.
class History {
 public:
  void record(const Evolution& evolution);

  /// rho, on each ray, of the outgoing light that is at `last_rho` on the last one. Followed
  /// backwards, any such light closes in on the event horizon, by a factor exp(3 pi) for each unit
  /// of w. If the light leaves the grid on the way back, rho is missing on all earlier rays.
  [[nodiscard]] std::vector<double> trace_back(double last_rho) const;

 private:
  struct Ray {
    const Grid* grid;
    double depth;
    std::vector<double> mass;
    std::vector<double> rho;  ///< empty on a linear grid
    OutgoingLabel label;

    [[nodiscard]] double locate(double at) const;
  };

  [[nodiscard]] double speed_at(std::size_t ray, double rho) const;
  [[nodiscard]] double step_back(std::size_t ray, double rho, std::span<const double> speed) const;

  std::vector<double> times_;
  std::vector<Ray> rays_;
};

}  // namespace adsweep::characteristic
