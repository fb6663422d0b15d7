#pragma once

#include <deque>
#include <functional>
#include <unordered_map>

#include "adsweep/store/record.hpp"

namespace adsweep::table {

using store::Record;

/// The rows of a table, each made when it is asked for. It refers to what it was made from.
class Rows {
 public:
  Rows(std::size_t size, std::function<Record(std::size_t)> at) : size_(size), at_(std::move(at)) {}
  explicit Rows(const std::vector<Record>& records)
      : Rows(records.size(), [&records](std::size_t index) { return records.at(index); }) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  Record operator[](std::size_t index) const { return at_(index); }
  /// The rows at these places, in this order.
  [[nodiscard]] Rows subset(std::vector<std::size_t> places) const;

  /// If this is set, it gives each row's unit of time in fm, and the rows have columns in physical
  /// units. See hydro/physical_units.hpp.
  std::function<Estimate(const Record&)> unit_fm;

 private:
  std::size_t size_;
  std::function<Record(std::size_t)> at_;
};

/// Holds rows in about a third of the memory of their records, by keeping each different text once.
/// Series and the other lists are dropped.
class PackedRows {
 public:
  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  void add(const Record& record) { rows_.push_back(pack(record)); }
  void replace(std::size_t index, const Record& record) { rows_.at(index) = pack(record); }
  [[nodiscard]] Record at(std::size_t index) const;
  [[nodiscard]] Rows view() const {
    return {size(), [this](std::size_t index) { return at(index); }};
  }

 private:
  std::string pack(const Record& record);

  std::deque<std::string> rows_, texts_;
  std::unordered_map<std::string_view, std::uint32_t> text_numbers_;
};

}  // namespace adsweep::table
