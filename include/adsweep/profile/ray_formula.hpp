#pragma once

#include "adsweep/profile/profile.hpp"

namespace adsweep::profile {

/// The ray of a state, as numbers or as formulas in the parameters. "" is one that is not given.
struct RayText {
  std::string tau0;
  std::string eps0;  ///< it may use tau0
};

/// The text of a ray whose tau0 and eps0 are numbers, or missing.
RayText ray_text(double tau0, double eps0);

/// As define(), but a formula for b may use the names tau0 and eps0 even if no parameter has them.
/// The ray's text takes their place, so the formula as read stands on its own.
Definition define_with_ray(std::string_view text, const std::vector<std::string>& names,
                           std::vector<double> values, Kind kind, const RayText& ray);

}  // namespace adsweep::profile
