#include "shared_options.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "adsweep/base/text.hpp"
#include "adsweep/sweep/task.hpp"

namespace adsweep::cli {
namespace {

void add_format_option(Options& options, store::Format& format, bool all) {
  std::vector<std::string> names{"text",     "csv",   "json",
                                 "markdown", "latex", "mathematica"};  // as in the enumeration
  const std::string offered = all ? join(names, ", ") : "text, json";
  options.read("--format", "FORMAT", "One of " + offered, [=, &format](const std::string& text) {
    const auto name = std::find(names.begin(), names.end(), lowercase(text));
    if (name == names.end() || offered.find(*name) == std::string::npos) {
      throw InputError(fmt::format("'{}' is not one of {}", printable(text), offered));
    }
    format = static_cast<store::Format>(name - names.begin());
  });
}

}  // namespace

void add_format(Options& options, store::Format& format) {
  add_format_option(options, format, false);
}

void add_table_format(Options& options, store::Format& format, int& digits) {
  add_format_option(options, format, true);
  options.count(
      "--digits", digits,
      "The most significant digits in text, markdown and latex (default: as the error allows)", 1,
      15);
}

void add_settings(Options& options, tuning::Settings& settings) {
  for (const tuning::SettingInfo& info : tuning::setting_infos) {
    if (options.has(flag_of(info.key))) continue;
    options.read(flag_of(info.key), info.whole ? "N" : "X",
                 fmt::format("{} (default {:g})", info.help, settings.*info.member),
                 [&](const std::string& text) {
                   settings.*info.member = number_in(text, info.least, info.most, info.whole);
                 });
  }
}

void add_bulk_settings(Options& options, tuning::Settings& settings) {
  const auto* info =
      std::ranges::find(tuning::setting_infos, "tolerance", &tuning::SettingInfo::key);
  options.number("--tolerance", settings.tolerance,
                 fmt::format("The relative error that every value must reach (default {:g})",
                             settings.tolerance),
                 info->least, info->most);
  add_settings(options, settings);
}

void add_lapse(Options& options, const std::function<void(std::optional<adm::Lapse>)>& set) {
  options.read("--lapse", "L", "The paper's lapse 1 to 4, or auto (the default), which is 4",
               [set](const std::string& text) { set(sweep::parse_lapse(text)); });
}

void add_sweep_and_folder(Options& options, Path& sweep_file, Path& folder) {
  options
      .read("SWEEP", "TEXT", "The sweep file",
            [&sweep_file](const std::string& text) { sweep_file = text; })
      .required();
  options
      .read("-o,--output", "DIR", "The results folder",
            [&folder](const std::string& text) {
              if (text.empty()) throw InputError("the folder's name is empty");
              folder = text;
            })
      .required();
}

void add_source(Options& options, std::string& source) {
  options.positional("DIR", source, "A results folder, or a results.h5");
}

}  // namespace adsweep::cli
