#include "interrupt.hpp"

#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

namespace adsweep::python {
namespace {

/// In seconds. Checking for signals needs the GIL. At this interval the checks do not slow other
/// threads, and Ctrl-C still feels immediate.
constexpr double check_interval = 0.1;
/// Other threads stop this long after Ctrl-C. By then the main thread has cancelled what a pool
/// still had to do, so that they do not start on the next task.
constexpr double time_to_cancel = 0.2;
/// The end of the process waits this long at most for the threads to reach their next poll.
constexpr double longest_wait_at_exit = 3;

std::atomic<double> stop_time = 0;  ///< computations that began before it end at that time
std::atomic<bool> is_exiting = false;
std::atomic<int> computations = 0;
std::atomic<void (*)(int)> pythons_handler = nullptr;
/// Python's _signal module, whose functions run no bytecode and so never let go of the GIL.
py::handle signal_module;

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void note_ctrl_c(int signal) {
  stop_time = seconds_now() + time_to_cancel;
  pythons_handler.load()(signal);
}

/// Python tells only its main thread of a signal, so note_ctrl_c goes in front of its handler. A
/// script that ignores Ctrl-C, or has its own answer to it, is left alone.
void listen_for_ctrl_c() {
  if (!signal_module.attr("getsignal")(SIGINT).is(signal_module.attr("default_int_handler")))
    return;
  struct sigaction action {};
  sigaction(SIGINT, nullptr, &action);
  const auto handler = action.sa_handler;
  if ((action.sa_flags & SA_SIGINFO) != 0 || handler == SIG_DFL || handler == SIG_IGN) return;
  if (pythons_handler == nullptr) pythons_handler = handler;
  if (handler != pythons_handler) return;
  action.sa_handler = note_ctrl_c;
  sigaction(SIGINT, &action, nullptr);
}

/// Runs before the library's static data are destroyed, which a daemon thread may be reading.
void stop_computations() {
  is_exiting = true;
  const double end = seconds_now() + longest_wait_at_exit;
  while (computations > 0 && seconds_now() < end) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

/// Once the interpreter is ending, it ends any other thread that asks for the GIL by unwinding its
/// stack, which aborts the process (pybind11 issue 2215). Such a thread sleeps here instead.
void take_gil(PyThreadState* thread) {
  struct SleepUnlessDone {
    bool done = false;
    ~SleepUnlessDone() {
      while (!done) pause();
    }
  } guard;
  if (is_exiting) return;
  PyEval_RestoreThread(thread);
  guard.done = true;
}

}  // namespace

void prepare_interrupts() {
  signal_module = py::module_::import("_signal").release();
  Py_AtExit(stop_computations);
}

Computation::Computation()
    : start_(seconds_now()),
      next_check_(start_ + check_interval),
      is_main_(syscall(SYS_gettid) == getpid()) {
  if (!is_main_) listen_for_ctrl_c();
  ++computations;
  thread_ = PyEval_SaveThread();
}

Computation::~Computation() {
  --computations;
  take_gil(thread_);
}

void Computation::poll() {
  if (!is_main_) {
    if (is_exiting || (start_ < stop_time && stop_time <= seconds_now())) throw Interrupted();
  } else if (seconds_now() >= next_check_) {
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    next_check_ = seconds_now() + check_interval;
  }
}

}  // namespace adsweep::python
