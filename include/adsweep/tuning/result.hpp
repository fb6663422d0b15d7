#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "adsweep/hydro/thermalization.hpp"
#include "adsweep/probes/points.hpp"

namespace adsweep::tuning {

enum class Status { ok, imprecise, unresolved, no_horizon, invalid };

/// Why a row is not ok. Each cause belongs to one status.
enum class Cause {
  none,
  tolerance,     ///< finer grids no longer help
  grazing,       ///< the last crossing of the threshold is in doubt
  early_series,  ///< the evolution contradicts the early-time series
  budget_short,  ///< a budget ran out before the tolerance was met
  budget,        ///< a budget ran out before every column was established
  ended_early,   ///< the evolution ends too early, however fine the grid
  crashed,       ///< the task killed its worker again and again
  no_horizon,
  inadmissible,
  methods_disagree,   ///< the ADM run contradicts the characteristic one
  never_leaves_band,  ///< the state meets the criterion from its start, so nothing crosses
};

struct CauseInfo {
  std::string_view name;
  Status status;
  std::string_view summary;
};

/// In the order of the enumeration.
inline constexpr std::array<CauseInfo, 12> cause_infos{{
    {"", Status::ok, ""},
    {"tolerance", Status::imprecise, "the tolerance is out of reach"},
    {"grazing", Status::imprecise, "the criterion grazes the threshold"},
    {"early-series", Status::imprecise, "the early-time series disagrees"},
    {"budget-short", Status::imprecise, "a budget ran out short of the tolerance"},
    {"budget", Status::unresolved, "a budget ran out"},
    {"ended-early", Status::unresolved, "the evolution ended too early"},
    {"crashed", Status::unresolved, "the task killed its worker"},
    {"no-horizon", Status::no_horizon, "no horizon hides the end of the profile"},
    {"inadmissible", Status::invalid, "the profile is not admissible"},
    {"methods-disagree", Status::imprecise, "the two methods disagree"},
    {"never-leaves-band", Status::unresolved, "the state is hydrodynamic from its start"},
}};

constexpr const CauseInfo& info_of(Cause cause) {
  return cause_infos.at(static_cast<std::size_t>(cause));
}

constexpr std::string_view name_of(Status status) {
  constexpr std::array<std::string_view, 5> names{"ok", "imprecise", "unresolved", "no-horizon",
                                                  "invalid"};
  return names.at(static_cast<std::size_t>(status));
}

/// The columns of the paper's Table I, in units of T(0) = 1, and the verdict on them.
struct Row {
  Cause cause = Cause::none;
  std::string message;
  double u0_fg = missing;
  Estimate u0_eh, w_th, tau_th, T_th, s_i, s_f;
  /// The largest difference between eps and the early-time series, where that converges.
  double early_discrepancy = missing;
  double scale = missing;  ///< the profile at x is the formula at scale * x
  double work = 0;
  /// The largest relative difference between the ADM production run and the continuation, in eps
  /// and in the place of the event horizon.
  double method_discrepancy = missing;
  /// These follow from the series, and do not decide the status. See hydro/observables.hpp.
  Estimate anisotropy_th{}, min_pl_over_eps{}, max_pl_over_eps{};
  double wec_violated = missing;  ///< 1 if the weak energy condition ever fails, else 0
  double dec_violated = missing;  ///< the same for the dominant energy condition
  /// set_thermalization sets this, and judge turns it into the cause. It is not stored.
  bool never_leaves_band = false;
  /// The last time at which the two methods were compared. It is missing, as method_discrepancy is,
  /// if nothing could be compared, and for a state on a ray.
  double checked_until_tau = missing;
  /// The complex amplitude of the transient, and its absolute error. They do not decide the status.
  double transient_re = missing;
  double transient_im = missing;
  double transient_err = missing;

  [[nodiscard]] Status status() const { return info_of(cause).status; }
};

struct EstimateColumn {
  std::string_view name;
  Estimate Row::*member;
};

inline constexpr std::array<EstimateColumn, 6> estimate_columns{{
    {"u0_eh", &Row::u0_eh},
    {"w_th", &Row::w_th},
    {"tau_th", &Row::tau_th},
    {"T_th", &Row::T_th},
    {"s_i", &Row::s_i},
    {"s_f", &Row::s_f},
}};

/// Calls visitor(name, field) for each column that a row has gained since format 1. A field is a
/// double, or an Estimate, whose error is the column NAME_err. Storage and tables follow this list.
template <class SomeRow>
void visit_added_columns(SomeRow& row, const auto& visitor) {
  visitor("method_discrepancy", row.method_discrepancy);
  visitor("anisotropy_th", row.anisotropy_th);
  visitor("min_pl_over_eps", row.min_pl_over_eps);
  visitor("max_pl_over_eps", row.max_pl_over_eps);
  visitor("wec_violated", row.wec_violated);
  visitor("dec_violated", row.dec_violated);
  visitor("checked_until_tau", row.checked_until_tau);
  visitor("transient_re", row.transient_re);
  visitor("transient_im", row.transient_im);
  visitor("transient_err", row.transient_err);
}

/// One evolution of the loop.
struct Trial {
  /// "explore", "produce", "continue", "entropy" or "evolve". Results of format 2 also have
  /// "bridge".
  std::string stage;
  double u0 = missing;
  int points = 0;
  double crowding = missing;
  std::string end;  ///< see End
  double tau_end = missing;
  double w_end = missing;
  /// Where the outgoing ray from the last apparent horizon started: the paper's next u0. In the
  /// stage "continue" it is where the continuation put the event horizon.
  double next_u0 = missing;
  double work = 0;
};

/// The apparent horizon on one slice of one trial.
struct HorizonPoint {
  int trial = 0;
  double t = missing;
  double u_outer = missing;
  double u_inner = missing;
};

/// The initial state, for plots.
struct ProfilePoint {
  double u = missing;
  double c0 = missing;
};

struct Result {
  Row row;
  std::vector<Trial> trials;
  hydro::TimeSeries series;
  std::vector<HorizonPoint> horizon;
  std::vector<ProfilePoint> profile;
  /// Only a task of a sweep that has probes gets these; see tuning::Probed.
  std::vector<probes::Point> probes{};
  std::vector<probes::PathPoint> surfaces{};
};

/// Sets the columns that follow from the series and the criterion alone: those of thermalization,
/// and the observables. Returns whether the criterion grazes the threshold.
bool set_thermalization(Row& row, const hydro::TimeSeries& series,
                        const hydro::Criterion& criterion);

/// The sample's tau and w, for messages.
std::string describe_time(const hydro::Sample& sample);

/// What kept a task from doing better, if anything did.
struct Obstacles {
  bool grazes = false;
  std::string budget{};        ///< which budget ran out
  std::string advice{};        ///< what to try about columns that are not established
  std::string disagreement{};  ///< how the two methods disagree, if they do
  bool on_a_ray =
      false;  ///< the state was given on a ray: it has no u0_eh and no early-time series
};

/// Sets the cause and the message from the columns. Only here does a row become ok.
void judge(Row& row, const hydro::TimeSeries& series, double tolerance, const Obstacles& obstacles);

/// The row under another criterion, from the stored series alone.
Row reanalyse(const Result& result, double tolerance, const hydro::Criterion& criterion);

}  // namespace adsweep::tuning
