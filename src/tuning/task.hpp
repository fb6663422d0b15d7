#pragma once

#include <variant>

#include "characteristic/bulk.hpp"
#include "tuning/search/solvers.hpp"

namespace adsweep::tuning {

using AnyState = std::variant<const profile::Profile*, const profile::RayState*>;

/// One state, and its runs at any resolution. They give a row, or a bulk for a caller to read.
class Task {
 public:
  /// Finds the horizon, which for a profile is the stage "explore". The state must outlive it.
  /// Throws InputError if the bulk is wanted from before the ray on which the state is given.
  Task(const AnyState& state, const Options& options, double first_tau = infinity);
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;

  /// The other stages, and the result of `tune`.
  Result tune(Request request = {});

  /// The refinement loop, for values of the caller's own. It can be called again, with another
  /// request and within the same budgets. Throws InputError if the request lies too far ahead.
  ///
  ///     read(Bulk, Solution, Resolution)   gives optional values, and may change the request
  ///     compare(fine, coarse, Assessment)  gives a Measured from two such values
  ///
  /// The bulk covers the request, or the series if no last_tau is requested.
  auto refine(const Request& request, const auto& read, const auto& compare) {
    early_discrepancy_ = infinity;
    const auto run_at = [&](const Resolution& resolution) {
      characteristic::Bulk bulk;
      const std::optional<Solution> solution = run(resolution, recording(request, bulk));
      auto values = solution ? read(bulk, *solution, resolution) : std::nullopt;
      return values ? std::optional(std::pair(std::move(*values), *solution)) : std::nullopt;
    };
    const auto compare_levels = [&](const auto& fine, const auto& coarse) {
      const Assessment found = check(fine.second, coarse.second, request.first_tau);
      using Found = decltype(compare(fine.first, coarse.first, found));
      return found.series.empty() ? Found{} : compare(fine.first, coarse.first, found);
    };
    const auto is_enough = [&](const auto& best) { return judge(best.error).cause == Cause::none; };
    return tuning::refine(runner_, run_at, compare_levels, is_enough);
  }

  /// The verdict on the best error of a refinement. `obstacle` says why there may be no values.
  [[nodiscard]] Accuracy judge(double error, const std::string& obstacle = "") const;

 private:
  std::optional<Solution> run(const Resolution& resolution, const Request& request);
  /// The request, with an observer that records the bulk for it.
  static Request recording(Request request, characteristic::Bulk& bulk);
  /// Assesses a pair with the input's own error, and holds it against the early-time series.
  Assessment check(const Solution& fine, const Solution& coarse, double first_tau);

  TrialRunner runner_;
  TimeGrid grid_{};
  double input_error_;
  std::optional<Accuracy> refusal_;
  std::optional<Layout> layout_;
  Survey survey_;
  std::optional<ProfileSolver> from_profile_;
  std::optional<RaySolver> from_ray_;
  std::optional<EarlyCheck> early_;
  double early_discrepancy_ = infinity;
};

/// The relative error of what is read on the ray from tau, if two levels differ there by this
/// share. They may agree on one ray by chance, so it is no less than the error of the boundary
/// nearby, as a share of `stress` if that is given. It is also no less than that of s_f, which
/// allows for what both runs miss of the state.
double error_on_ray(const Assessment& found, double tau, double difference = 0,
                    double stress = missing);

/// The depth at which the metric on the current ray has left that of empty AdS: the horizon's, or
/// 1/(pi T) for the largest component of the stress tensor if that is less. Errors in the bulk are
/// taken relative to the sizes that this length sets.
double natural_length(const characteristic::Evolution& evolution);

/// The natural size of b at z. Deep down it is that which changes B by 1.
inline double size_of_b(double z, double length) { return 1 / square(square(std::max(z, length))); }

/// The natural size of eps and of the pressures.
inline double size_of_stress(double length) { return 1 / square(square(pi * length)); }

/// Even steps, with both ends exact.
inline std::vector<double> even_steps(double first, double last, int count) {
  std::vector<double> steps(count);
  for (int i = 0; i < count; ++i) steps[i] = std::lerp(first, last, i / (count - 1.0));
  return steps;
}

}  // namespace adsweep::tuning
