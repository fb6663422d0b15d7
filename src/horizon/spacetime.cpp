#include "adsweep/horizon/spacetime.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "adsweep/base/numerics.hpp"
#include "adsweep/horizon/tortoise.hpp"
#include "adsweep/spectral/dot.hpp"

namespace adsweep::horizon {
namespace {

/// These values take 48 MB, which keeps a worker below 100 MB and holds every slice up to about 700
/// points.
constexpr std::size_t most_stored_values = 6'000'000;

}  // namespace

Spacetime::Spacetime(const adm::Evolution& evolution, double stretch, bool with_curvature,
                     bool with_log_d)
    : grid_(evolution.grid()),
      stretch_(stretch),
      unit_speed_(evolution.system().has_unit_speed()),
      with_curvature_(with_curvature),
      stored_{temporal, radial, log_area, shear} {
  if (with_curvature) stored_.push_back(curvature);
  if (!unit_speed_) stored_.push_back(speed);
  if (with_log_d) stored_.push_back(log_d);
  for (int j = 0; j < grid_.points(); ++j) {
    places_.push_back(place(grid_.gap(j)));
    root_u_.push_back(std::sqrt(grid_.u(j)));
    chebyshev_.push_back(grid_.chebyshev(j));
  }
}

void Spacetime::record(const adm::Evolution& evolution, adm::Observer& observer) {
  if (evolution.grid().points() != grid_.points() || evolution.grid().u0() != grid_.u0()) {
    throw InputError("the spacetime was made for an evolution on another grid");
  }
  if (offered_++ % keep_every_ != 0) return;
  const int n = grid_.points();
  const auto& state = evolution.state();
  const double* inverse_d = evolution.system()[adm::System::inverse_d];
  const double beta0 = boundary_value(state, adm::beta);
  const double chi0 = boundary_value(state, adm::chi);
  auto& slice = data_.emplace_back(stored_.size() * n);
  std::array<double*, log_d + 1> rows{};
  for (std::size_t i = 0; i < stored_.size(); ++i) rows[stored_[i]] = &slice[i * n];
  for (int j = 0; j < n; ++j) {
    const adm::Point x = evolution.point(j);
    const adm::Expansion parts = outgoing_expansion(x, inverse_d[j]);
    rows[temporal][j] = parts.temporal;
    rows[radial][j] = parts.radial;
    rows[log_area][j] = (beta0 + 2 * chi0) + (state[adm::beta][j] + 2 * state[adm::chi][j]);
    rows[shear][j] = (chi0 - beta0) + (state[adm::chi][j] - state[adm::beta][j]);
    if (rows[speed] != nullptr) rows[speed][j] = x.alpha * inverse_d[j];
  }
  if (rows[curvature] != nullptr) observer.curvature(rows[curvature]);
  if (rows[log_d] != nullptr) std::copy_n(state[adm::delta], n, rows[log_d]);
  times_.push_back(evolution.time());
  proper_times_.push_back(evolution.proper_time());
  if (data_.size() * slice.size() > most_stored_values && slices() % 2 == 1) thin();
}

void Spacetime::thin() {
  const auto keep_even = [](auto& list) {
    for (std::size_t i = 1; 2 * i < list.size(); ++i) list[i] = std::move(list[2 * i]);
    list.resize((list.size() + 1) / 2);
  };
  keep_even(times_);
  keep_even(proper_times_);
  keep_even(data_);
  keep_every_ *= 2;
}

const double* Spacetime::values(int slice, Field field) const {
  if (slice < 0 || slice >= slices()) {
    throw InputError("the spacetime has no slice " + std::to_string(slice));
  }
  const auto row = std::find(stored_.begin(), stored_.end(), field);
  if (row == stored_.end()) throw InputError("the spacetime does not store that field");
  return &data_[slice][(row - stored_.begin()) * grid_.points()];
}

std::array<double, 2> Spacetime::values_at(double t, double gap,
                                           std::array<Field, 2> fields) const {
  const Stencil in_time(times_, t, Stencil::most_points);
  const std::vector<double> weights = grid_.weights(grid_.locate(gap));
  const auto read = [&](Field field) {
    return in_time.apply([&](int slice) { return spectral::dot(weights, values(slice, field)); });
  };
  return {read(fields[0]), read(fields[1])};
}

double Spacetime::expansion_at_point(int slice, int j) const {
  return root_u_[j] * values(slice, temporal)[j] + values(slice, radial)[j];
}

double Spacetime::expansion(int slice, double gap) const {
  const double x = grid_.locate(gap);
  return std::sqrt(grid_.u0() * (1 - gap)) * grid_.interpolate(values(slice, temporal), x) +
         grid_.interpolate(values(slice, radial), x);
}

double Spacetime::entropy(int slice, double gap) const {
  const double area = std::exp(grid_.interpolate(values(slice, log_area), grid_.locate(gap)));
  return times_[slice] * std::sin(pi / 2 * gap) * area /
         std::pow(pi * std::sqrt(grid_.u0() * (1 - gap)), 3);
}

double Spacetime::curvature_at(int slice, double gap) const {
  return Stencil(chebyshev_, grid_.locate(gap), Stencil::most_points)
      .apply(values(slice, curvature));
}

double Spacetime::light_speed(double t, double r) const {
  if (unit_speed_) return 1;
  const Stencil in_time(times_, t, 10);
  const Stencil in_space(chebyshev_, grid_.locate(gap(r)), Stencil::most_points);
  return in_time.apply([&](int slice) { return in_space.apply(values(slice, speed)); });
}

double Spacetime::gap(double r) const { return gap_at(r / std::sqrt(grid_.u0())); }
double Spacetime::place(double gap) const { return std::sqrt(grid_.u0()) * tortoise(gap); }
double Spacetime::depth(double r) const {
  return adm::unstretched(grid_.u0() * (1 - gap(r)), stretch_);
}

}  // namespace adsweep::horizon
