#include "probes/shot.hpp"

#include <algorithm>

namespace adsweep::probes {
namespace {

/// The state along a surface. Its parameter s is the arc length, so that rho falls as e^-s near the
/// boundary. kappa and k are the momenta of tau at fixed rho, and of rho, less powers of rho.
enum Variable { lag, log_share, kappa, k, half_length, remainder, first_order, variables };

/// A surface that stays near its limiting depth leaves it at a rate of 1 or more in s. After this
/// much of s, the rounding of its tip has grown to order one.
constexpr double longest_arc = 60;
/// The solution varies fastest at the tip, and settles as rho^2. So the step grows by this share of
/// itself for each e-fold towards the boundary.
constexpr double step_growth = 0.7;
/// Near the boundary k relaxes at the rate 2n. The steps stay stable and accurate up to this many
/// times Resolution::step, over n + 1.
constexpr double longest_steps = 6.4;

double power(double x, int exponent) {
  double product = 1;
  for (int i = 0; i < exponent; ++i) product *= x;
  return product;
}

/// e^(i x) - 1 for i from -2 to 2, from e^x - 1 and without cancellation.
double expm1_of_multiple(int i, double expm1_x) {
  const double once = i == 0 ? 0 : i > 0 ? expm1_x : -expm1_x / (1 + expm1_x);
  return std::abs(i) == 2 ? once * (2 + once) : once;
}

}  // namespace

Shooter::Shooter(const Bulk& bulk, Kind kind, const Resolution& resolution)
    : bulk_(&bulk),
      kind_(&info_of(kind)),
      resolution_(resolution),
      state_(1, variables),
      stepper_([this](double /*s*/, const spectral::Fields& state,
                      double* rates) { evaluate(state[0], rates); },
               state_) {}

/// With c = p rho^n/(W sqrt G), and the velocities v = (d/ds of tau, t or rho)/rho,
///
///     v_tau = -k/h,   v_t = -(U k + rho kappa)/h,   v_rho = v_t - v_tau,
///     F(a) = [U_a k^2/h + (1 - c^2) (ln h)_a + c^2 (ln G)_a]/2 + (ln W)_a,
///     D = rho (v_tau (ln W)_tau + v_rho (ln W)_rho) - n v_rho,
///     kappa' = F(tau) - kappa (D + v_rho),   k' = rho F(rho) - n - k D,   x' = rho c/sqrt G.
///
/// The remainder is the area less the total derivative of -ln rho, or t^j rho^(1-n)/(n - 1).
void Shooter::evaluate(const double* state, double* rates) {
  const double tau = shot_.tip.tau + state[lag];
  const double rho = tip_rho_ * std::exp(state[log_share]);
  if (shot_.fate != Fate::arrived) return;
  if (tau < bulk_->first_tau || tau + rho <= 0) shot_.fate = Fate::early;
  if (tau > bulk_->last_tau) shot_.fate = Fate::late;
  if (shot_.fate != Fate::arrived) return;
  const auto [u, log_h, p] = bulk_->at(tau, rho);
  if (!std::isfinite(u.value + rho)) {
    shot_.fate = Fate::deep;
    return;
  }
  shot_.deformation =
      std::max(shot_.deformation, std::abs(u.value) + std::abs(log_h.value) + std::abs(p.value));

  // delta and (ln G)/2 hold these multiples of P/2, and sqrt G this power of t.
  const int j = kind_->longitudinal, n = kind_->dimension();
  const int delta_share = kind_->transverse - 2 * j;
  const int g_share = kind_->apart_in_rapidity ? -2 : 1;
  const int g_power = kind_->apart_in_rapidity ? 1 : 0;

  const double t = tau + rho, inverse_t = 1 / t;
  const double half_p = std::expm1(p.value / 2);
  const double w_excess = expm1_of_multiple(delta_share, half_p);
  const double inverse_root_g_excess = expm1_of_multiple(-g_share, half_p);
  const double inverse_root_g = (1 + inverse_root_g_excess) * power(inverse_t, g_power);
  const double inverse_h_excess = std::expm1(-log_h.value), inverse_h = 1 + inverse_h_excess;
  const double flat_weight = power(t, j) / power(rho, n - 1);
  const double c_per_momentum = rho * inverse_root_g / (flat_weight * (1 + w_excess));
  if (std::isnan(shot_.momentum)) shot_.momentum = 1 / c_per_momentum;  // c = 1 at the tip
  const double c = shot_.momentum * c_per_momentum;

  const double v_tau = -state[k] * inverse_h;
  const double v_t = -(u.value * state[k] + rho * state[kappa]) * inverse_h;
  const double v_rho = v_t - v_tau;
  const auto log_w_by = [&](double p_by) { return j * inverse_t + delta_share * p_by / 2; };
  const auto force = [&](double u_by, double log_h_by, double p_by) {
    const double log_g_by = 2 * g_power * inverse_t + g_share * p_by;
    return (u_by * square(state[k]) * inverse_h + (1 - c * c) * log_h_by + c * c * log_g_by) / 2 +
           log_w_by(p_by);
  };
  const double drag = rho * (v_tau * log_w_by(p.by_tau) + v_rho * log_w_by(p.by_rho)) - n * v_rho;
  // This is 1 + v_rho, written by the normalisation of the velocity so that nothing cancels.
  const double sigma = (square(1 + v_rho) + c * c * inverse_h - inverse_h_excess - square(v_t) +
                        u.value * square(v_tau)) /
                       2;
  // The squared velocity is 1, and less by this in the metric of empty AdS.
  const double norm_excess = (u.value * square(v_tau) / inverse_h) -
                             inverse_h_excess / inverse_h * (square(v_rho) - square(v_t)) -
                             c * c * inverse_root_g_excess * (2 + inverse_root_g_excess);

  rates[lag] = rho * v_tau;
  rates[log_share] = v_rho;
  rates[kappa] = force(u.by_tau, log_h.by_tau, p.by_tau) - state[kappa] * (drag + v_rho);
  rates[k] = rho * force(u.by_rho, log_h.by_rho, p.by_rho) - n - state[k] * drag;
  rates[half_length] = rho * c * inverse_root_g;
  rates[remainder] =
      flat_weight * (w_excess + sigma - (j == 0 ? 0 : rho * v_t * inverse_t / (n - 1)));
  rates[first_order] = flat_weight * (w_excess + norm_excess / 2);
}

/// Removes -2 ln e or 2 tau^j e^(1-n)/(n - 1) at the cutoff rho = e, and for the strip also
/// -ln e/(4 tau).
void Shooter::renormalise() {
  const double* state = state_[0];
  const int j = kind_->longitudinal, n = kind_->dimension();
  const double log_rho = shot_.tip.log_rho + state[log_share], rho = std::exp(log_rho);
  shot_.tau = shot_.tip.tau + (state[lag] + rho);
  shot_.length = 2 * state[half_length];
  const double at_tip =
      n == 1 ? -shot_.tip.log_rho
             : power(shot_.tip.tau + tip_rho_, j) / ((n - 1) * power(tip_rho_, n - 1));
  const double at_end = j == 0 ? 0 : (n == 2 ? rho / 2 : (1 + log_rho) / 8) / shot_.tau;
  shot_.area = 2 * (state[remainder] - at_tip + at_end);
  shot_.first_order_excess = 2 * state[first_order];
}

Shot Shooter::shoot(const Tip& tip, std::vector<PathPoint>* path) {
  shot_ = {.tip = tip, .fate = Fate::arrived, .deformation = 0};
  tip_rho_ = std::exp(tip.log_rho);
  std::fill_n(state_[0], variables, 0.0);
  stepper_.start(0, state_);

  const double end = std::log(resolution_.cutoff);
  const double first_step = resolution_.step / std::sqrt(kind_->dimension());
  const double longest_step = resolution_.step * longest_steps / (kind_->dimension() + 1);
  double deepest = 0;
  bool is_last = false;
  for (double s = 0; shot_.fate == Fate::arrived;) {
    const double* state = state_[0];
    if (path != nullptr) {
      path->push_back(
          {0, tip.tau + state[lag], state[half_length], tip_rho_ * std::exp(state[log_share])});
    }
    if (is_last) {
      renormalise();
      break;
    }
    deepest = std::max(deepest, state[log_share]);
    const double step =
        std::min(first_step * (1 + step_growth * (deepest - state[log_share])), longest_step);
    const double rest = state[log_share] - end;
    is_last = rest <= step;
    stepper_.step(s, std::min(step, rest), state_);
    s += step;
    if (s > longest_arc - end) shot_.fate = Fate::endless;
  }
  if (shot_.fate == Fate::arrived && !(std::isfinite(shot_.area) && shot_.length > 0)) {
    shot_.fate = Fate::deep;
  }
  return shot_;
}

double proper_length(const KindInfo& kind, double tau, double length) {
  return kind.apart_in_rapidity ? 2 * tau * std::sinh(length / 2) : length;
}

}  // namespace adsweep::probes
