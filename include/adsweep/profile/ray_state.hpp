#pragma once

#include <memory>
#include <string>
#include <vector>

#include "adsweep/profile/profile.hpp"

namespace adsweep::profile {

/// A state on the ingoing light ray that leaves the boundary at tau0, where the energy density is
/// eps0. In the affine gauge, with z = 1/r, the anisotropy of the metric on that ray is
///
///     B = -(2/3) ln(tau0 + z) + z^4 b(z).
///
/// Nothing is rescaled. Copies are cheap.
class RayState {
 public:
  /// Throws FormulaError unless the definition is of Kind::b, tau0 and eps0 are positive, and b is
  /// analytic at z = 0.
  explicit RayState(const Definition& definition);
  /// The same. landmarks() calls `poll`, which may throw to abandon a formula that takes seconds.
  RayState(const Definition& definition, std::function<void()> poll);

  [[nodiscard]] double tau0() const { return definition_.tau0; }
  [[nodiscard]] double eps0() const { return definition_.eps0; }
  /// See Definition::input_error.
  [[nodiscard]] double input_error() const { return definition_.input_error; }
  /// b at 0 <= z <= reach(). It is not finite where the formula has no value.
  [[nodiscard]] long double b(long double z) const;
  /// The end of the range of a Chebyshev series in the formula; infinity if there is none.
  [[nodiscard]] double reach() const { return reach_; }
  /// Tells the user why b is not known beyond a finite reach().
  [[nodiscard]] std::string describe_ending() const;
  /// Rising values of z that lie closest where b varies fastest, for testing a grid against it.
  /// The last is the lesser of `depth` and reach(), unless b is singular short of that.
  [[nodiscard]] std::vector<double> landmarks(double depth) const;

 private:
  Definition definition_;
  double reach_ = infinity;
  std::shared_ptr<const LogTable> near_boundary_;
  std::function<void()> poll_;
};

/// Throws FormulaError unless the definition, of any kind, is admissible as far as its Taylor
/// series up to `order` can tell.
void check_admissible(const Definition& definition, int order);

}  // namespace adsweep::profile
