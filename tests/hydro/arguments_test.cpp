#include <random>

#include "adsweep/hydro/final_entropy.hpp"
#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/interpolation.hpp"
#include "adsweep/hydro/observables.hpp"
#include "adsweep/hydro/thermalization.hpp"
#include "support/support.hpp"

namespace adsweep::hydro {
namespace {

TimeSeries even_fluid(int count, double first_w, double last_w) {
  TimeSeries series;
  for (int i = 0; i < count; ++i) {
    const double w = std::lerp(first_w, last_w, 1.0 * i / count);
    Sample& sample = series.emplace_back(make_sample(w, 1, 2 * f_of_w(w, 3) - 1));
    sample.eps_err = sample.f_err = 1e-9;
  }
  return series;
}

TEST(HydroArguments, TheSeriesHasOnlySoManyOrders) {
  for (const int order : {-1, highest_order + 1}) {
    EXPECT_TRUE(testing::refuses([&] { f_of_w(1, order); }, "order of hydrodynamics"));
    EXPECT_THROW(deviation(make_sample(1, 1, 0.4), {.order = order}), InputError);
  }
}

TEST(HydroArguments, LambdaIsMissingWhereItsSeriesFails) {
  for (const auto& [tau, w] : {std::pair{1.0, 0.3}, {0, 1}, {-1, 1}, {1, missing}}) {
    EXPECT_TRUE(std::isnan(lambda(tau, w))) << tau << " " << w;
  }
}

TEST(HydroArguments, AShortSeriesEstablishesNothing) {
  for (const int count : {0, 1, 2, 3, 15, 16, 200}) {
    const TimeSeries series = even_fluid(count, 1, 1.2);
    EXPECT_FALSE(thermalization(series).w.established()) << count;
    EXPECT_FALSE(final_entropy(series).entropy.established()) << count;
    EXPECT_FALSE(extremes(series).least.established()) << count;
    EXPECT_EQ(late_transient(series), infinity) << count;
    EXPECT_TRUE(std::isnan(Interpolator(series).at_w(2).sample.eps)) << count;
    EXPECT_TRUE(std::isnan(Interpolator(series).at_tau(missing).eps)) << count;
  }
  EXPECT_THROW(thermalization(TimeSeries(20)), InputError);
  EXPECT_FALSE(final_entropy(TimeSeries(20)).entropy.established());
}

// The sanitizers make this a test of every index too.
TEST(HydroArguments, DamagedSamplesGiveNoNegativeError) {
  std::mt19937 random(1);
  constexpr std::array wild{missing, infinity, -infinity, 0.0, -1.0, 1e300};
  constexpr std::array members{&Sample::eps, &Sample::p_l, &Sample::p_t, &Sample::w, &Sample::f};
  for (int round = 0; round < 300; ++round) {
    TimeSeries series = even_fluid(1 + static_cast<int>(random() % 60), 0.3, 2);
    for (int i = 0; i <= round % 4; ++i) {
      Sample& sample = series[random() % series.size()];
      const auto member = members.at(random() % members.size());
      sample.*member = wild.at(random() % wild.size());
    }
    for (const Estimate& found :
         {thermalization(series, {.order = 1}).w, final_entropy(series).entropy,
          extremes(series).least, Estimate{0, Interpolator(series).at_w(1).tau_err}}) {
      EXPECT_FALSE(found.error < 0) << "round " << round;
    }
  }
}

}  // namespace
}  // namespace adsweep::hydro
