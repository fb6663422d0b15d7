#pragma once

#include "adsweep/table/reference.hpp"
#include "adsweep/table/rows.hpp"

namespace adsweep::table {

enum class Verdict {
  none,  ///< one side has no value
  agrees,
  rough,  ///< a u0_eh up to 5% above the event horizon: an upper estimate, like the paper's
  differs
};

std::string_view name_of(Verdict verdict);

struct ComparedCell {
  double reference = missing;
  double ours = missing;
  double difference = missing;  ///< reference/ours - 1
  Verdict verdict = Verdict::none;
};

using ComparedRow = std::array<ComparedCell, compared_columns.size()>;

/// The relative error that is assumed for a reference which gives none. The published table agrees
/// with adsweep to 0.4%, apart from its misprints.
inline constexpr double default_comparison_tolerance = 0.005;

/// Compares each row with the reference row of its name, and of its parameters, lapse and guess
/// where the reference has those columns. Values agree within the reference's rounding, three times
/// both errors, and, if the reference gives no error, the relative `tolerance`.
std::vector<ComparedRow> compare(const std::vector<Record>& rows,
                                 const std::vector<ReferenceRow>& references, double tolerance,
                                 const Notify& notify);
std::vector<ComparedRow> compare(const Rows& rows, const std::vector<ReferenceRow>& references,
                                 double tolerance, const Notify& notify);

}  // namespace adsweep::table
