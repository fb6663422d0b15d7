#include "baseline.hpp"

#include <fftw3.h>

#include <array>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <functional>
#include <memory>
#include <vector>

namespace adsweep::benchmarks {
namespace {

using Real = long double;
using Values = std::vector<Real>;
using adm::System;

/// The first and second u-derivatives of one function.
class Derivatives {
 public:
  explicit Derivatives(const spectral::Grid& grid)
      : grid_(&grid),
        series_(grid.points()),
        first_(grid.points()),
        second_(grid.points()),
        plan_(fftwl_plan_r2r_1d(grid.points(), series_.data(), first_.data(), FFTW_REDFT00,
                                FFTW_ESTIMATE),
              fftwl_destroy_plan) {}

  void take(const Real* f) {
    const int n = grid_->intervals();
    for (int j = 0; j <= n; ++j) first_[j] = f[j] / (2 * n);
    fftwl_execute_r2r(plan_.get(), first_.data(), series_.data());
    series_[n] /= 2;
    for (Values* derivative : {&first_, &second_}) {
      differentiate_series();
      fftwl_execute_r2r(plan_.get(), series_.data(), derivative->data());
    }
    for (int j = 0; j <= n; ++j) {
      first_[j] /= grid_->slope(j);
      second_[j] = (second_[j] - grid_->bend(j) * first_[j]) / square<Real>(grid_->slope(j));
    }
  }
  [[nodiscard]] Real first(int j) const { return first_[j]; }
  [[nodiscard]] Real second(int j) const { return second_[j]; }

 private:
  /// By X = (1 - cos theta)/2.
  void differentiate_series() {
    Real here = 0, above = 0;
    for (int k = grid_->intervals(); k >= 0; --k) {
      const Real below = above - 4 * k * series_[k];
      series_[k] = here;
      above = std::exchange(here, below);
    }
  }

  const spectral::Grid* grid_;
  Values series_, first_, second_;
  std::unique_ptr<fftwl_plan_s, decltype(&fftwl_destroy_plan)> plan_;
};

}  // namespace

BaselineRun run_baseline(const adm::Evolution& start, double until) {
  const spectral::Grid& grid = start.grid();
  const System& fixed = start.system();
  const auto at = [n = static_cast<std::size_t>(grid.points())](int row, int j) {
    return row * n + j;
  };
  Values state(at(adm::variables, 0));
  for (int row = 0; row < adm::variables; ++row) {
    const double offset =
        row <= adm::chi ? boundary_value(start.state(), static_cast<adm::Variable>(row)) : 0;
    for (int j = 0; j < grid.points(); ++j)
      state[at(row, j)] = Real{offset} + start.state()[row][j];
  }

  BaselineRun run;
  std::array<Derivatives, 3> d{Derivatives(grid), Derivatives(grid), Derivatives(grid)};
  const auto equations = [&](const Values& y, Values& rates, Real t) {
    ++run.evaluations;
    for (int row = 0; row < 3; ++row) d.at(row).take(&y[at(row, 0)]);
    for (int j = 0; j < grid.points(); ++j) {
      const Real u = grid.u_extended(j);
      const Real excess = std::expm1(y[at(adm::delta, j)]);
      const Real e = 1 / square(1 + excess);
      const Real z = j == 0 ? -8 * d[2].first(0) : -4 * excess * (2 + excess) * e / u;
      const auto rate = adm::rates_at<Real>({t, 1 / t, u, fixed[System::a][j], fixed[System::a1][j],
                                             fixed[System::a2][j], d[0].first(j), d[0].second(j),
                                             d[1].first(j), d[1].second(j), d[2].first(j),
                                             d[2].first(j), d[2].second(j), y[at(adm::l, j)],
                                             y[at(adm::m, j)], y[at(adm::p, j)], 1 + excess, e, z});
      int row = 0;
      for (const Real value : {rate.beta, rate.chi, rate.delta, rate.l, rate.m, rate.p}) {
        rates[at(row++, j)] = value;
      }
    }
    rates[at(adm::delta, 0)] = rates[at(adm::p, 0)] = 0;
  };

  // So loose that stability alone limits the step, which is the quickest the method can be.
  constexpr Real tolerance = 1e-7L;
  namespace ode = boost::numeric::odeint;
  const Real first = start.time();
  ode::integrate_adaptive(
      ode::make_controlled(tolerance, tolerance, ode::runge_kutta_fehlberg78<Values, Real>()),
      std::cref(equations), state, first, Real{until}, first / 4);
  run.proper_time =
      until * static_cast<double>(std::exp(state[at(adm::beta, 0)] - state[at(adm::chi, 0)]));
  return run;
}

}  // namespace adsweep::benchmarks
