// The stage "explore", the cutoff of a short run, and the choice of its ray.

#include "support/support.hpp"
#include "tuning/search/hand_over.hpp"
#include "tuning/search/stages.hpp"

namespace adsweep::tuning {
namespace {

/// A separate code finds these event horizons.
constexpr double horizon_of_cosh = 0.19862261877754;
constexpr double horizon_of_dip = 0.19951813912892;

struct Search {
  profile::Profile profile;
  TrialRunner runner{{}, {}};
  Layout layout{profile, adm::Lapse::fourth, {}};

  explicit Search(std::string_view text) : profile(text) {}
};

TEST(Explore, BracketsTheHorizonFromAnyGuess) {
  for (const double factor : {0.05, 0.9, 1.0, 1.3, 4.0}) {
    SCOPED_TRACE(factor);
    Search search("cosh(x)");
    Survey survey =
        explore(search.runner, search.layout, {Guess::Kind::absolute, factor * horizon_of_cosh});
    const Bracket found = survey.bracket;
    EXPECT_LT(found.outside, horizon_of_cosh);
    EXPECT_GT(found.inside, horizon_of_cosh * (1 - 1e-5));
    EXPECT_LT(found.inside, horizon_of_cosh * 1.01);
    EXPECT_LT(search.runner.trials().size(), 10U);

    produce(search.runner, search.layout, survey);
    EXPECT_NEAR(survey.bracket.inside / horizon_of_cosh, 1, 1e-4);
    EXPECT_NEAR(search.runner.trials().back().u0 / horizon_of_cosh, 1.003, 1e-3);
  }
}

TEST(Explore, FindsAHorizonFarBelowTheFeffermanGrahamPoint) {
  Search search("1 + x^2*exp(-4*x)/2");
  const Survey survey = explore(search.runner, search.layout, {});
  EXPECT_NEAR(survey.bracket.inside / search.profile.u0_fg(), 0.4, 0.05);
}

TEST(Explore, SaysWhenTheBoundaryHasSeenAllThereIs) {
  Search search("1 + x^2/2 - x^3/6");
  const Survey survey = explore(search.runner, search.layout, {});
  EXPECT_TRUE(survey.saw_everything);
  EXPECT_FALSE(survey.bracket.found());
}

TEST(TrappingRuns, MoveAMarginThatIsTooSmallOrTooLargeAndKeepIt) {
  for (const double margin : {0.004, 0.25}) {
    SCOPED_TRACE(margin);
    Search search("exp(x^2/2 - 2*x^3)");
    TrappingRuns runs(search.runner, search.layout, "continue", horizon_of_dip, margin);
    ASSERT_TRUE(runs.run(resolution_at(3), 0.05, 0.05));
    const std::size_t first = search.runner.trials().size();
    EXPECT_GT(first, 1U);
    EXPECT_TRUE(runs.run(resolution_at(4), 0.05, 0.05));
    EXPECT_EQ(search.runner.trials().size(), first + 1);
  }
}

TEST(ChooseRay, EachLevelFitsTheThinPulseOfADipToItsOwnMisfit) {
  Search search("exp(x^2/2 - 2*x^3)");
  TrappingRuns runs(search.runner, search.layout, "continue", horizon_of_dip, 0.04);
  const double departure = departure_of_ray(horizon_of_dip, infinity, resolution_at(3));
  const auto trial = runs.run(resolution_at(3), departure, departure);
  ASSERT_TRUE(trial);
  std::size_t last_points = 0;
  for (const double level : {-2, 0, 2}) {
    const Resolution resolution = resolution_at(level);
    const auto choice = trial ? choose_ray(*trial, departure, 0, resolution) : std::nullopt;
    if (!choice) FAIL() << level;
    EXPECT_LT(choice->misfit, 1.5 * resolution.misfit);
    EXPECT_GT(choice->misfit, resolution.misfit / 10);
    EXPECT_EQ(choice->data.rho.size(), choice->data.g.size());
    EXPECT_GT(choice->data.g.size(), last_points);
    last_points = choice->data.g.size();
  }
}

TEST(ChooseRay, ARayThatIsNotTrappedIsNotHandedOver) {
  const tuning::Run run = run_evolution(profile::Profile("cosh(x)"),
                                        {0.8 * horizon_of_cosh, adm::Lapse::fourth, 64, 2.5}, {});
  EXPECT_FALSE(choose_ray(run, 0.05, 0, resolution_at(0)));
}

TEST(ChooseRay, TheRayLeavesWellBeforeTheFirstOneThatIsRead) {
  EXPECT_LT(departure_of_ray(1, 0.01, resolution_at(0)), 0.005);
  EXPECT_EQ(departure_of_ray(1, 10, resolution_at(0)), departure_of_ray(1, 20, resolution_at(0)));
}

}  // namespace
}  // namespace adsweep::tuning
