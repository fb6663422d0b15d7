#pragma once

#include "adsweep/characteristic/affine.hpp"

namespace adsweep::characteristic {

/// A state on a ray, with what a separate code finds for it.
struct KnownState {
  double tau0, eps0;
  double (*b)(double z);
  double s_i, s_f;
  double eps, p_l, s, s_eh;  ///< at tau = 1
  double error;              ///< relative, of all these

  [[nodiscard]] AffineData solve() const { return {tau0, eps0, b, 0.6, 96}; }
  /// The data down to this multiple of the apparent horizon's z.
  [[nodiscard]] RayData data(int points, double share = 1.01) const {
    const AffineData affine = solve();
    return affine.data(share * affine.horizon(), points);
  }
};

inline constexpr KnownState plain_state{.tau0 = 0.2,
                                        .eps0 = 2,
                                        .b = [](double /*z*/) { return 0.0; },
                                        .s_i = 0.3766402757,
                                        .s_f = 0.509028309986,
                                        .eps = 0.30824020316,
                                        .p_l = 0.0443130754461,
                                        .s = 0.433308814035,
                                        .s_eh = 0.439828919268,
                                        .error = 1e-10};

inline constexpr KnownState wavy_state{.tau0 = 0.3,
                                       .eps0 = 1,
                                       .b = [](double z) { return 12 * std::cos(5 * z) - 10 * z; },
                                       .s_i = 0.337068257104,
                                       .s_f = 0.417352854641,
                                       .eps = 0.235670030551,
                                       .p_l = 0.107828320832,
                                       .s = 0.351622292922,
                                       .s_eh = 0.357730437412,
                                       .error = 1e-8};

inline RayData empty_ads() { return {1, 0.5, 0, std::vector<double>(16)}; }

inline void run_until(Evolution& evolution, double tau) {
  while (evolution.time() < tau) evolution.step(tau);
}

}  // namespace adsweep::characteristic
