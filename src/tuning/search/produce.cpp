#include <algorithm>

#include "adsweep/hydro/final_entropy.hpp"
#include "tuning/search/stages.hpp"

namespace adsweep::tuning {
namespace {

constexpr int fewest_intervals = 64;
/// Rounding at the edge grows as exp(3 pi w), and past this w outweighs what a longer run gains.
constexpr double longest_goal = 2.1;
/// How many finer grids in a row may bring nothing before rounding, or the lapse, is the limit.
constexpr int most_idle_grids = 3;
constexpr std::array production_columns{&Row::w_th, &Row::tau_th, &Row::T_th, &Row::s_f};

/// What a pair of runs establishes.
struct Candidate {
  Row row;
  hydro::TimeSeries series;
  bool grazes = false;
  bool needs_longer_run = false;
  int established = 0;
  double worst_error = 0;
  double last_w = 0;
  double last_tau = 0;
};

Candidate assess(const Laboratory& lab, const Outcome& fine, const Outcome& coarse) {
  Candidate candidate;
  Row& row = candidate.row;
  candidate.series = certify(fine.samples, coarse.samples, time_grid(lab.profile()),
                             lab.trust(fine.setup.intervals));
  candidate.grazes = set_thermalization(row, candidate.series, {});
  const hydro::FinalEntropy final = hydro::final_entropy(candidate.series);
  row.s_f = final.entropy;
  candidate.needs_longer_run =
      !row.w_th.established() ||
      (final.needs_longer_run && row.s_f.relative_error() > lab.tolerance());
  for (const auto member : production_columns) {
    if (!(row.*member).established()) continue;
    ++candidate.established;
    candidate.worst_error = std::max(candidate.worst_error, (row.*member).relative_error());
  }
  if (!candidate.series.empty()) {
    candidate.last_w = std::fmax(candidate.series.back().w, 0.0);
    candidate.last_tau = candidate.series.back().tau;
  }
  return candidate;
}

bool is_complete(const Candidate& candidate) {
  return candidate.established == std::ssize(production_columns);
}

/// Whether `a` beats `b`, by the factor `by` in its error.
bool beats(const Candidate& a, const Candidate& b, double by) {
  if (a.established != b.established) return a.established > b.established;
  if (is_complete(a)) return a.worst_error * by < b.worst_error;
  return a.last_tau > b.last_tau * std::pow(by, 0.2);
}

/// Whether a run got near its goal with its two readings agreeing.
bool is_promising(const Outcome& run, double goal) {
  return std::any_of(run.samples.begin(), run.samples.end(), [&](const hydro::Sample& sample) {
    return sample.w > 0.6 * goal && sample.eps_err < 1e-3 * sample.eps;
  });
}

/// A cutoff and its goal, kept up to date with what each run shows of the horizon.
class Course {
 public:
  Course(const Laboratory& lab, const Survey& survey)
      : lab_(&lab),
        bearing_(survey.bearing),
        goal_(first_goal(lab.tolerance())),
        aim_{survey.u0, 1, 1} {
    if (bearing_.found()) set_aim();
  }

  [[nodiscard]] double goal() const { return goal_; }
  [[nodiscard]] const Aim& aim() const { return aim_; }

  void correct(const Outcome& run) {
    if (run.bearing.event_horizon.relative_error() < bearing_.event_horizon.relative_error()) {
      bearing_ = run.bearing;
      if (std::abs(aim_at(*lab_, bearing_, goal_).u0 / aim_.u0 - 1) > aim_.margin / 2) set_aim();
    } else if (!run.bearing.found() &&
               (run.end != End::resolution ||
                run.bearing.outside > run.setup.u0 * (1 - aim_.margin / 2))) {
      // The run never saw the apparent horizon: the cutoff is too far out after all.
      aim_.margin = std::min(2 * aim_.margin, 0.3);
      aim_.u0 = lab_->towards(aim_.u0, aim_.u0 * (1 + aim_.margin));
      bearing_.event_horizon.error = infinity;
    }
  }

  void extend(double by) {
    goal_ += by;
    if (bearing_.found()) set_aim();
  }

 private:
  void set_aim() {
    // No run can get further than the horizon is known.
    aim_ = aim_at(*lab_, bearing_, goal_);
    if (bearing_.event_horizon.relative_error() > aim_.margin) {
      aim_.u0 = std::max(aim_.u0, bearing_.inside);
    }
  }

  const Laboratory* lab_;
  Bearing bearing_;
  double goal_;
  Aim aim_;
};

}  // namespace

void produce(Laboratory& lab, const Survey& survey, HorizonFindings& findings,
             Obstacles& obstacles) {
  Result& result = lab.result();
  Course course(lab, survey);
  std::optional<Outcome> coarse;
  std::optional<Candidate> best;
  const std::size_t horizon_start = result.horizon.size();
  int intervals =
      lab.may_end_early() ? 2 * fewest_intervals : std::max(fewest_intervals, survey.intervals);
  for (int setbacks = 0; setbacks < most_idle_grids;) {
    Outcome fine = lab.run("produce", course.aim().u0, intervals,
                           crowding_for(lab, course.aim().gap, intervals), course.goal() + 0.3);
    course.correct(fine);
    intervals = next_size(fine.setup.intervals);
    bool far_off = !lab.may_end_early() && !is_promising(fine, course.goal());
    if (coarse) {
      findings.add(fine, *coarse);
      Candidate candidate = assess(lab, fine, *coarse);
      const bool progress = !best || beats(candidate, *best, 1.5);
      if (progress) setbacks = 0;
      if (!progress && (lab.may_end_early() || best->last_w > course.goal() - 0.3)) ++setbacks;
      const bool done = is_complete(candidate) && candidate.worst_error <= lab.tolerance();
      const bool go_further = candidate.needs_longer_run &&
                              candidate.last_w > course.goal() - 0.15 &&
                              course.goal() < longest_goal;
      if (!best || beats(candidate, *best, 1)) {
        for (const auto member : production_columns) result.row.*member = candidate.row.*member;
        result.series = candidate.series;
        result.horizon.resize(horizon_start);
        result.horizon.insert(result.horizon.end(), fine.horizon.begin(), fine.horizon.end());
        obstacles.grazes = candidate.grazes;
        best = std::move(candidate);
      }
      if (done) return;
      far_off = far_off || !is_complete(*best) || best->worst_error > 10 * lab.tolerance();
      if (go_further) {
        course.extend(0.2);
        intervals = fine.setup.intervals;
        setbacks = std::min(setbacks, 1);
        coarse.reset();
        continue;
      }
    }
    coarse = std::move(fine);
    // While the error is far off, a pair costs more than it tells: jump ahead and start a new one.
    if (far_off) {
      intervals = next_size(coarse->setup.intervals, 1.2);
      coarse.reset();
    }
  }
}

}  // namespace adsweep::tuning
