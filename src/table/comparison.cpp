#include "adsweep/table/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "adsweep/base/text.hpp"

namespace adsweep::table {
namespace {

constexpr double roughest_horizon = 0.05;

std::optional<double> read_number(std::string text) {
  std::replace(text.begin(), text.end(), ',', '.');
  return parse_number(text);
}

/// Spreadsheets turn the name "1" into "1.0" or "01".
std::string loose_name(const std::string& name) {
  const auto number = read_number(name);
  return number ? fmt::format("{}", *number) : lowercase(name);
}

bool describes(const ReferenceRow& reference, const Record& row) {
  const auto given = [&](const std::string& heading) {
    const auto found = reference.others.find(heading);
    return found == reference.others.end() ? "" : found->second;
  };
  const auto matches = [&](const std::string& heading, const std::string& ours) {
    return given(heading).empty() || loose_name(given(heading)) == loose_name(ours);
  };
  return matches("lapse", sweep::to_string(row.lapse)) &&
         matches("u0_guess", sweep::to_string(row.guess)) &&
         std::all_of(row.parameters.begin(), row.parameters.end(), [&](const auto& parameter) {
           const auto value = read_number(given(parameter.first));
           return !value || store::is_as_shown(*value, parameter.second);
         });
}

ComparedCell compare_cell(const Estimate& ours, const ReferenceValue& theirs, double tolerance,
                          bool is_horizon) {
  if (std::isnan(ours.value + theirs.value)) return {theirs.value};
  const double excess = theirs.value - ours.value;
  const bool has_error = !std::isnan(theirs.error);
  const double certain = theirs.rounding + 3 * (ours.error + (has_error ? theirs.error : 0));
  ComparedCell cell{theirs.value, ours.value, excess / ours.value, Verdict::differs};
  if (is_horizon && !has_error && excess > certain && cell.difference < roughest_horizon) {
    cell.verdict = Verdict::rough;
  } else if (std::abs(excess) <= certain + (has_error ? 0 : tolerance * std::abs(ours.value))) {
    cell.verdict = Verdict::agrees;
  }
  return cell;
}

ComparedRow compare_row(const tuning::Row& row, const ReferenceRow& reference, double tolerance) {
  ComparedRow compared;
  compared[0] = compare_cell({row.u0_fg, 1e-12 * row.u0_fg}, reference.values[0], tolerance, false);
  for (std::size_t i = 1; i < compared.size(); ++i) {
    const auto member = tuning::estimate_columns[i - 1].member;
    compared[i] =
        compare_cell(row.*member, reference.values[i], tolerance, member == &tuning::Row::u0_eh);
  }
  return compared;
}

bool same_values(const ReferenceRow& a, const ReferenceRow& b) {
  return std::equal(a.values.begin(), a.values.end(), b.values.begin(),
                    [](const auto& x, const auto& y) {
                      return x.value == y.value || (std::isnan(x.value) && std::isnan(y.value));
                    });
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array<std::string_view, 4> names{"", "agrees", "rough", "differs"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::vector<ComparedRow> compare(const std::vector<Record>& rows,
                                 const std::vector<ReferenceRow>& references, double tolerance,
                                 const Notify& notify) {
  std::map<std::string, std::vector<const ReferenceRow*>> by_name, by_loose_name, by_id;
  for (const ReferenceRow& reference : references) {
    by_name[reference.name].push_back(&reference);
    by_loose_name[loose_name(reference.name)].push_back(&reference);
    if (reference.others.contains("id")) by_id[reference.others.at("id")].push_back(&reference);
  }
  std::set<std::string> names;
  for (const Record& row : rows) names.insert(row.name);

  std::vector<ComparedRow> compared(rows.size());
  std::size_t unmatched = 0;
  std::set<const ReferenceRow*> used;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Record& row = rows[i];
    const auto* candidates = &by_id[sweep::to_string(row.id)];
    if (candidates->empty()) candidates = &by_name[label(row)];
    if (candidates->empty()) candidates = &by_name[row.name];
    const bool loose = candidates->empty();
    if (loose) candidates = &by_loose_name[loose_name(row.name)];
    const ReferenceRow* match = nullptr;
    for (const ReferenceRow* candidate : *candidates) {
      if ((loose && names.contains(candidate->name)) || !describes(*candidate, row)) continue;
      if (match != nullptr && !same_values(*match, *candidate)) {
        throw InputError(fmt::format("lines {} and {} of the reference both describe '{}'",
                                     match->line, candidate->line, printable(label(row))));
      }
      match = candidate;
      used.insert(candidate);
    }
    if (match == nullptr) {
      ++unmatched;
    } else {
      compared[i] = compare_row(row.result.row, *match, tolerance);
    }
  }
  if (unmatched > 0)
    notify(
        fmt::format("{} of {} rows have no counterpart in the reference", unmatched, rows.size()));
  const auto unused = std::find_if(references.begin(), references.end(),
                                   [&](const auto& r) { return !used.contains(&r); });
  if (unused != references.end()) {
    notify(fmt::format("{} of the reference's {} rows match no row here, the first at line {}",
                       references.size() - used.size(), references.size(), unused->line));
  }
  return compared;
}

}  // namespace adsweep::table
