#pragma once

#include "adsweep/sweep/sweep.hpp"
#include "value_reader.hpp"

namespace adsweep::sweep {

/// Reads one entry of "profiles", and adds to `notices` what the user should know about it.
Family read_family(const Document& document, const Value& entry, std::vector<std::string>& notices);

/// Reads a number, a list, a range or a distribution.
Parameter read_parameter(const Document& document, const Value& value);

/// Every value of a list or a range.
std::vector<double> values_of(const Parameter& parameter);

}  // namespace adsweep::sweep
