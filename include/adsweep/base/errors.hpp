#pragma once

#include <stdexcept>

namespace adsweep {

/// The user's input is at fault. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Storage, MPI or SLURM failed.
class SystemError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace adsweep
