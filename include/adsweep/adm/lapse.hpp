#pragma once

namespace adsweep::adm {

/// The paper's four lapses, each divided by its value at t = 0.
enum class Lapse {
  first = 1,  ///< d c^2/b
  second,     ///< b d/(1 + b^2 u/u0)
  third,      ///< d/b
  fourth      ///< d, which keeps the (t, z) plane conformally flat, so that no gauge shock forms
};

/// ln(lapse) = delta + beta_power beta + chi_power chi - (damped ? ln(1 + b^2 u/u0) : 0).
struct LapseForm {
  double beta_power = 0;
  double chi_power = 0;
  bool damped = false;
};

constexpr LapseForm form_of(Lapse lapse) {
  switch (lapse) {
    case Lapse::first: return {-1, 2, false};
    case Lapse::second: return {1, 0, true};
    case Lapse::third: return {-1, 0, false};
    default: return {};
  }
}

}  // namespace adsweep::adm
