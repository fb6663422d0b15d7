// benchmark_fill SWEEP DIR stores the first task's result under every task of the sweep. That makes
// a folder of real size for timing, though not of real results, without hours of evolutions.

#include <cstdio>

#include "adsweep/store/folder.hpp"
#include "adsweep/store/task_file.hpp"
#include "adsweep/sweep/sweep.hpp"

int main(int argc, char** argv) try {
  using namespace adsweep;
  if (argc != 3) throw InputError("usage: benchmark_fill SWEEP DIR");
  const std::string bytes = read_input(argv[1], sweep::largest_sweep_file);
  const sweep::Sweep sweep = sweep::parse_sweep(bytes, argv[1]).sweep;
  const std::vector<sweep::TaskId> ids = sweep.ids();
  const store::Folder folder(argv[2]);
  folder.create();
  folder.set_manifest({sweep.settings(), ids, bytes});
  const tuning::Result result = perform(sweep.task(0));
  for (std::size_t i = 0; i < ids.size(); ++i) {
    folder.commit(store::make_record(ids[i], sweep.task(i), result));
  }
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 3;
}
