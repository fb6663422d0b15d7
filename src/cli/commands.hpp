#pragma once

#include <array>

#include "command_line.hpp"
#include "console.hpp"

namespace adsweep::cli {

// Each is defined in the file of its name in commands/.
void add_tune(CommandLine& line);
void add_evolve(CommandLine& line);
void add_early(CommandLine& line);
void add_fit(CommandLine& line);
void add_hydro(CommandLine& line);
void add_slice(CommandLine& line);
void add_metric(CommandLine& line);
void add_probe(CommandLine& line);
void add_spacetime(CommandLine& line);
void add_check(CommandLine& line);
void add_run(CommandLine& line);
void add_submit(CommandLine& line);
void add_job(CommandLine& line);
void add_merge(CommandLine& line);
void add_compact(CommandLine& line);
void add_examples(CommandLine& line);
void add_status(CommandLine& line);
void add_table(CommandLine& line);
void add_series(CommandLine& line);
void add_report(CommandLine& line);

/// In the order of the help.
inline constexpr std::array all_commands{
    add_tune,    add_evolve,    add_early,  add_fit,   add_hydro,  add_slice,  add_metric,
    add_probe,   add_spacetime, add_check,  add_run,   add_submit, add_job,    add_merge,
    add_compact, add_examples,  add_status, add_table, add_series, add_report,
};

}  // namespace adsweep::cli
