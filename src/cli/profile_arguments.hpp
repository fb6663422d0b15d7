#pragma once

#include <optional>

#include "adsweep/adm/lapse.hpp"
#include "adsweep/profile/profile.hpp"
#include "command_line.hpp"

namespace adsweep::cli {

struct ProfileArguments {
  std::string formula;
  bool v_plus = false;
  std::vector<std::string> parameters;  ///< "a=0.5"
  double tau0 = missing;
  double eps0 = missing;
  std::string tau0_flag;  ///< set by add_ray_state, and else empty
  double input_error = missing;
};

/// Declares PROFILE, --v-plus and --param.
void add_profile(Options& options, ProfileArguments& arguments);

/// Declares --tau0, --eps0 and --input-error, for a command that takes any state, 'b = FORMULA'
/// too.
void add_ray_state(Options& options, ProfileArguments& arguments,
                   const std::string& tau0_flag = "--tau0");

/// Parses and checks the profile, and tells the user how it was read.
profile::Definition read_profile(const ProfileArguments& arguments);

/// Throws InputError if a lapse was chosen for a state on a ray.
void check_lapse(const profile::Definition& definition, std::optional<adm::Lapse> lapse);

}  // namespace adsweep::cli
