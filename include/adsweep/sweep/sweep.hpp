#pragma once

#include <string>
#include <vector>

#include "adsweep/sweep/task.hpp"

namespace adsweep::sweep {

inline constexpr std::size_t largest_sweep_file = std::size_t{32} << 20U;  ///< in bytes
inline constexpr std::size_t deepest_json = 16;
inline constexpr std::size_t most_json_values = 2'000'000;
inline constexpr std::size_t most_tasks = 2'000'000;

/// The values of one parameter of a family.
struct Parameter {
  /// A companion is a list that steps along with the list before it, so that the two form tuples.
  enum class Kind { list, range, log_range, uniform, log_uniform, normal, companion };
  Kind kind = Kind::list;
  std::vector<double> values;  ///< the list, the two ends, or the mean and the standard deviation
  std::size_t count = 1;       ///< the number of values of a list or a range

  [[nodiscard]] bool is_random() const {
    return kind == Kind::uniform || kind == Kind::log_uniform || kind == Kind::normal;
  }
};

/// One entry of "profiles": every combination of its lists and ranges, times its random samples.
struct Family {
  std::string name;
  profile::Definition profile;  ///< its formula names the parameters, but it has no values
  std::vector<Parameter> parameters;
  std::size_t samples = 1;
  std::uint64_t seed = 1;
  /// For states on a ray, tau0 and eps0 as formulas in the parameters. If either is a plain number,
  /// its pointer is null and `profile` holds the number.
  std::shared_ptr<const profile::Formula> tau0{};
  std::shared_ptr<const profile::Formula> eps0{};

  /// The number of members. It is a double, since it may be absurdly large before it is checked.
  [[nodiscard]] double size() const;
  [[nodiscard]] profile::Definition member(std::size_t index) const;
  /// The number of tasks for each member. A state on a ray has no lapse or guess, and so one task.
  [[nodiscard]] std::size_t variants(std::size_t lapses, std::size_t guesses) const {
    return profile.kind == profile::Kind::b ? 1 : lapses * guesses;
  }
};

/// The tasks are profiles x parameters x lapses x guesses, in that order. Each is made on demand.
class Sweep {
 public:
  /// Throws InputError if a list is empty, a family's parameters are not those of its formula, or
  /// probes::check refuses the probes.
  Sweep(std::string name, std::vector<Family> families,
        std::vector<std::optional<adm::Lapse>> lapses, std::vector<tuning::Guess> guesses,
        tuning::Settings settings, std::vector<probes::Request> probes = {});

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const tuning::Settings& settings() const { return settings_; }
  [[nodiscard]] const std::vector<probes::Request>& probes() const { return probes_; }
  [[nodiscard]] const std::vector<Family>& families() const { return families_; }
  [[nodiscard]] std::size_t size() const { return ends_.back(); }
  [[nodiscard]] const Family& family_of(std::size_t index) const;
  /// The number of the task among those of its member, which differ in their lapse and guess.
  [[nodiscard]] std::size_t variant_of(std::size_t index) const;
  [[nodiscard]] Task task(std::size_t index) const;
  /// The id of every task. A task that repeats an earlier one gets an id of its own.
  [[nodiscard]] std::vector<TaskId> ids() const;

 private:
  std::string name_;
  std::vector<Family> families_;
  std::vector<std::optional<adm::Lapse>> lapses_;
  std::vector<tuning::Guess> guesses_;
  tuning::Settings settings_;
  std::vector<probes::Request> probes_;
  std::vector<std::size_t> ends_;  ///< 0, and then the index after each family's last task
};

struct SweepFile {
  Sweep sweep;
  std::vector<std::string> notices;  ///< what the user should know about how it was read
};

/// Reads the bytes of a sweep file; `source` names it in messages. Throws InputError.
SweepFile parse_sweep(std::string_view bytes, const std::string& source);

}  // namespace adsweep::sweep
