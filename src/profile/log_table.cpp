#include "log_table.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace adsweep::profile {
namespace {

/// The Taylor series is used only near x = 0, where formulas lose digits to cancellation.
constexpr long double longest_taylor_range = 1.0L / 32;
/// A panel spans at most this share of max(x, 1/2).
constexpr long double widest_panel = 1.0L / 16;
/// A panel this narrow, as a share of x, means that a singularity has been reached.
constexpr long double narrowest_panel = 1e-7L;
constexpr std::size_t most_panels = 4000;
/// The error allowed in ln C0 for each panel, and in g as a share of its size.
constexpr long double value_tolerance = 2e-17L;
constexpr long double slope_tolerance = 1e-15L;

long double nearest(const Branches& branches, long double expected) {
  return std::abs(branches[1] - expected) < std::abs(branches[0] - expected) ? branches[1]
                                                                             : branches[0];
}

}  // namespace

LogTable::LogTable(std::vector<long double> taylor, long double limit)
    : taylor_(std::move(taylor)), limit_(limit) {
  long double range = std::min(longest_taylor_range, limit / 2);
  // The series is used only as far as each term of its later half stays below rounding.
  for (std::size_t n = taylor_.size() / 2; n < taylor_.size(); ++n) {
    if (taylor_[n] == 0) continue;
    range = std::min(range, std::pow(1e-22L / std::abs(taylor_[n]), 1.0L / n));
  }
  edges_ = {range};
  width_ = range;
}

void LogTable::confine_series(const Source& source) {
  constexpr int probes = 32;
  constexpr int most_halvings = 12;
  constexpr long double agreement = 1e-11L;  // loose, since formulas lose digits near x = 0
  const auto agrees = [&] {
    for (int i = probes / 8; i <= probes; ++i) {
      const long double x = end() * i / probes;
      const long double expected = this->slope(x);
      if (!(std::abs(nearest(source.slope(x), expected) - expected) < agreement)) return false;
    }
    return !source.may_hide_feature(end() / (1U << most_halvings), end());
  };
  const long double range = end();
  for (int i = 0; i < most_halvings; ++i) {
    if (agrees()) return;
    width_ = edges_[0] /= 2;
  }
  // A disagreement that persists towards x = 0 is the formula's rounding, so the series is right.
  width_ = edges_[0] = range;
}

std::optional<LogTable::Panel> LogTable::fit(const std::function<Branches(long double)>& slope,
                                             long double width) const {
  static const auto chebyshev = [] {  // [k][j]: T_k at node j, the nodes rising
    std::array<std::array<long double, nodes>, nodes> table{};
    for (int k = 0; k < nodes; ++k) {
      for (int j = 0; j < nodes; ++j) {
        table[k][j] = std::cos(k * std::numbers::pi_v<long double> * (nodes - j - 0.5L) / nodes);
      }
    }
    return table;
  }();

  // Of the two branches of g, each node takes the one nearer to a straight continuation.
  Panel panel;
  long double last_x = end();
  long double last_g = this->slope(last_x);
  const long double back = std::min(width, last_x) / 64;
  long double trend = (last_g - this->slope(last_x - back)) / back;
  long double largest = 0;
  for (int j = 0; j < nodes; ++j) {
    const long double x = end() + width * (1 + chebyshev[1][j]) / 2;
    const long double g = nearest(slope(x), last_g + trend * (x - last_x));
    if (!std::isfinite(g)) return std::nullopt;
    trend = (g - last_g) / (x - last_x);
    last_x = x;
    last_g = g;
    largest = std::max(largest, std::abs(g));
    for (int k = 0; k < nodes; ++k) panel.slope[k] += g * chebyshev[k][j] * 2 / nodes;
  }
  const long double tail = std::abs(panel.slope[nodes - 1]) + std::abs(panel.slope[nodes - 2]);
  if (tail > slope_tolerance * largest + value_tolerance / width) return std::nullopt;

  // Integrating sum g_k T_k over the panel gives the coefficients width (g_(k-1) - g_(k+1))/(4k).
  // The constant one joins ln C0 to the panel before.
  panel.value[0] = value(end());
  long double left_slope = panel.slope[0] / 2;
  for (int k = 1; k <= nodes; ++k) {
    const long double above = k < nodes ? panel.slope[k + 1] : 0;
    const int sign = k % 2 == 0 ? 1 : -1;
    panel.value[k] = width * (panel.slope[k - 1] - above) / (4 * k);
    panel.value[0] -= sign * panel.value[k];
    left_slope += sign * panel.slope[k];
  }
  panel.slope[0] /= 2;
  // A kink that falls between two panels shows only as a jump.
  constexpr long double largest_jump = 1e-9L;
  if (std::abs(left_slope - this->slope(end())) > largest_jump * (1 + largest)) return std::nullopt;
  return panel;
}

void LogTable::grow(const Source& source) {
  if (is_at_limit()) return;
  width_ = std::min(2 * width_, widest_panel * std::max(end(), 0.5L));
  for (; width_ > narrowest_panel * end() && panels_.size() < most_panels; width_ /= 2) {
    // The last panel is stretched a little rather than followed by a sliver.
    const bool is_last = end() + 1.25L * width_ >= limit_;
    if (is_last) width_ = limit_ - end();
    if (source.may_hide_feature(end(), end() + width_)) continue;
    if (const auto panel = fit(source.slope, width_)) {
      panels_.push_back(*panel);
      edges_.push_back(is_last ? limit_ : end() + width_);
      return;
    }
  }
  singular_ = true;
}

long double LogTable::sum(Coefficients Panel::*series, long double x) const {
  const auto above = std::lower_bound(edges_.begin() + 1, edges_.end() - 1, x);
  const Coefficients& c = panels_[above - edges_.begin() - 1].*series;
  const long double y = 2 * (x - above[-1]) / (above[0] - above[-1]) - 1;
  long double b1 = 0;
  long double b2 = 0;
  for (int k = nodes; k > 0; --k) {
    const long double b0 = c[k] + 2 * y * b1 - b2;
    b2 = b1;
    b1 = b0;
  }
  return c[0] + y * b1 - b2;
}

long double LogTable::value(long double x) const {
  if (x > edges_[0] && !panels_.empty()) return sum(&Panel::value, x);
  long double total = 0;
  for (std::size_t n = taylor_.size(); n-- > 0;) total = total * x + taylor_[n];
  return total;
}

long double LogTable::slope(long double x) const {
  if (x > edges_[0] && !panels_.empty()) return sum(&Panel::slope, x);
  long double total = 0;
  for (std::size_t n = taylor_.size(); n-- > 1;) total = total * x + n * taylor_[n];
  return total;
}

}  // namespace adsweep::profile
