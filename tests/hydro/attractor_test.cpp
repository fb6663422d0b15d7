// The attractor, the transient's amplitude, second-order hydrodynamics and physical units.

#include "adsweep/hydro/attractor.hpp"

#include <nlohmann/json.hpp>
#include <random>

#include "adsweep/hydro/gradient_series.hpp"
#include "adsweep/hydro/physical_units.hpp"
#include "adsweep/hydro/second_order.hpp"
#include "adsweep/hydro/thermalization.hpp"
#include "adsweep/hydro/transient.hpp"
#include "support/support.hpp"

namespace adsweep::hydro {
namespace {

constexpr std::complex<double> planted{200, -60};

/// A fluid with Lambda = `scale`, whose anisotropy lies `excess(w)` above the attractor.
TimeSeries off_the_attractor(const std::function<double(double)>& excess, double first_w = 0.61,
                             double last_w = 1.5, double f_err = 1e-12, double scale = 1) {
  TimeSeries series;
  for (int i = 0; first_w + i / 150.0 <= last_w; ++i) {
    const double w = first_w + i / 150.0, tau = lambda(1, w) / scale;
    const double eps = std::pow(w / tau, 4);
    const double f = f_of_w(w, attractor_order) + excess(w) / anisotropy_per_f;
    Sample& sample = series.emplace_back(make_sample(tau, eps, (2 * f - 1) * eps));
    sample.eps_err = f_err * eps;
    sample.f_err = f_err;
  }
  return series;
}

double two_modes(double w) { return (planted * modes()[0](w) + 3000.0 * modes()[1](w)).real(); }
double no_excess(double /*w*/) { return 0; }

TEST(Attractor, MatchesASeparateCode) {
  const auto known =
      nlohmann::json::parse(testing::read_source("tests/data/attractor-values.json"))["attractor"];
  ASSERT_EQ(known.at("w").size(), 12U);
  for (std::size_t i = 0; i < known["w"].size(); ++i) {
    const double w = known["w"][i];
    const Estimate ours = attractor(w);
    EXPECT_NEAR(ours.value, known["attractor"][i], std::min(ours.error, w < 0.4 ? 1 : 1e-10)) << w;
    EXPECT_LT(ours.error, 50 * known["err"][i].get<double>() + 1e-13) << w;
  }
}

TEST(Attractor, JoinsTheGradientSeriesAndIsUnknownEarly) {
  EXPECT_NEAR(attractor(std::nextafter(2, 0)).value, attractor(2).value, attractor(2).error);
  EXPECT_NEAR(attractor(1e9).value * 1e9, 2 / pi, 1e-10);
  for (const double w : {0.199, 0.0, -1.0, missing}) EXPECT_TRUE(std::isnan(attractor(w).value));
}

TEST(Attractor, ServesAsAnOrder) {
  EXPECT_EQ(parse_order(" Attractor"), attractor_order);
  EXPECT_EQ(parse_order("24"), 24);
  for (const char* text : {"25", "-1", "2.5", "all", ""}) {
    EXPECT_TRUE(testing::refuses([&] { parse_order(text); }, "or attractor"));
  }
  const auto excess = [](double w) { return 0.01 * attractor(w).value * std::exp(13 * (0.8 - w)); };
  const Criterion criterion{0.01, attractor_order, Quantity::anisotropy};
  EXPECT_NEAR(thermalization(off_the_attractor(excess), criterion).w.value, 0.8, 1e-9);
}

TEST(Transient, ThePlantedAmplitudeIsFound) {
  const Amplitude found = transient_amplitude(off_the_attractor(two_modes));
  EXPECT_LT(std::abs(found.value - planted), found.error);
  EXPECT_LT(found.error, 1e-5);
}

TEST(Transient, TheErrorCoversWhatTheFitLeavesOut) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int trial = 0; trial < 100; ++trial) {
    // Terms in C^2, a smooth error and noise, of which the series' own error knows nothing.
    const double squared = uniform(random), smooth = 1e-6 * uniform(random);
    const auto excess = [&](double w) {
      return two_modes(w) + squared * square(two_modes(w)) + smooth / w + 1e-7 * uniform(random);
    };
    const Amplitude found = transient_amplitude(off_the_attractor(excess));
    EXPECT_LT(std::abs(found.value - planted), 3 * found.error);
    // These spoil the best window by about 1%.
    EXPECT_LT(found.error, 0.05 * std::abs(planted));
  }
}

TEST(Transient, AnErrorOfTheEvolutionThatRingsIsInTheBar) {
  TimeSeries series = off_the_attractor([](double w) { return 1.01 * two_modes(w); });
  for (Sample& sample : series) {
    sample.f_err = 0.01 * std::abs(planted * modes()[0](sample.w)) / anisotropy_per_f;
  }
  const Amplitude found = transient_amplitude(series);
  EXPECT_NEAR(found.error / std::abs(found.value - planted), 1, 0.05);
}

TEST(Transient, ALatePulseOverrulesAnEarlyWindow) {
  const auto excess = [](double w) { return (w < 1.35 ? 1 : 2) * two_modes(w); };
  const Amplitude found = transient_amplitude(off_the_attractor(excess, 0.61, 2.2, 1e-14));
  EXPECT_LT(std::abs(found.value - 2.0 * planted), found.error);
}

TEST(Transient, WithoutAWindowThereIsNoAmplitude) {
  for (const TimeSeries& series :
       {TimeSeries{}, off_the_attractor(two_modes, 0.61, 1.2), off_the_attractor(no_excess),
        off_the_attractor(two_modes, 1.2, 2.2, 1e-5), off_the_attractor(no_excess, 40, 42),
        off_the_attractor(two_modes, 0.61, 1.5, missing)}) {
    const Amplitude found = transient_amplitude(series);
    EXPECT_TRUE(std::isnan(found.value.real()) && std::isnan(found.error));
  }
}

TEST(SecondOrder, BrsssFollowsTheGradientSeriesThroughSecondOrder) {
  const std::array w{200.0, 400.0};
  const auto beyond_first_order = [&](Model model) {
    const std::vector<double> a = second_order(model, 0.5, 2, w);
    const auto scaled = [&](int i) { return (a[i] - 2 / (pi * w.at(i))) * square(w.at(i)); };
    return 2 * scaled(1) - scaled(0);  // The term in 1/w^3 cancels.
  };
  EXPECT_NEAR(beyond_first_order(Model::brsss), anisotropy_per_f * f_coefficients()[2], 1e-6);
  EXPECT_NEAR(beyond_first_order(Model::mis), 2 * (2 - std::numbers::ln2) / (3 * pi * pi), 1e-6);
}

TEST(SecondOrder, RelaxesAtItsKnownRate) {
  const std::array w{50.5};
  const double gap =
      second_order(Model::mis, 50, 0.0128, w)[0] - second_order(Model::mis, 50, 0.0127, w)[0];
  EXPECT_NEAR(std::log(gap / 1e-4) / 0.5, -3 * pi / (2 - std::numbers::ln2), 0.01);
}

TEST(SecondOrder, IsMissingBeforeItsStartAndOnceWStopsRising) {
  const std::array w{0.6, 0.4, missing, 0.5};
  const std::vector<double> a = second_order(Model::brsss, 0.5, 2, w);
  EXPECT_TRUE(a[0] < 2 && std::isnan(a[1]) && std::isnan(a[2]) && a[3] == 2);
  EXPECT_TRUE(std::isnan(second_order(Model::brsss, 0.5, -11, w)[0]));
  EXPECT_TRUE(std::isnan(second_order(Model::brsss, 0.5, missing, w)[3]));
  EXPECT_TRUE(testing::refuses([&] { second_order(Model::mis, 0, 1, w); }, "positive w"));
}

TEST(PhysicalUnits, AMatchIsReadAsPeopleWriteIt) {
  for (const char* text : {"300MeV@1fm", "0.3 GeV @ 1 fm/c", " 3e2mev@1.0FM "}) {
    EXPECT_NEAR(parse_match(text).w(), 1.52031922, 1e-8) << text;
  }
  for (const char* text : {"300@1", "300MeV", "1fm@300MeV", "MeV@fm", "300keV@1fm", "1MeV@1fm@"}) {
    EXPECT_TRUE(testing::refuses([&] { parse_match(text); }, "like 300MeV@1fm")) << text;
  }
  EXPECT_TRUE(testing::refuses([] { parse_match("-300MeV@-1fm"); }, "positive"));
}

TEST(PhysicalUnits, TheUnitHoldsWithinTheSeriesAndBeyondIt) {
  const TimeSeries series = off_the_attractor(no_excess, 0.61, 1.5, 1e-7, 0.7);
  for (const Match& match : {Match{200, 1}, Match{300, 5}}) {
    const Estimate unit = unit_in_fm(series, match);
    EXPECT_NEAR(unit.value, match.tau_fm * 0.7 / lambda(1, match.w()), 1e-9);
    // At fixed w, the time goes as eps^(-3/8).
    EXPECT_NEAR(unit.relative_error(), 3e-7 / 8, 5e-9);
  }
  EXPECT_FALSE(unit_in_fm(series, {100, 1}).established());
  EXPECT_EQ(why_unmatched(series, {100, 1}),
            "never has w = tau T = 0.5068, since its least is 0.61");
  EXPECT_FALSE(unit_in_fm(off_the_attractor(no_excess, 0.61, 1), {300, 5}).established());
}

TEST(PhysicalUnits, ErrorsIncludeThatOfTheUnit) {
  EXPECT_NEAR(time_in_fm({2, 0.02}, {0.5, 0.01}).relative_error(), 0.03, 1e-15);
  EXPECT_NEAR(temperature_in_MeV({2, 0.02}, {0.5, 0.01}).relative_error(), 0.03, 1e-15);
}

}  // namespace
}  // namespace adsweep::hydro
