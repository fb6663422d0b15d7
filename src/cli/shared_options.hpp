#pragma once

#include <optional>

#include "adsweep/adm/lapse.hpp"
#include "adsweep/base/files.hpp"
#include "adsweep/store/formats.hpp"
#include "adsweep/tuning/settings.hpp"
#include "command_line.hpp"

// Options that several commands have.
namespace adsweep::cli {

/// Declares --format, which takes text or json.
void add_format(Options& options, store::Format& format);
/// Declares --format, which takes every format of a table, and --digits.
void add_table_format(Options& options, store::Format& format, int& digits);
/// Declares a flag for each setting, unless the command has its own of that name.
void add_settings(Options& options, tuning::Settings& settings);
/// The same for slice and metric, whose tolerance is not that of a row.
void add_bulk_settings(Options& options, tuning::Settings& settings);
void add_lapse(Options& options, const std::function<void(std::optional<adm::Lapse>)>& set);
/// Declares SWEEP and -o DIR.
void add_sweep_and_folder(Options& options, Path& sweep_file, Path& folder);
/// Declares DIR, a results folder or a results.h5.
void add_source(Options& options, std::string& source);

}  // namespace adsweep::cli
