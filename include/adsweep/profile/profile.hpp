#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "adsweep/base/numbers.hpp"
#include "adsweep/profile/formula.hpp"

namespace adsweep::profile {

/// A formula with a value for each of its parameters.
struct Definition {
  std::shared_ptr<const Formula> formula;
  Kind kind = Kind::c0;
  std::vector<double> parameters;
  double tau0 = missing;  ///< of a state on a ray
  double eps0 = missing;
  /// How well the formula is known, if it comes from a fit or a slice: the error of ln C0, or for a
  /// state on a ray that of B and the relative one of eps0. Every error bar allows for it.
  double input_error = 0;
};

/// Parses C0, or what the text names in a leading "v_plus =" or "b =". Throws FormulaError.
Definition define(std::string_view text, const std::vector<std::string>& names = {},
                  std::vector<double> values = {});
/// Parses a formula as the other define() does, but takes text without a left-hand side to be of
/// the given kind.
Definition define(std::string_view text, const std::vector<std::string>& names,
                  std::vector<double> values, Kind kind);

/// "cosh(x)", "v_plus = tan(x) - tanh(x)" or "b = 2*z": the formula as it was read.
std::string to_string(const Definition& definition);

/// The start of the series at the boundary: C0 = 1 + x^2/2 + ..., after rescaling to T(0) = 1.
struct BoundarySeries {
  std::vector<long double> log_c0;  ///< Taylor coefficients of ln C0
  long double scale = 1;            ///< the profile at x is the formula at scale * x
};

/// Throws FormulaError unless the profile is admissible: analytic, 1 + c x^2 + ..., c > 0.
BoundarySeries boundary_series(const Definition& definition, int order);

/// What to tell the user about a rescaling, or "" if there was none.
std::string describe_rescaling(const BoundarySeries& series);

/// A quick estimate of u0_fg, good to some tens of per cent. It is missing if there is no u0_fg or
/// the profile is not admissible.
double rough_u0_fg(const Definition& definition);

/// Why a profile is known only up to its reach.
enum class Ending {
  far_enough,    ///< no horizon could lie further in
  singularity,   ///< C0 is zero or singular there
  cancellation,  ///< the formula loses its digits there
  table_end      ///< the range of a Chebyshev series ends there
};

class LogTable;

/// An initial state: C0 as a function of u, in units of T(0) = 1. Copies are cheap.
class Profile {
 public:
  /// Follows the profile to its first zero or singularity, or else far past u0_fg and
  /// `least_reach`. Throws FormulaError.
  explicit Profile(const Definition& definition, double least_reach = 0);
  /// The same, with calls of `poll`, which may throw to abandon a formula that takes seconds.
  Profile(const Definition& definition, double least_reach, const std::function<void()>& poll);
  explicit Profile(std::string_view text) : Profile(define(text)) {}

  /// ln C0 at 0 <= u <= reach(). Elsewhere it is missing.
  [[nodiscard]] long double log_c0(long double u) const;
  [[nodiscard]] const BoundarySeries& series() const { return series_; }
  /// The first zero of A0, where A0''/A0 = -C0''/C0; missing if there is none short of reach().
  [[nodiscard]] double u0_fg() const { return u0_fg_; }
  [[nodiscard]] double reach() const;
  /// See Definition::input_error.
  [[nodiscard]] double input_error() const { return input_error_; }
  /// Whether C0 is zero, singular or lost to rounding at reach().
  [[nodiscard]] bool is_singular() const;
  [[nodiscard]] Ending ending() const { return ending_; }
  /// Says why C0 is not known beyond reach(), and what the user can try.
  [[nodiscard]] std::string describe_ending() const;
  /// Rising values of u that lie closest where C0 varies fastest, for testing a grid against it.
  [[nodiscard]] std::vector<double> landmarks() const;

 private:
  BoundarySeries series_;
  std::shared_ptr<const LogTable> table_;
  double u0_fg_;
  Ending ending_ = Ending::far_enough;
  double input_error_ = 0;
};

}  // namespace adsweep::profile
