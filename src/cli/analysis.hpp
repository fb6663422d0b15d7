#pragma once

#include <optional>

#include "adsweep/hydro/physical_units.hpp"
#include "adsweep/table/rows.hpp"
#include "command_line.hpp"

// What table, series and report compute from stored series.
namespace adsweep::cli {

struct Analysis {
  hydro::Criterion criterion;
  std::optional<hydro::Match> match;
  std::vector<std::string> conditions;
};

/// Declares --match.
void add_match(Options& options, std::optional<hydro::Match>& match);
/// Declares --match, --where and the options of the criterion.
void add_analysis(Options& options, Analysis& analysis);

/// Gives states their physical units, and tells of those that get none.
class Matcher {
 public:
  explicit Matcher(const hydro::Match& match) : match_(match) {}

  Estimate unit_in_fm(const store::Record& record);
  /// Tells how many more states got no units than were named.
  void finish() const;

 private:
  hydro::Match match_;
  std::size_t unmatched_ = 0;
};

/// The rows of some folders or files, under an analysis but for its conditions. A task that several
/// hold under one name comes once, with the best of its results.
class AnalysedRows {
 public:
  /// Rows that were stored without the transient's amplitude get it from their series, which takes
  /// time, and so is done only `with_transient`.
  AnalysedRows(const std::vector<std::string>& sources, const Analysis& analysis,
               bool with_transient);

  [[nodiscard]] table::Rows view() const;
  /// False if a results file has lost tasks to damage.
  [[nodiscard]] bool is_whole() const { return whole_; }

 private:
  void add_transients(const std::vector<std::string>& sources);

  table::PackedRows rows_;
  /// The unit of each row in fm, by a hash of its id and its name, if the states are matched.
  std::optional<std::unordered_map<std::uint64_t, Estimate>> units_;
  bool whole_ = true;
};

/// The criterion in words, such as "the threshold 0.01 and hydrodynamics of order 3".
std::string describe(const hydro::Criterion& criterion);

}  // namespace adsweep::cli
