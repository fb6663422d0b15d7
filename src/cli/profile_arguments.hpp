#pragma once

#include "adsweep/profile/profile.hpp"
#include "command_line.hpp"

namespace adsweep::cli {

struct ProfileArguments {
  std::string formula;
  bool v_plus = false;
  std::vector<std::string> parameters;  ///< "a=0.5"
};

/// PROFILE, --v-plus and --param.
void add_profile(Options& options, ProfileArguments& arguments);

/// Parses and checks the profile, and tells the user how it was read.
profile::Definition read_profile(const ProfileArguments& arguments);

}  // namespace adsweep::cli
