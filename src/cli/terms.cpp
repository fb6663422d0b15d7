#include "terms.hpp"

#include <fmt/format.h>

#include <array>

namespace adsweep::cli {

std::span<const Term> row_terms() {
  static constexpr auto terms = std::to_array<Term>({
      {"id, name, profile, parameters", "The task, with its formula as read"},
      {"status, cause, message",
       "Only ok meets the tolerance. For any other status: why, and what to try"},
      {"tolerance", "The relative error that u0_eh, w_th, tau_th, T_th, s_i and s_f must reach"},
      {"tau0, eps0", "The proper time and the energy density at which a state on a ray starts"},
      {"u0_fg", "The depth u at which Fefferman-Graham coordinates break down at tau = 0"},
      {"u0_eh", "The depth u of the event horizon at tau = 0"},
      {"w_th, tau_th, T_th",
       "w = tau T, the proper time and T = eps^(1/4) at thermalization, from which the criterion "
       "holds for good"},
      {"s_i, s_f",
       "The initial and the final entropy per rapidity and transverse area, over pi^2 N_c^2/2"},
      {"anisotropy_th", "(p_T - p_L)/(eps/3) at thermalization"},
      {"min_pl_over_eps, max_pl_over_eps",
       "The extremes of p_L/eps over all time; it tends to 1/3"},
      {"wec_violated, dec_violated",
       "1 if the weak, or the dominant, energy condition ever fails; else 0"},
      {"transient_re, transient_im",
       "The complex amplitude of the lowest quasinormal mode in the anisotropy. Its error is "
       "transient_err."},
      {"tau_th_fm, T_th_MeV, unit_fm",
       "With --match: tau_th in fm/c, T_th in MeV, and the unit of tau in fm/c"},
      {"early_discrepancy",
       "The largest relative difference between eps and the early-time series"},
      {"method_discrepancy, checked_until_tau",
       "The largest relative difference between the two methods, and the last time at which they "
       "were compared. Empty if nothing could be compared, and for a state on a ray."},
      {"scale", "The state at x is the formula at scale times x"},
      {"work", "Grid points times evaluations of the equations"},
      {"lapse, u0_guess", "The time slicing, and the first guess of the cutoff"},
      {"stretch, until_w, first_level", "The settings of those names"},
      {"warning", "Another way in which the formula could be meant"},
  });
  return terms;
}

std::span<const Term> trial_terms() {
  static constexpr auto terms = std::to_array<Term>({
      {"trial, stage",
       "One evolution, and its purpose: explore looks for the event horizon, produce runs ADM with "
       "its cutoff there, continue hands a short ADM run over to light rays and goes on to late "
       "times, and entropy (in older results also bridge) gives the early entropy"},
      {"u0", "The cutoff: the depth at which an ADM run freezes time"},
      {"points, crowding", "The size of the grid, and how closely its points gather at the cutoff"},
      {"end",
       "Why it ended: at its goal, stalled with the cutoff outside the horizon, out of resolution "
       "near the singularity, which is no failure, or out of work"},
      {"tau_end, w_end", "The proper time and w = tau T that it reached"},
      {"next_u0", "Where it puts the event horizon at tau = 0"},
      {"work", "Grid points times evaluations of the equations"},
  });
  return terms;
}

std::string explain_terms(std::string_view heading, std::span<const Term> terms) {
  constexpr std::size_t width = 94;
  std::string text(heading);
  for (auto [columns, meaning] : terms) {
    text += fmt::format("\n  {}", columns);
    while (!meaning.empty()) {
      const std::size_t end = meaning.size() <= width ? meaning.size() : meaning.rfind(' ', width);
      text += fmt::format("\n      {}", meaning.substr(0, end));
      meaning.remove_prefix(std::min(end + 1, meaning.size()));
    }
  }
  return text;
}

}  // namespace adsweep::cli
