#include "adsweep/tuning/probe.hpp"

#include "probes/tally.hpp"
#include "tuning/task.hpp"

namespace adsweep::tuning {
namespace {

/// How far behind the apparent horizon the runs are kept, in turn, for the surfaces that need it.
/// The first suffices for geodesics over a rapidity of 2. Deeper runs need shorter steps.
constexpr std::array deeper_runs{0.2, 0.5};
/// A run for surfaces that begin before the first ray hands over at this share of its time.
constexpr double earlier_share = 0.3;

Probed probe_of(const AnyState& state, const std::vector<probes::Request>& requests,
                const Options& options) {
  using enum probes::Cause;
  using probes::Tally;
  Tally tally(requests, options.settings.tolerance);  // which refuses a bad request before any run
  Task task(state, options);
  Request request;
  double first_tau = infinity;  // of any run so far
  hydro::TimeSeries series;
  const auto read = [&](const characteristic::Bulk& bulk, const Solution&, const Resolution& at) {
    first_tau = std::min(first_tau, bulk.first_tau());
    return std::optional(tally.measure(probes::view_of(bulk), at.level, options.poll));
  };
  const auto compare = [&](const Tally::Level& fine, const Tally::Level& coarse,
                           const Assessment& found) {
    if (series.empty()) series = found.series;
    const Tally::BulkAccuracy accuracy{[&](double tau) { return error_on_ray(found, tau); },
                                       task.judge(0).cause == Cause::none};
    return Measured<std::monostate>{{}, tally.add(fine, coarse, accuracy)};
  };
  const auto refine_open_points = [&] {
    while ((request.last_tau = tally.last_tau_needed()) > 0) {
      try {
        task.refine(request, read, compare);
        return;
      } catch (const TooLate& refusal) {
        tally.end_at(refusal.latest);
      }
    }
  };
  refine_open_points();
  for (const double depth : deeper_runs) {
    std::vector causes{too_deep};
    if (tally.has(too_deep)) request.behind = depth;
    if (std::holds_alternative<const profile::Profile*>(state) && tally.has(too_early)) {
      request.first_tau = first_tau * earlier_share;
      causes.push_back(too_early);
    }
    tally.reopen(causes);
    refine_open_points();
  }
  const char* obstacle =
      tally.has(no_bulk) ? "no grid follows this state to those times" : "no point has a value";
  return {task.judge(tally.worst_error(), obstacle), tally.points(), tally.paths(), series};
}

}  // namespace

Probed probe(const profile::Profile& profile, const std::vector<probes::Request>& requests,
             const Options& options) {
  return probe_of(&profile, requests, options);
}

Probed probe(const profile::RayState& state, const std::vector<probes::Request>& requests,
             const Options& options) {
  return probe_of(&state, requests, options);
}

}  // namespace adsweep::tuning
