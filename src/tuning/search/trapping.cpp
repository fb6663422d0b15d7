#include "tuning/search/trapping.hpp"

#include <algorithm>
#include <utility>

#include "adsweep/horizon/apparent_horizon.hpp"
#include "adsweep/horizon/rays.hpp"
#include "tuning/errors/series.hpp"

namespace adsweep::tuning {
namespace {

/// The margin moves by this factor until it is bracketed.
constexpr double margin_step = 2.5;
/// A level makes at most this many runs. After that, a finer grid is likelier to help.
constexpr int most_attempts = 4;

/// An ingoing ray, followed while a run goes on.
class RayWatch {
 public:
  RayWatch(double departure, double behind) : t_(departure), behind_(behind) {}

  void see(const horizon::Spacetime& spacetime) {
    const int slice = spacetime.slices() - 1;
    const double t = spacetime.times().back();
    if (!(t > t_)) return;
    r_ = horizon::follow_ray(spacetime, horizon::Direction::ingoing, std::exchange(t_, t), r_, t);
    const double gap = spacetime.gap(r_);
    if (slices_trapped_ == 0 && spacetime.expansion(slice, gap) < 0) {
      slices_trapped_ = 1;
      // The area falls about as the cube of rho.
      deep_entropy_ = spacetime.entropy(slice, gap) / std::pow(1 + behind_, 3);
    } else if (slices_trapped_ > 0) {
      ++slices_trapped_;
      if (!(spacetime.entropy(slice, gap) > deep_entropy_)) ++slices_deep_;
    }
  }

  [[nodiscard]] double place() const { return r_; }
  [[nodiscard]] bool is_trapped() const { return slices_trapped_ > spare_slices; }
  [[nodiscard]] bool is_deep() const { return slices_deep_ > spare_slices; }

 private:
  double t_, behind_;
  double r_ = 0;
  double deep_entropy_ = missing;
  int slices_trapped_ = 0;
  int slices_deep_ = 0;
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
    setup.intervals = refined_intervals(setup.intervals, resolution);
    setup.step_share = resolution.adm_step;
    RayWatch own(needed, behind);
    RayWatch other(welcome, 0);
    const auto is_done = [&](const horizon::Spacetime& spacetime) {
      own.see(spacetime);
      other.see(spacetime);
      return own.is_deep() && other.is_deep();
    };
    auto trial = runner_->run(stage_, layout_->profile(), setup,
                              {.w = longest_adm_w, .with_curvature = true}, is_done);
    if (!trial || own.is_trapped()) return trial;

    const horizon::Spacetime& spacetime = trial->run.spacetime;
    const auto [outer, inner] = horizon::apparent_horizon(spacetime, spacetime.slices() - 1);
    // Without a horizon, or with the ray just inside it, the run has ended for want of points.
    if (own.place() < outer) {
      too_large = margin_;
    } else if (own.place() > inner || trial->run.end != End::resolution) {
      too_small = margin_;
      lacks_depth_ = u0_eh_ * (1 + margin_) >= layout_->deepest();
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
