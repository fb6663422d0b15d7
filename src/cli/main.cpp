#include <csignal>
#include <iostream>
#include <tuple>

#include "adsweep/spectral/simd.hpp"
#include "commands.hpp"
#include "console.hpp"

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  // A limit on file size then fails the write, like a full disk.
  std::ignore = std::signal(SIGXFSZ, SIG_IGN);
  return adsweep::cli::guarded([&] {
    const char* wanted = std::getenv("ADSWEEP_SIMD");
    if (wanted != nullptr && *wanted != '\0') adsweep::spectral::use_instruction_set(wanted);
    adsweep::cli::CommandLine line;
    for (const auto add : adsweep::cli::all_commands) add(line);
    return line.run(argc, argv);
  });
}
