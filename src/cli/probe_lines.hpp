#pragma once

#include <array>
#include <optional>

#include "adsweep/probes/points.hpp"
#include "adsweep/table/row_writer.hpp"

namespace adsweep::cli {

/// Prints points of probes as a table, and counts those that are not ok.
class ProbeLines {
 public:
  /// The columns `first` stand before a point's own. Nothing is printed before the first point.
  explicit ProbeLines(table::Format format, std::vector<std::string> first = {});

  void print(const probes::Point& point, std::vector<table::Cell> first = {});
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] bool are_all_ok() const { return counts_[0] == size(); }
  /// Ends the table, and tells on standard error how many points have each cause.
  void finish();

 private:
  table::Format format_;
  std::vector<std::string> names_;
  std::optional<table::RowWriter> writer_;
  std::array<std::size_t, probes::cause_infos.size()> counts_{};
};

}  // namespace adsweep::cli
