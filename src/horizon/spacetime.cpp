#include "adsweep/horizon/spacetime.hpp"

#include <algorithm>
#include <cmath>

#include "adsweep/base/numerics.hpp"
#include "adsweep/horizon/tortoise.hpp"

namespace adsweep::horizon {
namespace {

/// 24 MB. Rays are interpolated along their own path, where the fields vary slowly, so that the
/// few hundred slices which fit at the largest grids are enough.
constexpr std::size_t most_stored_values = 3'000'000;

}  // namespace

Spacetime::Spacetime(const adm::Evolution& evolution, double stretch, bool with_curvature)
    : grid_(evolution.grid()),
      stretch_(stretch),
      unit_speed_(evolution.system().has_unit_speed()),
      with_curvature_(with_curvature),
      fields_(!unit_speed_     ? speed + 1
              : with_curvature ? curvature + 1
                               : curvature) {
  for (int j = 0; j < grid_.points(); ++j) {
    places_.push_back(place(grid_.gap(j)));
    root_u_.push_back(std::sqrt(grid_.u(j)));
    chebyshev_.push_back(grid_.chebyshev(j));
  }
}

void Spacetime::record(const adm::Evolution& evolution, adm::Observer& observer) {
  if (offered_++ % keep_every_ != 0) return;
  const int n = grid_.points();
  const auto& state = evolution.state();
  const double* inverse_d = evolution.system()[adm::System::inverse_d];
  const double boundary = boundary_value(state, adm::beta) + 2 * boundary_value(state, adm::chi);
  auto& slice = data_.emplace_back(static_cast<std::size_t>(fields_) * n);
  for (int j = 0; j < n; ++j) {
    const adm::Point x = evolution.point(j);
    const adm::Expansion parts = outgoing_expansion(x, inverse_d[j]);
    slice[temporal * n + j] = parts.temporal;
    slice[radial * n + j] = parts.radial;
    slice[log_area * n + j] = boundary + state[adm::beta][j] + 2 * state[adm::chi][j];
    if (fields_ > speed) slice[speed * n + j] = x.alpha * inverse_d[j];
  }
  if (with_curvature_) observer.curvature(&slice[static_cast<std::size_t>(curvature) * n]);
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
  return &data_[slice][static_cast<std::size_t>(field) * grid_.points()];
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
  return Stencil(chebyshev_, grid_.locate(gap), 8).apply(values(slice, curvature));
}

double Spacetime::light_speed(double t, double r) const {
  if (unit_speed_) return 1;
  const Stencil in_time(times_, t, 6);
  const Stencil in_space(chebyshev_, grid_.locate(gap(r)), 10);
  return in_time.apply([&](int slice) { return in_space.apply(values(slice, speed)); });
}

double Spacetime::gap(double r) const { return gap_at(r / std::sqrt(grid_.u0())); }
double Spacetime::place(double gap) const { return std::sqrt(grid_.u0()) * tortoise(gap); }
double Spacetime::depth(double r) const {
  return adm::unstretched(grid_.u0() * (1 - gap(r)), stretch_);
}

}  // namespace adsweep::horizon
