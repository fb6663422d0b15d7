#pragma once

/// Computing without the GIL, in a way that ends at Ctrl-C and when the interpreter does.

#include <pybind11/pybind11.h>

#include <stdexcept>

#include "adsweep/tuning/settings.hpp"

namespace adsweep::python {

namespace py = pybind11;

/// Ends a computation in another thread than the main one.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("the computation was stopped by Ctrl-C") {}
};

/// Called once, when the module is imported.
void prepare_interrupts();

/// Lets go of the GIL for as long as it lives.
class Computation {
 public:
  Computation();
  ~Computation();
  Computation(const Computation&) = delete;
  Computation& operator=(const Computation&) = delete;

  /// Throws if the computation is to end. The main thread also runs Python's signal handlers.
  void poll();

 private:
  double start_;  ///< in seconds
  double next_check_;
  bool is_main_;
  PyThreadState* thread_ = nullptr;
};

/// Runs compute(poll) while other Python threads go on.
auto without_gil(const auto& compute) {
  Computation computation;
  return compute(tuning::Poll([&] { computation.poll(); }));
}

}  // namespace adsweep::python
