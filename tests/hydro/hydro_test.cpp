#include <nlohmann/json.hpp>

#include "adsweep/hydro/final_entropy.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/thermalization.hpp"
#include "support/support.hpp"

namespace adsweep::hydro {
namespace {

double reference_sum(const std::string& key, int order, double x) {
  static const auto data =
      nlohmann::json::parse(testing::read_source("tests/data/hydro-series.json"));
  double sum = 0;
  for (int k = order; k >= 0; --k) sum = sum * x + std::stod(data.at(key).at(k).get<std::string>());
  return sum;
}

/// A plasma at T = 1, so that w = tau, whose criterion is the given function of w.
TimeSeries with_criterion(const std::function<double(double)>& criterion, double last_w = 1.5) {
  TimeSeries series;
  for (int i = 40; i <= 200 * last_w; ++i) {
    const double w = i / 200.0;
    Sample& sample =
        series.emplace_back(make_sample(w, 1, 2 * f_of_w(w, 3) * (1 + criterion(w)) - 1));
    sample.eps_err = 0;
    sample.f_err = 1e-6;
  }
  return series;
}

double falling(double w) { return 0.005 * std::exp(-13 * (w - 0.4)); }
double hump(double w) { return std::exp(-square((w - 0.9025) / 0.05)); }

TEST(GradientSeries, MatchesTheReferenceAtEveryOrder) {
  for (int order = 0; order <= highest_order; ++order) {
    EXPECT_NEAR(f_of_w(0.5, order), reference_sum("f", order, 2), 1e-14) << order;
  }
}

TEST(GradientSeries, BothSeriesDescribeOneFlow) {
  // Along f = dln w/dln tau, Lambda stays the same.
  constexpr double w = 1.1, step = 1e-4;
  const double dw = w * f_of_w(w, best_order) * step;
  EXPECT_NEAR(lambda(1 + step, w + dw) / lambda(1 - step, w - dw), 1, 1e-11);
}

TEST(FinalEntropy, RecoversLambdaOfAFluid) {
  TimeSeries series;
  for (int i = 0; i < 200; ++i) {
    const double tau = 1 + i / 100.0;
    const double y = std::cbrt(square(0.7 * tau));
    series.push_back(make_sample(tau, std::pow(y * reference_sum("t", 16, 1 / y) / tau, 4), 0));
    series.back().eps_err = 1e-9;
  }
  EXPECT_NEAR(final_entropy(series).entropy.value, 0.49, 1e-10);
  series.resize(20);
  EXPECT_FALSE(final_entropy(series).entropy.established());
}

TEST(Thermalization, TheErrorFollowsFromTheSlope) {
  const Thermalization found = thermalization(with_criterion(falling));
  EXPECT_NEAR(found.tau.value, 0.4, 1e-9);
  EXPECT_NEAR(found.tau.error, 1e-6 / f_of_w(0.4, 3) / (13 * 0.005), 1e-7);
  EXPECT_FALSE(found.grazes);
}

TEST(Thermalization, TakesTheLastCrossingEvenBetweenSamples) {
  const auto series = with_criterion([](double w) { return falling(w) - 0.005015 * hump(w); });
  EXPECT_NEAR(thermalization(series).w.value, 0.9025, 0.003);
}

TEST(Thermalization, AGrazingHumpWidensTheErrorBar) {
  const Thermalization found =
      thermalization(with_criterion([](double w) { return falling(w) + 0.004991 * hump(w); }));
  EXPECT_TRUE(found.grazes);
  EXPECT_GT(found.w.error, 0.45);
}

TEST(Thermalization, AShortSeriesEstablishesNothing) {
  EXPECT_FALSE(thermalization(with_criterion(falling, 0.7)).w.established());
}

}  // namespace
}  // namespace adsweep::hydro
