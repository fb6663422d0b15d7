#pragma once

// Loops marked with this have no dependence between iterations. The compiler vectorizes them once
// for each of Highway's targets, and Highway picks among those at run time.
#if defined(__clang__)
#define ADSWEEP_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define ADSWEEP_INDEPENDENT _Pragma("GCC ivdep")
#endif

#include <string>
#include <vector>

namespace adsweep::spectral {

/// The instruction sets that both this build and this CPU have, best first. The last is "scalar".
std::vector<std::string> instruction_sets();

/// The name of the instruction set in use.
std::string instruction_set();

/// Uses the named set from now on, in the whole process. Throws InputError if it is not available.
void use_instruction_set(const std::string& name);

}  // namespace adsweep::spectral
