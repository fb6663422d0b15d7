#include "adsweep/table/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "adsweep/base/text.hpp"
#include "cell_number.hpp"
#include "headings.hpp"

namespace adsweep::table {
namespace {

constexpr double roughest_horizon = 0.05;

/// Spreadsheets turn the name "1" into "1.0" or "01".
std::string loose_name(const std::string& name) {
  std::string text = name;
  std::ranges::replace(text, ',', '.');
  const auto number = parse_number(text);
  return number ? fmt::format("{}", *number) : lowercase(name);
}

/// Finds the reference's column for each thing that tells rows apart, and knows which are unused.
class Headings {
 public:
  Headings(const std::vector<ReferenceRow>& references, const std::set<std::string>& parameters) {
    for (const ReferenceRow& reference : references) {
      for (const auto& cell : reference.others) unused_.insert(cell.first);
    }
    unused_.erase("");
    // Exact headings come first, so that the parameters A and a are never mixed up.
    for (const std::string& name : parameters) {
      if (unused_.erase("param_" + name) > 0) {
        of_parameter_[name] = "param_" + name;
      } else if (!is_standard(name) && unused_.erase(name) > 0) {
        of_parameter_[name] = name;
      }
    }
    take("name");
    for (const std::string_view column : compared_columns) {
      take(column);
      take(fmt::format("{}_err", column));
    }
    for (const char* key : {"id", "lapse", "u0_guess", "tau0", "eps0"}) of_key_[key] = take(key);
    for (const std::string& name : parameters) {
      if (!of_parameter_.contains(name)) of_parameter_[name] = take(name);
    }
  }

  /// "" if the reference has no such cell.
  [[nodiscard]] std::string key(const ReferenceRow& reference, const std::string& name) const {
    return cell(reference, of_key_.at(name));
  }
  [[nodiscard]] std::string parameter(const ReferenceRow& reference,
                                      const std::string& name) const {
    return cell(reference, of_parameter_.at(name));
  }
  [[nodiscard]] const std::set<std::string>& unused() const { return unused_; }

 private:
  static bool is_standard(const std::string& name) {
    return name == "name" || name == "id" || name == "lapse" || name == "u0_guess" ||
           std::find(compared_columns.begin(), compared_columns.end(), name) !=
               compared_columns.end();
  }
  static std::string cell(const ReferenceRow& reference, const std::string& heading) {
    const auto found = reference.others.find(heading);
    return heading.empty() || found == reference.others.end() ? "" : found->second;
  }
  /// The unused heading that spells this name, or "".
  std::string take(std::string_view name) {
    const auto found = std::find_if(
        unused_.begin(), unused_.end(),
        [&](const std::string& heading) { return plain_heading(heading) == plain_heading(name); });
    return found == unused_.end() ? "" : std::move(unused_.extract(found).value());
  }

  std::set<std::string> unused_;
  std::map<std::string, std::string> of_key_, of_parameter_;
};

bool describes(const ReferenceRow& reference, const Record& row, const Headings& headings) {
  const auto has_text = [&](const std::string& key, const std::string& ours) {
    const std::string given = headings.key(reference, key);
    return given.empty() || loose_name(given) == loose_name(ours);
  };
  const auto has_value = [&](const std::string& given, double ours) {
    const auto number = small_number(given);
    return number ? store::is_as_shown(number->value, ours) : is_blank_cell(given);
  };
  return std::all_of(row.parameters.begin(), row.parameters.end(),
                     [&](const auto& parameter) {
                       return has_value(headings.parameter(reference, parameter.first),
                                        parameter.second);
                     }) &&
         has_text("lapse", sweep::to_string(row.lapse)) &&
         has_text("u0_guess", sweep::to_string(row.guess)) &&
         has_value(headings.key(reference, "tau0"), row.tau0) &&
         has_value(headings.key(reference, "eps0"), row.eps0);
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
  return compare(Rows(rows), references, tolerance, notify);
}

std::vector<ComparedRow> compare(const Rows& rows, const std::vector<ReferenceRow>& references,
                                 double tolerance, const Notify& notify) {
  std::set<std::string> names, parameters;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Record row = rows[i];
    names.insert(row.name);
    for (const auto& parameter : row.parameters) parameters.insert(parameter.first);
  }
  const Headings headings(references, parameters);
  if (!headings.unused().empty()) {
    store::tell(
        notify,
        fmt::format("these columns of the reference are not used: {}",
                    printable(join({headings.unused().begin(), headings.unused().end()}, ", "))));
  }
  using Index = std::map<std::string, std::vector<const ReferenceRow*>>;
  Index by_name, by_loose_name, by_id;
  for (const ReferenceRow& reference : references) {
    by_name[reference.name].push_back(&reference);
    by_loose_name[loose_name(reference.name)].push_back(&reference);
    by_id[headings.key(reference, "id")].push_back(&reference);
  }
  const auto look_up = [](const Index& index, const std::string& key) {
    static const Index::mapped_type none;
    const auto found = index.find(key);
    return found == index.end() ? &none : &found->second;
  };

  std::vector<ComparedRow> compared(rows.size());
  std::size_t unmatched = 0;
  std::set<const ReferenceRow*> used;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Record row = rows[i];
    const auto* candidates = look_up(by_id, sweep::to_string(row.id));
    if (candidates->empty()) candidates = look_up(by_name, label(row));
    if (candidates->empty()) candidates = look_up(by_name, full_label(row));
    if (candidates->empty()) candidates = look_up(by_name, row.name);
    const bool loose = candidates->empty();
    if (loose) candidates = look_up(by_loose_name, loose_name(row.name));
    const ReferenceRow* match = nullptr;
    for (const ReferenceRow* candidate : *candidates) {
      if ((loose && names.contains(candidate->name)) || !describes(*candidate, row, headings))
        continue;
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
    store::tell(notify, fmt::format("{} of {} rows have no counterpart in the reference", unmatched,
                                    rows.size()));
  const auto unused = std::find_if(references.begin(), references.end(),
                                   [&](const auto& r) { return !used.contains(&r); });
  if (unused != references.end()) {
    store::tell(notify,
                fmt::format("{} of the reference's {} rows match no row here, the first at line {}",
                            references.size() - used.size(), references.size(), unused->line));
  }
  return compared;
}

}  // namespace adsweep::table
