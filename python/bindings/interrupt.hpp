#pragma once

#include <pybind11/pybind11.h>

#include <chrono>

#include "adsweep/tuning/settings.hpp"

namespace adsweep::python {

namespace py = pybind11;

/// A poll that runs Python's signal handlers, and so throws at Ctrl-C. Only the main thread gets
/// signals, so on any other it does nothing.
inline tuning::Poll signal_poll() {
  using Clock = std::chrono::steady_clock;
  // Checking for signals needs the GIL. At this interval the checks do not slow other threads, and
  // Ctrl-C still feels immediate.
  static constexpr auto interval = std::chrono::milliseconds(100);
  const py::module_ threading = py::module_::import("threading");
  if (!threading.attr("current_thread")().is(threading.attr("main_thread")())) return [] {};
  return [next = Clock::now() + interval]() mutable {
    if (Clock::now() < next) return;
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    next = Clock::now() + interval;
  };
}

/// Runs compute(poll) while other Python threads go on.
auto without_gil(const auto& compute) {
  const tuning::Poll poll = signal_poll();
  const py::gil_scoped_release released;
  return compute(poll);
}

}  // namespace adsweep::python
