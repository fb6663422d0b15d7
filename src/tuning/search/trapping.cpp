#include "tuning/search/hand_over.hpp"

#include <algorithm>
#include <utility>

#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/rays.hpp"

namespace adsweep::tuning {
namespace {

/// The margin moves by this factor until it is bracketed.
constexpr double margin_step = 2.5;
/// A level makes at most this many runs. After that, a finer grid is likelier to help.
constexpr int most_attempts = 4;

/// An ingoing ray, followed while a run goes on.
struct RayWatch {
  double t;       ///< at first, its departure
  double behind;  ///< it is deep once it has gone this share of rho past the apparent horizon
  double r = 0;
  double deep_entropy = missing;
  int slices_trapped = 0;
  int slices_deep = 0;

  void see(const horizon::Spacetime& spacetime) {
    const int slice = spacetime.slices() - 1;
    const double now = spacetime.times().back();
    if (!(now > t)) return;
    r = horizon::follow_ray(spacetime, horizon::Direction::ingoing, std::exchange(t, now), r, now);
    const double gap = spacetime.gap(r);
    if (slices_trapped == 0 && !(spacetime.expansion(slice, gap) < 0)) return;
    // The area falls about as the cube of rho.
    if (++slices_trapped == 1)
      deep_entropy = spacetime.entropy(slice, gap) / std::pow(1 + behind, 3);
    if (slices_trapped > 1 && !(spacetime.entropy(slice, gap) > deep_entropy)) ++slices_deep;
  }
};

}  // namespace

TrappingRuns::TrappingRuns(TrialRunner& runner, const Layout& layout, const char* stage,
                           double u0_eh, double margin)
    : runner_(&runner), layout_(&layout), stage_(stage), u0_eh_(u0_eh) {
  lay_out(margin);
}

void TrappingRuns::lay_out(double margin) {
  // Each move may go closer to the end of the profile.
  const double u0 = layout_->towards(u0_eh_ * (1 + std::fmin(std::fmax(margin_, 0.0), margin)),
                                     u0_eh_ * (1 + margin));
  margin_ = u0 / u0_eh_ - 1;
  coarsest_ = layout_->for_rays(u0, margin_);
}

std::optional<AdmTrial> TrappingRuns::run(const Resolution& resolution, double needed,
                                          double welcome, double behind) {
  double too_small = 0;
  double too_large = infinity;
  for (int attempt = 0; attempt < most_attempts && !lacks_depth_; ++attempt) {
    adm::Setup setup = coarsest_;
    setup.u0 = u0_eh_ * (1 + resolution.shift * margin_);
    setup.intervals = refined_size(setup.intervals, resolution.level);
    setup.step_share = resolution.adm_step;
    RayWatch own{needed, behind};
    RayWatch other{welcome, 0};
    const auto is_done = [&](const horizon::Spacetime& spacetime) {
      own.see(spacetime);
      other.see(spacetime);
      return std::min(own.slices_deep, other.slices_deep) > spare_slices;
    };
    auto trial = runner_->run(stage_, layout_->profile(), setup,
                              {.w = longest_adm_w, .with_curvature = true}, is_done);
    if (!trial || own.slices_trapped > spare_slices) return trial;

    const auto [outer, inner] = apparent_horizon(trial->spacetime, trial->spacetime.slices() - 1);
    // Without a horizon, or with the ray just inside it, the run has ended for want of points.
    if (own.r < outer) {
      too_large = margin_;
    } else if (own.r > inner || trial->end != End::resolution) {
      too_small = margin_;
      lacks_depth_ = margin_ >= layout_->deepest() / u0_eh_ - 1;  // rounded as in lay_out
    } else {
      break;
    }
    lay_out(too_small == 0          ? too_large / margin_step
            : std::isinf(too_large) ? too_small * margin_step
                                    : std::sqrt(too_small * too_large));
  }
  return std::nullopt;
}

}  // namespace adsweep::tuning
