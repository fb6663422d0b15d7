#pragma once

#include <functional>
#include <string>
#include <vector>

#include "adsweep/adm/evolution.hpp"
#include "adsweep/dispatch/run.hpp"
#include "adsweep/dispatch/submit.hpp"
#include "adsweep/store/formats.hpp"
#include "adsweep/tuning/evolve.hpp"

namespace adsweep::cli {

enum ExitCode {
  success = 0,
  not_all_ok = 1,
  bad_input = 2,
  system_failure = 3,
  stopped_early = 75
};

struct ProfileArguments {
  std::string formula;
  bool v_plus = false;
  std::vector<std::string> parameters;  ///< "a=0.5"
};

struct RowStyle {
  std::string name;  ///< the formula, if empty
  store::Format format = store::Format::text;
  int digits = 0;
};

struct TableArguments {
  std::vector<std::string> sources, columns, conditions, sort_keys;
  std::string reference;
  double reference_tolerance = store::default_comparison_tolerance;
  hydro::Criterion criterion;
};

// One profile.
int tune(const ProfileArguments& arguments, const tuning::Options& options, const RowStyle& style);
int evolve(const ProfileArguments& arguments, const tuning::EvolveOptions& options);
int early(const ProfileArguments& arguments, int terms, store::Format format);
int spacetime(const ProfileArguments& arguments, const adm::Setup& setup);

// A sweep.
int check(const Path& sweep_file, store::Format format);
int run(const dispatch::RunOptions& options);
int merge(const Path& folder);
int submit(dispatch::Submission submission, bool dry_run);
int examples();

// Results.
int status(const Path& source, store::Format format);
int table(const TableArguments& arguments, store::Format format, int digits);
int series(const Path& source, const std::string& task);
int report(const Path& source, const std::vector<std::string>& tasks, int pages);

/// Parses the command line, and runs the command.
int run_command_line(int argc, char** argv);

}  // namespace adsweep::cli
