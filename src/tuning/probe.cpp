#include "adsweep/tuning/probe.hpp"

#include <algorithm>

#include "probes/tally.hpp"
#include "tuning/refine_bulk.hpp"

namespace adsweep::tuning {
namespace {

/// How far behind the apparent horizon the runs are kept, in turn, for the surfaces that need it.
/// The first suffices for geodesics over a rapidity of 2. Deeper runs need shorter steps.
constexpr std::array deeper_runs{0.2, 0.5};
/// A run for surfaces that begin before the first ray hands over at this share of its time.
constexpr double earlier_share = 0.3;

/// The relative error of the ray from tau, as a share of the stress tensor's own size there.
double error_of_bulk(const Assessment& assessment, double tau) {
  const hydro::TimeSeries& boundary = assessment.by_rays;
  const auto near =
      std::ranges::lower_bound(boundary.begin(), boundary.end() - 1, tau, {}, &hydro::Sample::tau);
  return error_on_ray(assessment, tau, 0, stress_scale(*near));
}

class Prober {
 public:
  Prober(const AnyState& state, const std::vector<probes::Request>& requests,
         const Options& options)
      : tally_(requests, options.settings.tolerance),
        task_(state, options),
        poll_(options.poll),
        has_earlier_rays_(std::holds_alternative<const profile::Profile*>(state)) {}

  Probed run() {
    using enum probes::Cause;
    refine();
    for (const double depth : deeper_runs) {
      std::vector<probes::Cause> causes;
      if (tally_.has(too_deep)) {
        request_.behind = depth;
        causes.push_back(too_deep);
      }
      if (has_earlier_rays_ && tally_.has(too_early)) {
        request_.first_tau = first_tau_ * earlier_share;
        causes.push_back(too_early);
      }
      tally_.reopen(causes);
      refine();
    }
    const char* obstacle =
        tally_.has(no_bulk) ? "no grid follows this state to those times" : "no point has a value";
    return {task_.judge(tally_.worst_error(), obstacle), tally_.points(), tally_.paths(),
            std::move(series_)};
  }

 private:
  /// Refines the points that are open.
  void refine() {
    const auto read = [&](const BulkRun& run, const Resolution& resolution) {
      first_tau_ = std::min(first_tau_, run.bulk.first_tau());
      const double level = std::log(resolution.growth) / std::log(resolution_at(1).growth);
      return std::optional(tally_.measure(probes::view_of(run.bulk), level, poll_));
    };
    const auto compare = [&](const probes::Tally::Level& fine, const probes::Tally::Level& coarse,
                             const Assessment& assessment) {
      if (series_.empty()) series_ = assessment.series;
      const probes::Tally::BulkAccuracy accuracy{
          [&](double tau) { return error_of_bulk(assessment, tau); },
          task_.judge(0, "").cause == Cause::none};
      return Measured<std::monostate>{{}, tally_.add(fine, coarse, accuracy)};
    };
    while ((request_.last_tau = tally_.last_tau_needed()) > 0) {
      try {
        task_.refine(request_, read, compare);
        return;
      } catch (const TooLate& refusal) {
        tally_.end_at(refusal.latest);
      }
    }
  }

  probes::Tally tally_;  // It comes first, so that a bad request is refused before any run.
  BulkTask task_;
  Poll poll_;
  bool has_earlier_rays_;
  Request request_;
  double first_tau_ = infinity;  ///< of any run so far
  hydro::TimeSeries series_;
};

}  // namespace

Probed probe(const profile::Profile& profile, const std::vector<probes::Request>& requests,
             const Options& options) {
  return Prober(&profile, requests, options).run();
}

Probed probe(const profile::RayState& state, const std::vector<probes::Request>& requests,
             const Options& options) {
  return Prober(&state, requests, options).run();
}

}  // namespace adsweep::tuning
