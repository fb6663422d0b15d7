#pragma once

#include <vector>

#include "probes/search.hpp"

namespace adsweep::probes {

/// The surfaces that end at one time.
struct Candidates {
  Cause cause = Cause::none;  ///< why there are none
  std::vector<Shot> shots{};  ///< more than one where surfaces compete
};

/// All symmetric surfaces of one kind and one length that end in a range of times. They form a
/// curve, which is surveyed by the ray tau* of the tip. Where the time at which a surface ends
/// fails to rise with tau*, several have the same ends.
class Family {
 public:
  Family(const Bulk& bulk, Shooter& shooter, const Resolution& resolution, double length,
         double earliest, double latest);

  Candidates ending_at(double tau);

 private:
  /// A surveyed tip, and where its neighbours put the curve.
  struct Place {
    double log_rho = missing, tau = missing;
  };

  [[nodiscard]] Found survey(double tip_tau);
  [[nodiscard]] bool needs_splitting(std::size_t i) const;
  [[nodiscard]] bool jumps(std::size_t i) const;
  [[nodiscard]] bool may_hide(std::size_t i, double tau) const;
  [[nodiscard]] double rate(std::size_t i) const;
  [[nodiscard]] Place interpolated(std::size_t i, double tip_tau) const;
  [[nodiscard]] Cause why_none(double tau) const;
  [[nodiscard]] Shot by_newton(std::size_t i, double tau);
  [[nodiscard]] Shot by_bracket(std::size_t i, double tau);

  Shooter* shooter_;
  Resolution resolution_;
  double length_, earliest_, latest_;
  std::vector<Found> nodes_;  ///< by rising tau*. Interval i lies between nodes i and i + 1.
};

}  // namespace adsweep::probes
