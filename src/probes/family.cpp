#include "probes/family.hpp"

#include <algorithm>
#include <numeric>

#include "adsweep/base/numerics.hpp"

namespace adsweep::probes {
namespace {

/// A surface ends at most this many proper lengths after its tip. Short strips take 1.16, and long
/// ones 0.8, which is half the inverse of the speed of entanglement.
constexpr double longest_lag = 3;
/// An interval is split where the rate of tau by tau* differs by more than this share from that of
/// its neighbour, as it must near a fold, and where the surfaces cease to exist.
constexpr double greatest_bend = 0.5;
/// No interval gets narrower than this share of the spacing.
constexpr double narrowest_interval = 1.0 / 200;
/// A narrowest interval whose rate is this many times its neighbours' joins two different curves.
constexpr double jump_factor = 10;
/// A surface that the survey misses lags by at most this many times as much as its neighbours.
constexpr double hidden_lag = 2;
/// The number of surveyed tips through which a guess is interpolated.
constexpr int guess_points = 6;
constexpr int most_newton_steps = 4;
/// The length may miss by this many times as much as the time, since dA/dl = p makes up for it.
constexpr double length_slack = 10;
/// The survey gives up surfaces that end later than this many times the latest time.
constexpr double late_factor = 1.06;
/// A bracket that leaves a larger relative miss of the time holds a jump, and no surface.
constexpr double largest_time_miss = 1e-4;

double tip_of(const Found& node) { return node.shot.tip.tau; }

}  // namespace

Family::Family(const Bulk& bulk, Shooter& shooter, const Resolution& resolution, double length,
               double earliest, double latest)
    : shooter_(&shooter),
      resolution_(resolution),
      length_(length),
      earliest_(earliest),
      latest_(latest) {
  const double lag = longest_lag * proper_length(shooter.kind(), earliest, length);
  const double first =
      std::max(bulk.first_tau, std::min(earliest - lag, earliest * (1 - resolution.spacing)));
  if (!(first < latest)) return;
  const int intervals = static_cast<int>(std::ceil(std::log(latest / first) / resolution.spacing));
  for (int i = 0; i <= intervals; ++i) {
    nodes_.push_back(survey(first * std::pow(latest / first, 1.0 * i / intervals)));
  }
  for (std::size_t i = 0; i + 1 < nodes_.size();) {
    if (needs_splitting(i)) {
      const Found node = survey(std::midpoint(tip_of(nodes_[i]), tip_of(nodes_[i + 1])));
      nodes_.insert(nodes_.begin() + static_cast<std::ptrdiff_t>(i + 1), node);
      if (i > 0) --i;  // whose neighbour has changed
    } else {
      ++i;
    }
  }
}

Found Family::survey(double tip_tau) {
  // The first-order correction of a Found leaves about the square of its miss.
  const Target target{length_, std::sqrt(resolution_.residual) / 10, late_factor * latest_};
  auto i = static_cast<std::size_t>(std::ranges::upper_bound(nodes_, tip_tau, {}, tip_of) -
                                    nodes_.begin());
  if (i > 0 && (i == nodes_.size() || !nodes_[i].exists())) --i;
  if (i < nodes_.size() && nodes_[i].exists()) {
    return find_tip(*shooter_, {tip_tau, interpolated(i, tip_tau).log_rho}, nodes_[i], target);
  }
  const double half = proper_length(shooter_->kind(), tip_tau, length_) / 2;
  return find_tip(*shooter_, {tip_tau, std::log(std::min(half, tip_tau))}, {}, target);
}

/// The rate of tau by tau* in an interval; missing unless there is one, with a surface at each end.
double Family::rate(std::size_t i) const {
  if (i >= nodes_.size() - 1) return missing;
  return (nodes_[i + 1].tau() - nodes_[i].tau()) / (tip_of(nodes_[i + 1]) - tip_of(nodes_[i]));
}

bool Family::needs_splitting(std::size_t i) const {
  const Found &before = nodes_[i], &after = nodes_[i + 1];
  if (tip_of(after) < tip_of(before) * (1 + narrowest_interval * resolution_.spacing)) return false;
  if (before.exists() != after.exists()) return before.tau() < latest_ || after.tau() > earliest_;
  if (!before.exists()) {
    return before.shot.fate != Fate::late && after.shot.fate == Fate::late;
  }
  return std::ranges::any_of(std::array{rate(i - 1), rate(i + 1)}, [own = rate(i)](double other) {
    return std::abs(own - other) > greatest_bend * std::min(std::abs(own), std::abs(other));
  });
}

bool Family::jumps(std::size_t i) const {
  return std::abs(rate(i)) > jump_factor * std::fmax(std::abs(rate(i - 1)), std::abs(rate(i + 1)));
}

/// Where the tip's ray does not single out a surface, the survey misses a part of the curve. That
/// may hold surfaces that end at `tau`, unless it is far later than the next known one ends.
bool Family::may_hide(std::size_t i, double tau) const {
  if (nodes_[i].shot.fate != Fate::multiple && !jumps(i)) return false;
  const auto next = std::find_if(nodes_.begin() + static_cast<std::ptrdiff_t>(i + 1), nodes_.end(),
                                 [](const Found& node) { return node.exists(); });
  return next == nodes_.end() ||
         tau < std::lerp(tip_of(nodes_[i]), std::fmax(nodes_[i].tau(), next->tau()), hidden_lag);
}

/// Interpolates in ln tau* through the nodes around node i, as far as their surfaces exist.
Family::Place Family::interpolated(std::size_t i, double tip_tau) const {
  std::size_t first = i, end = i + 1;
  for (int turn = 0; turn < 2 * guess_points && end - first < guess_points; ++turn) {
    if (turn % 2 == 0 && end < nodes_.size() && nodes_[end].exists()) ++end;
    if (turn % 2 == 1 && first > 0 && nodes_[first - 1].exists()) --first;
  }
  std::array<double, guess_points> places{};
  for (std::size_t j = first; j < end; ++j) {
    places.at(j - first) = std::log(tip_of(nodes_[j]) / tip_tau);
  }
  const Stencil stencil({places.data(), end - first}, 0, guess_points);
  return {stencil.apply([&](int j) { return nodes_[first + j].log_rho(); }),
          tip_tau + stencil.apply([&](int j) {
            return nodes_[first + j].tau() - tip_of(nodes_[first + j]);
          })};
}

/// Corrects the interpolated curve by what each shot shows of its error. This takes one or two
/// shots, unless the surface is long or near a fold.
Shot Family::by_newton(std::size_t i, double tau) {
  const double low = tip_of(nodes_[i]), high = tip_of(nodes_[i + 1]);
  const auto time_at = [&](double tip_tau) { return interpolated(i, tip_tau).tau; };
  const double share = (tau - nodes_[i].tau()) / (nodes_[i + 1].tau() - nodes_[i].tau());
  Found found{.shot = {},
              .miss_slope = std::lerp(nodes_[i].miss_slope, nodes_[i + 1].miss_slope, share),
              .tau_slope = std::lerp(nodes_[i].tau_slope, nodes_[i + 1].tau_slope, share)};
  Place offset{0, 0};
  for (int count = 0; count < most_newton_steps; ++count) {
    const double tip_tau =
        find_root([&](double at) { return time_at(at) + offset.tau - tau; }, low, high);
    if (std::isnan(tip_tau)) break;
    const Place place = interpolated(i, tip_tau);
    found.shot = shooter_->shoot({tip_tau, place.log_rho + offset.log_rho});
    if (!found.exists()) break;
    found.miss = std::log(found.shot.length / length_);
    if (std::abs(found.miss) <= length_slack * resolution_.residual &&
        std::abs(found.shot.tau / tau - 1) <= resolution_.residual) {
      return found.shot;
    }
    offset = {found.log_rho() - place.log_rho, found.tau() - place.tau};
  }
  return {};
}

/// Brent's method in tau*, around the search for the length on each ray.
Shot Family::by_bracket(std::size_t i, double tau) {
  Found best = nodes_[i];
  double least = infinity;
  find_root(
      [&](double tip_tau) {
        const Found found = find_tip(*shooter_, {tip_tau, interpolated(i, tip_tau).log_rho}, best,
                                     {length_, resolution_.residual / 2});
        const double miss = found.tau() / tau - 1;
        if (std::abs(miss) < least) {
          least = std::abs(miss);
          best = found;
        }
        return least <= resolution_.residual / 2 ? 0 : miss;
      },
      tip_of(nodes_[i]), tip_of(nodes_[i + 1]));
  return least <= largest_time_miss ? best.shot : Shot{};
}

/// The first surface that ends after `tau` has none before it, and its neighbour tells why.
Cause Family::why_none(double tau) const {
  const auto later = std::ranges::find_if(
      nodes_, [&](const Found& node) { return node.tau() > tau || node.shot.fate == Fate::late; });
  if (later == nodes_.begin()) return Cause::too_early;
  const Fate fate = (later - 1)->shot.fate;
  return fate == Fate::early  ? Cause::too_early
         : fate == Fate::deep ? Cause::too_deep
                              : Cause::too_long;
}

Candidates Family::ending_at(double tau) {
  std::vector<std::size_t> crossings;
  int rising_less_falling = 0;
  for (std::size_t i = 0; i < nodes_.size() && tip_of(nodes_[i]) <= tau; ++i) {
    if (may_hide(i, tau)) return {Cause::competing};
    if (!std::isnan(rate(i)) && (nodes_[i].tau() < tau) != (nodes_[i + 1].tau() < tau)) {
      crossings.push_back(i);
      rising_less_falling += rate(i) > 0 ? 1 : -1;
    }
  }
  if (crossings.empty()) return {why_none(tau)};
  // A whole curve rises through each time once more often than it falls.
  if (rising_less_falling != 1) return {Cause::competing};

  Candidates candidates;
  for (const std::size_t i : crossings) {
    Shot shot = by_newton(i, tau);
    if (shot.fate != Fate::arrived) shot = by_bracket(i, tau);
    if (shot.fate != Fate::arrived) {
      return {crossings.size() > 1 ? Cause::competing : Cause::too_long};
    }
    candidates.shots.push_back(shot);
  }
  return candidates;
}

}  // namespace adsweep::probes
