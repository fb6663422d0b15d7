#pragma once

#include <functional>
#include <string>
#include <vector>

#include "adsweep/base/errors.hpp"

namespace adsweep::parallel {

/// The run was asked to stop. What is stored is whole, and running again goes on from there.
class Stopped : public std::runtime_error {
 public:
  Stopped() : std::runtime_error("stopped") {}
};

/// The ranks of MPI_COMM_WORLD, or this process alone if MPI was not started. Every call is
/// collective, and sleeps rather than spins while it waits for other ranks.
class Team {
 public:
  Team();
  /// This process alone, which makes no MPI call even if MPI was started.
  static Team alone();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool leads() const { return rank_ == 0; }
  [[nodiscard]] bool has_mpi() const { return has_mpi_; }

  /// Returns, on every rank, the bytes that the rank `root` gives.
  [[nodiscard]] std::string broadcast(std::string bytes, int root = 0) const;
  /// Rank 0 gives one part for each rank. Returns this rank's part.
  [[nodiscard]] std::string scatter(std::vector<std::string> parts) const;
  /// Returns, on every rank, the bytes of all ranks in their order.
  [[nodiscard]] std::vector<std::string> gather(const std::string& bytes) const;

  /// Runs `step` on every rank. If it throws on any, all throw the first such rank's error, as an
  /// InputError, a SystemError or Stopped. No rank is thus left waiting for one that gave up.
  void together(const std::function<void()>& step) const;

 private:
  int rank_ = 0;
  int size_ = 1;
  bool has_mpi_ = false;
};

/// Calls `ready` until it returns true: spinning at first, then sleeping up to 2 ms between calls.
/// A blocking MPI call would burn a core.
void wait_until(const std::function<bool()>& ready);

template <class T>
std::string to_bytes(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

template <class T>
std::vector<T> from_bytes(const std::string& bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  bytes.copy(reinterpret_cast<char*>(values.data()), bytes.size());
  return values;
}

}  // namespace adsweep::parallel
