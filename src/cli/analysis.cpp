#include "analysis.hpp"

#include <fmt/format.h>

#include <cstring>

#include "adsweep/base/hash.hpp"
#include "adsweep/base/text.hpp"
#include "adsweep/hydro/attractor.hpp"
#include "adsweep/store/results.hpp"
#include "adsweep/store/revision.hpp"
#include "console.hpp"

namespace adsweep::cli {
namespace {

constexpr std::size_t most_named_unmatched = 5;

std::uint64_t key_of(const store::Record& record) { return hash(record.name, record.id); }

bool predates_transient(const store::Record& record) {
  const tuning::Row& row = record.result.row;
  return std::isnan(row.transient_err) && row.s_f.established() &&
         strverscmp(record.provenance.version.c_str(), "1.2.0") < 0;
}

}  // namespace

void add_match(Options& options, std::optional<hydro::Match>& match) {
  options.read("--match", "T@TAU",
               "Add columns in fm/c and MeV, with each state scaled to have this temperature at "
               "this time, as in 300MeV@1fm",
               [&match](const std::string& text) { match = hydro::parse_match(text); });
}

void add_analysis(Options& options, Analysis& analysis) {
  hydro::Criterion& criterion = analysis.criterion;
  options.list("--where", analysis.conditions, "COND",
               "Keep the rows that meet this, such as status=ok or 's_i>0.1', with = != < <= > >=; "
               "may be repeated");
  options.number("--threshold", criterion.threshold,
                 "Recompute thermalization for this threshold (default 0.005)", 1e-9, 1);
  options.read("--criterion", "Q", "What the threshold applies to: f (the default) or anisotropy",
               [&](const std::string& text) { criterion.quantity = hydro::parse_quantity(text); });
  options.read(
      "--hydro-order", "K",
      "Recompute it against this order of hydrodynamics: 0 to 24, or attractor (default 3)",
      [&](const std::string& text) { criterion.order = hydro::parse_order(text); });
  add_match(options, analysis.match);
}

Estimate Matcher::unit_in_fm(const store::Record& record) {
  const hydro::TimeSeries& series = record.result.series;
  const Estimate unit = hydro::unit_in_fm(series, match_);
  if (!unit.established() && ++unmatched_ <= most_named_unmatched) {
    notify(fmt::format("{} gets no physical units: it {}", printable(label(record)),
                       why_unmatched(series, match_)));
  }
  return unit;
}

void Matcher::finish() const {
  if (unmatched_ <= most_named_unmatched) return;
  notify(fmt::format("{} states in all get no physical units", unmatched_));
}

AnalysedRows::AnalysedRows(const std::vector<std::string>& sources, const Analysis& analysis,
                           bool with_transient) {
  const hydro::Criterion& criterion = analysis.criterion;
  hydro::check(criterion);
  const bool reanalysing = criterion != hydro::Criterion{};
  const bool reads_series = reanalysing || analysis.match;
  Matcher matcher(analysis.match.value_or(hydro::Match{}));
  if (analysis.match) units_.emplace();
  std::unordered_map<std::uint64_t, std::size_t> places;
  const auto add = [&](store::Record record) {
    tuning::Result& result = record.result;
    if (reads_series) result.row = reanalyse(result, record.settings.tolerance, criterion);
    const std::size_t place = sources.size() == 1
                                  ? rows_.size()
                                  : places.emplace(key_of(record), rows_.size()).first->second;
    if (place == rows_.size()) {
      rows_.add(record);
    } else {
      const tuning::Result shown = rows_.at(place).result;
      if (shown.row.status() == tuning::Status::ok || store::is_less(result, shown)) return;
      rows_.replace(place, record);
    }
    if (units_) (*units_)[key_of(record)] = matcher.unit_in_fm(record);
  };
  for (const std::string& source : sources) {
    whole_ &= store::read_results(
        source, reads_series ? store::Detail::everything : store::Detail::row, add, notify);
  }
  if (with_transient && !reads_series) add_transients(sources);
  matcher.finish();
  if (reanalysing) notify("thermalization is recomputed for " + describe(criterion));
}

// This is a second pass, so that a damaged series costs only the amplitude, and not its row.
void AnalysedRows::add_transients(const std::vector<std::string>& sources) {
  std::unordered_map<std::uint64_t, std::size_t> places;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    if (const store::Record row = rows_.at(i); predates_transient(row)) places[key_of(row)] = i;
  }
  const auto complete = [&](store::Record record) {
    const auto place = places.find(key_of(record));
    // Of several results of one task, the work tells the one that is shown.
    if (place == places.end() ||
        rows_.at(place->second).result.row.work != record.result.row.work) {
      return;
    }
    record.result.row = reanalyse(record.result, record.settings.tolerance, hydro::Criterion{});
    rows_.replace(place->second, record);
    places.erase(place);
  };
  for (const std::string& source : sources) {
    if (!places.empty()) store::read_results(source, store::Detail::everything, complete, {});
  }
  if (places.empty()) return;
  notify(fmt::format("the series of {} rows cannot be read, so their transient is empty",
                     places.size()));
}

table::Rows AnalysedRows::view() const {
  table::Rows rows = rows_.view();
  if (units_) rows.unit_fm = [this](const store::Record& row) { return units_->at(key_of(row)); };
  return rows;
}

std::string describe(const hydro::Criterion& criterion) {
  return fmt::format("the threshold {:g}{} and {}", criterion.threshold,
                     criterion.quantity == hydro::Quantity::f ? "" : " on the anisotropy",
                     criterion.order == hydro::attractor_order
                         ? "the attractor"
                         : fmt::format("hydrodynamics of order {}", criterion.order));
}

}  // namespace adsweep::cli
