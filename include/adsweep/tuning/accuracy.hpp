#pragma once

#include <string>

#include "adsweep/tuning/result.hpp"

namespace adsweep::tuning {

/// The verdict on a slice or a metric. Its status is ok if `error` meets the tolerance, and
/// imprecise if it does not. With any other status there are no values.
struct Accuracy {
  Cause cause = Cause::none;
  std::string message;
  /// The largest estimated error of a value, as a share of its natural size. docs/bulk.md lists
  /// those sizes.
  double error = missing;

  [[nodiscard]] Status status() const { return info_of(cause).status; }
  [[nodiscard]] bool has_values() const {
    return status() == Status::ok || status() == Status::imprecise;
  }
};

}  // namespace adsweep::tuning
