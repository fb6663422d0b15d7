#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <gtest/gtest.h>
#include <algorithm>

#include "adsweep/adm/observables.hpp"
#include "adsweep/spectral/simd.hpp"

namespace adsweep::adm {
namespace {

constexpr std::array lapses{Lapse::first, Lapse::second, Lapse::third, Lapse::fourth};
const char* const row_14 = "1 + x^2/(2*(1 + x^2))";

void advance(Evolution& evolution, int steps) {
  for (int i = 0; i < steps; ++i) evolution.step();
}

TEST(Stepper, IsOfEighthOrder) {
  const auto error = [](int steps) {
    spectral::Fields y(1, 1);
    y[0][0] = 1;
    Stepper stepper([](double t, const spectral::Fields& now,
                       double* rate) { rate[0] = -2 * t * square(now[0][0]); },
                    y);
    stepper.start(0, y);
    for (int i = 0; i < steps; ++i) stepper.step(2.0 * i / steps, 2.0 / steps, y);
    return std::abs(y[0][0] - 0.2);
  };
  EXPECT_GT(error(4) / error(8), 200);
  EXPECT_LT(error(16), 1e-12);
}

TEST(Evolution, AgreesWithTheEighthOrderMethodOfGsl) {
  const profile::Profile profile(row_14);
  Evolution evolution(profile, {0.8, Lapse::fourth, 64, 2});
  struct Twin {
    System system;
    spectral::Fields state, rates;
  } twin{{evolution.grid(), Lapse::fourth, initial_data(profile, evolution.grid(), 0)},
         evolution.state(),
         evolution.state()};
  const auto equations = [](double t, const double* y, double* rates, void* context) {
    auto& own = *static_cast<Twin*>(context);
    std::copy_n(y, own.state.size(), own.state[0]);
    own.system.evaluate(t, own.state, own.rates[0]);
    std::copy_n(own.rates[0], own.state.size(), rates);
    return static_cast<int>(GSL_SUCCESS);
  };
  spectral::Fields y = evolution.state();
  double t = evolution.time();
  advance(evolution, 30);

  const gsl_odeiv2_system system{equations, nullptr, static_cast<std::size_t>(y.size()), &twin};
  const std::unique_ptr<gsl_odeiv2_driver, decltype(&gsl_odeiv2_driver_free)> driver(
      gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, t / 10, 1e-11, 1e-11),
      gsl_odeiv2_driver_free);
  ASSERT_EQ(gsl_odeiv2_driver_apply(driver.get(), &t, evolution.time(), y[0]), GSL_SUCCESS);
  ASSERT_GT(t, 0.4);
  for (int i = 0; i < l * y.stride(); ++i) EXPECT_NEAR(y[0][i], evolution.state()[0][i], 1e-7);
}

TEST(Evolution, ConstraintsConvergeForEveryLapse) {
  for (const Lapse lapse : lapses) {
    const auto violation = [&](int intervals) {
      Evolution evolution(profile::Profile(row_14), {0.75, lapse, intervals, 2});
      while (evolution.time() < 0.3) evolution.step();
      const Constraints constraints = Observer(evolution).constraints();
      return std::max(constraints.hamiltonian, constraints.momentum);
    };
    EXPECT_LT(violation(80), 1e-7) << static_cast<int>(lapse);
    EXPECT_GT(violation(32), 1e3 * violation(80)) << static_cast<int>(lapse);
  }
}

TEST(Evolution, BothReadingsOfTheStressTensorAgree) {
  Evolution evolution(profile::Profile(row_14), {0.75, Lapse::fourth, 128, 3});
  while (evolution.time() < 0.5) evolution.step();
  const StressTensor boundary = boundary_stress_tensor(evolution);
  const StressTensor bulk = Observer(evolution).bulk_stress_tensor();
  EXPECT_NEAR(bulk.energy_density / boundary.energy_density, 1, 1e-5);
  EXPECT_NEAR(bulk.transverse_pressure / boundary.transverse_pressure, 1, 1e-5);
}

TEST(Evolution, AQuickRampSavesSteps) {
  const auto steps_to_a_third = [](double ramp_factor) {
    Evolution evolution(profile::Profile(row_14), {0.75, Lapse::fourth, 64, 2, 0, 1, ramp_factor});
    int steps = 0;
    for (; evolution.time() < 1.0 / 3; ++steps) evolution.step();
    return steps;
  };
  EXPECT_LE(steps_to_a_third(2), steps_to_a_third(1) - 7);
  EXPECT_THROW(steps_to_a_third(0), InputError);
  EXPECT_THROW(steps_to_a_third(3), InputError);
}

TEST(Evolution, EveryInstructionSetMatchesTheScalarPath) {
  for (const Lapse lapse : lapses) {
    const auto state_on = [&](const std::string& set) {
      spectral::use_instruction_set(set);
      Evolution evolution(profile::Profile(row_14), {0.75, lapse, 60, 2});
      advance(evolution, 25);
      return evolution.state();
    };
    const spectral::Fields scalar = state_on("scalar");
    for (const std::string& set : spectral::instruction_sets()) {
      const spectral::Fields state = state_on(set);
      EXPECT_EQ(spectral::instruction_set(), set);
      for (int i = 0; i < l * state.stride(); ++i)
        ASSERT_NEAR(state[0][i], scalar[0][i], 1e-11) << set;
    }
  }
  spectral::use_instruction_set(spectral::instruction_sets().front());
}

}  // namespace
}  // namespace adsweep::adm
