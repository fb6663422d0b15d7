#include <iostream>

#include "adsweep/spectral/simd.hpp"
#include "commands.hpp"
#include "console.hpp"

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  return adsweep::cli::guarded([&] {
    const char* wanted = std::getenv("ADSWEEP_SIMD");
    if (wanted != nullptr && *wanted != '\0') adsweep::spectral::use_instruction_set(wanted);
    adsweep::cli::CommandLine line;
    for (const auto add : adsweep::cli::all_commands) add(line);
    return line.run(argc, argv);
  });
}
