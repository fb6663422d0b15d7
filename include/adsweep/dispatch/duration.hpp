#pragma once

#include <string>
#include <string_view>

namespace adsweep::dispatch {

/// Seconds from "90s", "5m", "1h30m", "2d", or SLURM's "MM:SS", "HH:MM:SS" and "D-HH[:MM[:SS]]".
/// A bare number counts `bare_unit` seconds. Throws InputError.
double parse_duration(std::string_view text, double bare_unit);

/// "42 s", "5 min" or "3.5 h".
std::string describe_duration(double seconds);

}  // namespace adsweep::dispatch
