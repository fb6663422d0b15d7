#pragma once

#include <string>
#include <utility>
#include <vector>

#include "adsweep/sweep/task.hpp"

namespace adsweep::store {

/// Of task files, results.h5 and the manifest. A reader takes this version and all before it.
inline constexpr int format_version = 1;

/// What made a result.
struct Provenance {
  std::string version;
  std::string commit;
  std::string instruction_set;
};

/// A task and its result, as stored.
struct Record {
  sweep::TaskId id = 0;
  std::string name;
  std::string profile;  ///< the formula as it was read
  std::vector<std::pair<std::string, double>> parameters;
  std::optional<adm::Lapse> lapse;
  tuning::Guess guess;
  tuning::Settings settings;
  Provenance provenance;
  tuning::Result result;
};

/// With this build's provenance.
Record make_record(sweep::TaskId id, const sweep::Task& task, tuning::Result result = {});

/// The name, with what tells the task from others of that name: "step[a=0.5,lapse=2]".
std::string label(const Record& record);

/// Whether `text` is the name with any of the label's parts, in any order and spelling.
bool fits_label(const Record& record, std::string_view text);

/// Whether `typed` is the parameter `exact`, to the nine digits that a table shows.
bool is_as_shown(double typed, double exact);

/// How much of a record to read.
enum class Detail { row, everything };

/// A file that is not what its name says, or not whole.
class DamagedFile : public SystemError {
 public:
  using SystemError::SystemError;
};

/// A file that a later adsweep wrote. It is never touched.
class NewerFormat : public SystemError {
 public:
  NewerFormat(const std::string& file, long long version);
};

}  // namespace adsweep::store
