#include "adsweep/parallel/team.hpp"

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

namespace adsweep::parallel {
namespace {

/// Starts a non-blocking call and waits for it.
void complete(const std::function<void(MPI_Request*)>& start) {
  MPI_Request request = MPI_REQUEST_NULL;
  start(&request);
  wait_until([&] {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  });
}

}  // namespace

void wait_until(const std::function<bool()>& ready) {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  while (!ready()) {
    const auto waited = std::chrono::steady_clock::now() - start;
    if (waited < 50us) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited, 2ms));
    }
  }
}

Team::Team() {
  int started = 0;
  MPI_Initialized(&started);
  has_mpi_ = started != 0;
  if (!has_mpi_) return;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

Team Team::alone() {
  Team team;
  team.rank_ = 0;
  team.size_ = 1;
  team.has_mpi_ = false;
  return team;
}

std::string Team::scatter(std::vector<std::string> parts) const {
  if (size_ == 1) return std::move(parts.at(0));
  std::vector<int> lengths, starts;
  std::string all;
  parts.resize(leads() ? size_ : 0);
  for (std::string& part : parts) {
    starts.push_back(static_cast<int>(all.size()));
    lengths.push_back(static_cast<int>(part.size()));
    all += std::exchange(part, {});
  }
  int length = 0;
  complete([&](MPI_Request* request) {
    MPI_Iscatter(lengths.data(), 1, MPI_INT, &length, 1, MPI_INT, 0, MPI_COMM_WORLD, request);
  });
  std::string own(length, '\0');
  MPI_Scatterv(all.data(), lengths.data(), starts.data(), MPI_BYTE, own.data(), length, MPI_BYTE, 0,
               MPI_COMM_WORLD);
  return own;
}

std::string Team::broadcast(std::string bytes, int root) const {
  if (size_ == 1) return bytes;
  int length = static_cast<int>(bytes.size());
  complete([&](MPI_Request* request) {
    MPI_Ibcast(&length, 1, MPI_INT, root, MPI_COMM_WORLD, request);
  });
  bytes.resize(length);
  MPI_Bcast(bytes.data(), length, MPI_BYTE, root, MPI_COMM_WORLD);
  return bytes;
}

std::vector<std::string> Team::gather(const std::string& bytes) const {
  if (size_ == 1) return {bytes};
  const int length = static_cast<int>(bytes.size());
  std::vector<int> lengths(size_);
  complete([&](MPI_Request* request) {
    MPI_Iallgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, MPI_COMM_WORLD, request);
  });
  std::vector<int> starts{0};
  for (const int each : lengths) starts.push_back(starts.back() + each);
  std::string all(starts.back(), '\0');
  MPI_Allgatherv(bytes.data(), length, MPI_BYTE, all.data(), lengths.data(), starts.data(),
                 MPI_BYTE, MPI_COMM_WORLD);
  std::vector<std::string> parts(size_);
  for (int i = 0; i < size_; ++i) parts[i] = all.substr(starts[i], lengths[i]);
  return parts;
}

void Team::together(const std::function<void()>& step) const {
  enum Kind : char { input = 'i', system = 's', stopped = 'x' };
  std::string failure;
  try {
    step();
  } catch (const InputError& error) {
    failure.append(1, input).append(error.what());
  } catch (const Stopped&) {
    failure.append(1, stopped);
  } catch (const std::exception& error) {
    failure.append(1, system).append(error.what());
  } catch (...) {
    failure.append(1, system).append("a callback threw something that is no std::exception");
  }
  int first = failure.empty() ? size_ : rank_;
  if (size_ > 1) {
    complete([&](MPI_Request* request) {
      MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, request);
    });
  }
  if (first == size_) return;
  failure = broadcast(failure, first);
  if (failure[0] == stopped) throw Stopped();
  if (failure[0] == input) throw InputError(failure.substr(1));
  throw SystemError(failure.substr(1));
}

}  // namespace adsweep::parallel
