#include <iostream>

#include "cli/commands.hpp"
#include "cli/resources.hpp"

namespace adsweep::cli {
namespace {

int examples() {
  std::cout << resource("sweeps").string() << '\n';
  return success;
}

}  // namespace

void add_examples(CommandLine& line) {
  line.add_command("examples", "Print the folder that holds the example sweeps",
                   "adsweep run \"$(adsweep examples)/table1.json\" -o results/table1", examples);
}

}  // namespace adsweep::cli
