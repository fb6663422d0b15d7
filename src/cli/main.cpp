#include <iostream>

#include "adsweep/spectral/simd.hpp"
#include "commands.hpp"
#include "console.hpp"

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  return adsweep::cli::guarded([&] {
    const char* wanted = std::getenv("ADSWEEP_SIMD");
    if (wanted != nullptr && *wanted != '\0') adsweep::spectral::use_instruction_set(wanted);
    return adsweep::cli::run_command_line(argc, argv);
  });
}
