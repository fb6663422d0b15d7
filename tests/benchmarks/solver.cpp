// The cost of the solver, in floors: three complex FFTW transforms of length 2n.

#include <benchmark/benchmark.h>
#include <fftw3.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>

#include "adsweep/base/files.hpp"
#include "adsweep/base/numerics.hpp"
#include "adsweep/characteristic/affine.hpp"
#include "adsweep/hydro/transient.hpp"
#include "adsweep/spectral/simd.hpp"
#include "adsweep/sweep/sweep.hpp"
#include "adsweep/tuning/run.hpp"
#include "baseline.hpp"

namespace adsweep::benchmarks {
namespace {

constexpr tuning::Goal goal{.w = 1.5};

/// Row 23 just inside its horizon.
adm::Setup setup_for(benchmark::IterationCount intervals) {
  return {.u0 = 0.198623, .intervals = static_cast<int>(intervals), .crowding = 11};
}

const profile::Profile& row_23() {
  static const profile::Profile profile("cosh(x)");
  return profile;
}

void floor(benchmark::State& state) {
  const int length = 2 * static_cast<int>(state.range());
  spectral::Fields data(2, 2 * length);
  const std::unique_ptr<fftw_plan_s, decltype(&fftw_destroy_plan)> plan(
      fftw_plan_dft_1d(length, reinterpret_cast<fftw_complex*>(data[0]),
                       reinterpret_cast<fftw_complex*>(data[1]), FFTW_FORWARD, FFTW_ESTIMATE),
      fftw_destroy_plan);
  std::fill_n(data[0], 2 * length, 0.5);
  while (state.KeepRunning()) {
    for (int i = 0; i < 3; ++i) fftw_execute(plan.get());
  }
}

void right_hand_side(benchmark::State& state) {
  adm::Evolution evolution(row_23(), setup_for(state.range()));
  adm::System system(evolution.grid(), adm::Lapse::fourth,
                     adm::initial_data(row_23(), evolution.grid(), 0));
  for (int i = 0; i < 30; ++i) evolution.step();
  spectral::Fields rates = evolution.state();
  while (state.KeepRunning()) system.evaluate(evolution.time(), evolution.state(), rates[0]);
}

/// The right-hand side of the characteristic equations, on a grid with state.range() points.
void ray_equations(benchmark::State& state) {
  const int points = static_cast<int>(state.range());
  constexpr double depth = 0.35;
  const characteristic::AffineData affine(
      0.3, 1, [](double z) { return 12 * std::cos(5 * z) - 10 * z; }, depth, points);
  const spectral::Fields ray = pack(affine.data(depth, points));
  characteristic::System system(points);
  spectral::Fields rates = ray;
  while (state.KeepRunning()) system.evaluate(0.3, ray, rates[0]);
}

void evolution(benchmark::State& state) {
  hydro::TimeSeries samples;
  while (state.KeepRunning())
    samples = run_evolution(row_23(), setup_for(state.range()), goal).samples;
  const auto finer =
      tuning::run_evolution(row_23(), setup_for(3 * state.range() / 2), {.w = 1.6}).samples;
  const auto tau = column(finer, &hydro::Sample::tau);
  const auto eps = column(finer, &hydro::Sample::eps);
  double error = 0;
  for (const hydro::Sample& sample : samples) {
    if (sample.w > goal.w) break;
    error = std::max(error, std::abs(sample.eps / interpolate(tau, eps, sample.tau) - 1));
  }
  state.SetLabel(fmt::format("to w = {:.2f}; eps is within {:.0e} of a finer grid's",
                             samples.back().w, error));
}

void baseline(benchmark::State& state) {
  const tuning::Run ours = run_evolution(row_23(), setup_for(state.range()), goal);
  const adm::Evolution start(row_23(), ours.setup);
  BaselineRun run;
  while (state.KeepRunning()) run = run_baseline(start, ours.spacetime.times().back());
  state.SetLabel(fmt::format("{} evaluations to our {:.0f}; its last tau differs by {:.0e}",
                             run.evaluations, ours.work / (ours.setup.intervals + 1),
                             std::abs(run.proper_time / ours.samples.back().tau - 1)));
}

void tuned_row(benchmark::State& state) {
  while (state.KeepRunning()) {
    if (tuning::tune(profile::Profile("cosh(x)")).row.status() != tuning::Status::ok) {
      state.SkipWithError("the row is not ok");
    }
  }
}

/// The part of that row which is the fit of its transient.
void transient(benchmark::State& state) {
  const hydro::TimeSeries series = tuning::tune(profile::Profile("cosh(x)")).series;
  while (state.KeepRunning()) benchmark::DoNotOptimize(hydro::transient_amplitude(series));
}

void table(benchmark::State& state) {
  const Path path = SOURCE_DIR "/sweeps/table1.json";
  const auto sweep = sweep::parse_sweep(read_input(path, sweep::largest_sweep_file), path).sweep;
  while (state.KeepRunning()) {
    for (std::size_t i = 0; i < sweep.size(); ++i) {
      if (perform(sweep.task(i)).row.status() != tuning::Status::ok) {
        state.SkipWithError("a row is not ok");
      }
    }
  }
}

/// Prints the quickest of each benchmark's repetitions, and then the ratios.
class Reporter : public benchmark::ConsoleReporter {
 public:
  Reporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name != "min" && !run.error_occurred) continue;
      ConsoleReporter::ReportRuns({run});
      times_[{run.run_name.function_name, run.run_name.args}] = run.GetAdjustedCPUTime();
    }
  }

  void Finalize() override {
    fmt::print("\ninstruction set: {}\n", spectral::instruction_set());
    for (const auto& [key, time] : times_) {
      const auto& [name, n] = key;
      const auto floor = times_.find({"floor", name == "right_hand_side" ? n : "256"});
      if (name == "floor" || floor == times_.end()) continue;
      fmt::print("{:16} {:>5} {:12.2f} floors", name, n, time / floor->second);
      const auto ours = times_.find({"evolution", n});
      if (name == "baseline" && ours != times_.end())
        fmt::print(", {:.0f} times ours", time / ours->second);
      fmt::print("\n");
    }
  }

 private:
  std::map<std::pair<std::string, std::string>, double> times_;
};

/// The quickest of many short repetitions is the least disturbed by other work on the machine.
template <int count>
void repeat(benchmark::internal::Benchmark* benchmark) {
  benchmark->Repetitions(count)->MinTime(0.002)->Unit(benchmark::kMicrosecond);
  benchmark->ComputeStatistics("min", [](const std::vector<double>& times) {
    return *std::min_element(times.begin(), times.end());
  });
}

BENCHMARK(floor)->RangeMultiplier(2)->Range(64, 1024)->Apply(repeat<200>);
BENCHMARK(right_hand_side)->RangeMultiplier(2)->Range(64, 1024)->Apply(repeat<200>);
BENCHMARK(ray_equations)->Arg(32)->Arg(48)->Arg(64)->Arg(96)->Arg(256)->Apply(repeat<200>);
BENCHMARK(evolution)->Arg(96)->Arg(256)->Apply(repeat<9>);
BENCHMARK(baseline)->Arg(96)->Arg(256)->Apply(repeat<9>);
BENCHMARK(tuned_row)->Apply(repeat<9>);
BENCHMARK(transient)->Apply(repeat<9>);
BENCHMARK(table)->Apply(repeat<9>);

}  // namespace
}  // namespace adsweep::benchmarks

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  adsweep::benchmarks::Reporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
}
