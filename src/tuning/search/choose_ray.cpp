#include "tuning/search/choose_ray.hpp"

#include <algorithm>

#include "adsweep/horizon/rays.hpp"
#include "tuning/refinement.hpp"

namespace adsweep::tuning {
namespace {

using characteristic::HandOver;

/// The first ray leaves at this time, in units of sqrt(u0). An earlier one would put a pole of the
/// equations close to the boundary. Each further one leaves later by `ray_ratio`.
constexpr double first_start = 0.1;
constexpr double ray_ratio = 1.2;
/// The end of a run is close to the singularity, and less accurate.
constexpr double usable_share = 0.88;
/// A ray ends well inside the event horizon if the outgoing ray through its end starts this share
/// of the way from there to the cutoff. One that stops short fits perfectly, and is of no use.
constexpr double inside_share = 0.1;

/// A ray is sampled at this many places for each interval of the run, within these bounds.
constexpr int places_per_interval = 3;
constexpr int fewest_places = 192;
constexpr int most_places = 1536;

/// The smallest grid has room for this degree anyway.
constexpr int least_degree = 11;
/// Rounding leaves about this misfit.
constexpr double least_misfit = 1.5e-15;
/// Past this degree, the characteristic run of the first rung costs more than its ADM run. Later
/// rungs afford more, and so can take the earlier rays, on which ADM has rounded less.
double costly_degree(int rung) {
  constexpr double first = 56;
  constexpr double growth = 1.12;
  return first * std::pow(growth, rung);
}
/// A fit that its degree holds back above the first misfit gains from a later ray. Above the second
/// it has not resolved the pulse, and above the third it has not even seen it.
constexpr double good_misfit = 5e-12;
constexpr double resolved_misfit = 1e-9;
constexpr double poor_misfit = 1e-5;
/// A ray that is not trapped leaves s(tau) unknown for a while, and must be better by this factor.
constexpr double untrapped_penalty = 3;
/// So must each ray after a resolved one: it has gathered more of the ADM run's error and rounding,
/// which no misfit shows. After a pulse, rounding grows up to thirtyfold from one ray to the next.
/// The first rungs are cheap rather than careful.
double later_penalty(int rung) {
  constexpr double first = 3;
  constexpr double growth = 1.7;
  constexpr double most = 30;
  return std::min(first * std::pow(growth, rung), most);
}
/// The mismatch of the mass counts this many times, as it does in the error after a pulse.
constexpr double mismatch_weight = 300;
/// The search ends once this many rays in a row have lost to a fit that is not held back.
constexpr int most_losers = 2;

/// Lower is better. The error at the boundary is about the misfit times the cube of the degree,
/// plus the error that the mismatch shows. The cost grows as the fourth power of the degree.
double score(const HandOver& ray, int degree, int rung, double mismatch = 0) {
  const double misfit = ray.fit().misfit(degree);
  return ((misfit + least_misfit) * std::pow(degree, 3) + mismatch_weight * mismatch) *
         (1 + square(square(degree / costly_degree(rung))));
}

int best_degree(const HandOver& ray, int rung) {
  int best = least_degree;
  for (int degree = best; degree <= ray.fit().highest_degree(); ++degree) {
    if (score(ray, degree, rung) < score(ray, best, rung)) best = degree;
  }
  return best;
}

/// Whether the fit would go on improving at a higher degree.
bool is_held_back(const RayChoice& choice, int rung) {
  constexpr int slack = 2;
  return choice.degree >=
         std::min<double>(costly_degree(rung), choice.ray.fit().highest_degree() - slack);
}

bool is_settled(const RayChoice& choice, int rung) {
  return choice.misfit < good_misfit ||
         (choice.misfit < resolved_misfit && !is_held_back(choice, rung));
}

}  // namespace

std::optional<RayChoice> choose_ray(const Run& run, double u0_eh, int rung,
                                    const RayWishes& wishes) {
  const horizon::Spacetime& spacetime = run.spacetime;
  const double end = usable_share * spacetime.times().back();
  const double least_origin = std::lerp(u0_eh, run.setup.u0, inside_share);
  const int places =
      std::clamp(places_per_interval * run.setup.intervals, fewest_places, most_places);
  const double shift = std::pow(ray_ratio, scattered(rung));  // no two rungs share a ray
  double start = first_start * std::sqrt(u0_eh) * shift;
  // The boundary's clock is never much faster than t, so this keeps a few rays before latest_tau.
  start = std::min(start, wishes.latest_tau * shift / square(ray_ratio));

  std::optional<RayChoice> best;
  double best_score = infinity;
  double penalty = 1;
  int losers = 0;
  for (; start < end && (losers < most_losers || !is_settled(*best, rung)); start *= ray_ratio) {
    auto ray = HandOver::follow(spacetime, start, end, places);
    if (!ray || ray->tau() > wishes.latest_tau) break;
    const auto [t, r] = ray->event_at(ray->depth());
    if (!ray->is_trapped() &&
        (wishes.trapped || !(horizon::origin_of_outgoing_ray(spacetime, t, r) > least_origin))) {
      continue;
    }
    const int degree = best_degree(*ray, rung);
    const double misfit = ray->fit().misfit(degree);
    const double mismatch = ray->mismatch(degree);
    const double own =
        score(*ray, degree, rung, mismatch) * penalty * (ray->is_trapped() ? 1 : untrapped_penalty);
    RayChoice choice{std::move(*ray), degree, misfit, mismatch};
    if (is_settled(choice, rung)) penalty *= later_penalty(rung);
    ++losers;
    if (!best || own < best_score) {
      best_score = own;
      best.emplace(std::move(choice));
      losers = 0;
    }
  }
  if (!best) return best;
  best->is_poor = best->misfit > poor_misfit;
  best->wants_later_ray =
      best->is_poor ||
      (is_held_back(*best, rung) && best->misfit > (losers == 0 ? good_misfit : resolved_misfit));
  return best;
}

}  // namespace adsweep::tuning
