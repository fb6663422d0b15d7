#include "probe_lines.hpp"

#include <fmt/format.h>

#include <iostream>
#include <numeric>

#include "adsweep/store/fields.hpp"
#include "console.hpp"

namespace adsweep::cli {

ProbeLines::ProbeLines(table::Format format, std::vector<std::string> first)
    : format_(format), names_(std::move(first)) {
  const probes::Point example;
  store::visit_fields(
      example, [&](std::string_view name, const auto& /*field*/) { names_.emplace_back(name); });
  names_.emplace_back("message");
}

void ProbeLines::print(const probes::Point& point, std::vector<table::Cell> first) {
  if (!writer_) writer_.emplace(std::cout, format_, names_);
  store::visit_fields(
      point, [&](std::string_view /*name*/, const auto& field) { first.emplace_back(field); });
  first.emplace_back(std::string(info_of(point.cause).message));
  writer_->write(first);
  ++counts_.at(static_cast<std::size_t>(point.cause));
}

std::size_t ProbeLines::size() const { return std::reduce(counts_.begin(), counts_.end()); }

void ProbeLines::finish() {
  if (writer_) writer_->finish();
  for (std::size_t i = 1; i < counts_.size(); ++i) {
    if (counts_[i] == 0) continue;
    const probes::CauseInfo& cause = probes::cause_infos[i];
    notify(fmt::format("{} of {} points {} {}: {}", counts_[i], size(),
                       counts_[i] == 1 ? "is" : "are", cause.status, cause.message));
  }
}

}  // namespace adsweep::cli
