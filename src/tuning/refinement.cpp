#include "tuning/refinement.hpp"

#include <cmath>

namespace adsweep::tuning {

bool Progress::gives_up() const {
  return idle_ >= (least_error_ > converging_error ? 2 : 1) * patience;
}

void Progress::note(double error) {
  idle_ = error < least_error_ / least_gain ? 0 : idle_ + 1;
  least_error_ = std::fmin(least_error_, error);
  level_ += error <= far_error ? 1 : 2;
}

}  // namespace adsweep::tuning
