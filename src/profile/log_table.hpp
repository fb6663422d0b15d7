#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

namespace adsweep::profile {

/// The two values that g = d ln C0/dx may take at a point. They differ for v_plus, whose square
/// root changes sign wherever that keeps g smooth.
using Branches = std::array<long double, 2>;

/// The two functions of a formula from which a table is built.
struct Source {
  std::function<Branches(long double)> slope;
  std::function<bool(long double, long double)> may_hide_feature;
};

/// ln C0(x) to rounding accuracy: its Taylor series near 0, then Chebyshev panels of g, integrated.
/// The panels narrow towards a zero or a singularity of C0, which is how one is found.
class LogTable {
 public:
  /// The table never passes `limit`.
  LogTable(std::vector<long double> taylor, long double limit);

  /// Appends one panel, or finds that none can follow and sets is_singular(). At the limit it does
  /// nothing.
  void grow(const Source& source);

  [[nodiscard]] long double value(long double x) const;
  [[nodiscard]] long double slope(long double x) const;
  /// The rising ends of the Taylor range and of each panel.
  [[nodiscard]] const std::vector<long double>& edges() const { return edges_; }
  [[nodiscard]] long double end() const { return edges_.back(); }
  [[nodiscard]] bool is_singular() const { return singular_; }
  [[nodiscard]] bool is_at_limit() const { return end() >= limit_; }
  [[nodiscard]] bool can_grow() const { return !singular_ && !is_at_limit(); }

  /// Halves the Taylor range until the series agrees with the formula at its end. A narrow feature
  /// further out leaves no trace in the series.
  void confine_series(const Source& source);

 private:
  static constexpr int nodes = 16;
  using Coefficients = std::array<long double, nodes + 1>;
  struct Panel {
    Coefficients slope{};
    Coefficients value{};
  };

  [[nodiscard]] std::optional<Panel> fit(const std::function<Branches(long double)>& slope,
                                         long double width) const;
  [[nodiscard]] long double sum(Coefficients Panel::*series, long double x) const;

  std::vector<long double> taylor_;
  long double limit_;
  std::vector<long double> edges_;
  std::vector<Panel> panels_;
  long double width_ = 0;
  bool singular_ = false;
};

}  // namespace adsweep::profile
