#pragma once

#include <string>
#include <vector>

namespace adsweep::dispatch {

struct Finished {
  int status = 0;  ///< the exit code; 127 if the program could not be started
  std::string out, err;
};

/// Runs a program from the PATH, with no shell, and captures what it prints unless `capture` is
/// off.
Finished run_program(const std::vector<std::string>& arguments, bool capture = true);

/// Quotes the text so that a shell reads it as one word, whatever it holds.
std::string shell_quote(const std::string& word);

}  // namespace adsweep::dispatch
