#include "tuning/errors/bulk.hpp"

#include "tuning/errors/model.hpp"

namespace adsweep::tuning {

double natural_length(const characteristic::Evolution& evolution) {
  const hydro::Sample boundary = characteristic::boundary_sample(evolution);
  const double stress =
      std::max({std::abs(boundary.eps), std::abs(boundary.p_l), std::abs(boundary.p_t)});
  return std::fmin(characteristic::apparent_horizon(evolution),
                   1 / (pi * std::sqrt(std::sqrt(stress))));
}

void BulkErrors::record(const characteristic::Evolution& fine,
                        const characteristic::Evolution& coarse) {
  const hydro::Sample own = characteristic::boundary_sample(fine);
  const hydro::Sample other = characteristic::boundary_sample(coarse);
  times_.push_back(own.tau);
  differences_.push_back(std::max(std::abs(own.eps - other.eps), std::abs(own.p_l - other.p_l)) /
                         size_of_stress(natural_length(fine)));
}

double BulkErrors::on_ray(double tau, double difference) const {
  const double ratio = std::exp(model::bulk.window);
  auto i = std::ranges::lower_bound(times_, tau / ratio) - times_.begin();
  for (; i < std::ssize(times_) && times_[i] <= tau * ratio; ++i) {
    difference = std::max(difference, differences_[i]);
  }
  return std::max(model::bulk.factor * difference + model::bulk.floor, least_);
}

}  // namespace adsweep::tuning
