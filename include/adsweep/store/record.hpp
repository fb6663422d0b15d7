#pragma once

#include <string>
#include <utility>
#include <vector>

#include "adsweep/sweep/task.hpp"

namespace adsweep::store {

/// The version of the format of task files, results.h5 and the manifest. adsweep reads this version
/// and all earlier ones.
inline constexpr int format_version = 3;

/// The build of adsweep that computed a result.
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
  /// A warning for the user if the formula could be meant in another way than it was read.
  std::string warning{};
  /// The first ray of a state that is given on a ray, whose `profile` reads "b = ...".
  double tau0 = missing, eps0 = missing;
  /// How often the task has been computed again. Of two stored results, the higher one counts.
  std::int64_t revision = 0;
  /// If a later attempt gave less than this result, a hash of that attempt's budgets; else zero.
  std::int64_t failed_budgets = 0;
};

/// The record of a task, with the provenance of this build.
Record make_record(sweep::TaskId id, const sweep::Task& task, tuning::Result result = {});

/// The name, with what tells the task from others of that name: "step[a=0.5,lapse=2]".
/// With more than six parameters, the id stands in for them: "wide[id=0123456789abcdef]".
std::string label(const Record& record);
/// The label with every parameter, however many there are.
std::string full_label(const Record& record);

/// Whether `text` is the name with any parts of either label, in any order and spelling.
bool fits_label(const Record& record, std::string_view text);

/// Whether `typed` is the parameter `exact`, to the nine digits that a table shows.
bool is_as_shown(double typed, double exact);

/// Whether this is a profile with a w_th for which the two methods were never compared. Rows that
/// were computed before version 1.2 do not say, and are not counted.
bool lacks_cross_check(const Record& record);

/// How much of a record to read.
enum class Detail { row, everything };

/// A file that is not what its name says, or not whole.
class DamagedFile : public SystemError {
 public:
  using SystemError::SystemError;
};

/// A file that was listed and is gone, as happens when a writer replaces it meanwhile.
class VanishedFile : public DamagedFile {
 public:
  explicit VanishedFile(const std::string& file);
};

/// A file that a later adsweep wrote. It is never touched.
class NewerFormat : public SystemError {
 public:
  NewerFormat(const std::string& file, long long version);
};

}  // namespace adsweep::store
