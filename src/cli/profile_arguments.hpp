#pragma once

#include "adsweep/profile/profile.hpp"
#include "command_line.hpp"

namespace adsweep::cli {

struct ProfileArguments {
  std::string formula;
  bool v_plus = false;
  std::vector<std::string> parameters;  ///< "a=0.5"
  double tau0 = missing;
  double eps0 = missing;
  bool takes_ray_state = false;  ///< set by add_ray_state
};

/// Declares PROFILE, --v-plus and --param.
void add_profile(Options& options, ProfileArguments& arguments);

/// Declares --tau0 and --eps0, for a command that also takes 'b = FORMULA'.
void add_ray_state(Options& options, ProfileArguments& arguments);

/// Parses and checks the profile, and tells the user how it was read.
profile::Definition read_profile(const ProfileArguments& arguments);

}  // namespace adsweep::cli
