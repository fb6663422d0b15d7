#pragma once

#include "adsweep/sweep/sweep.hpp"
#include "value_reader.hpp"

namespace adsweep::sweep {

/// Reads one entry of "profiles", and adds to `notices` what the user should know about it.
Family read_family(const Document& document, const Value& entry, std::vector<std::string>& notices);

}  // namespace adsweep::sweep
