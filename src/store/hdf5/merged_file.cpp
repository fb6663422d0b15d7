#include "merged_file.hpp"

#include <fmt/format.h>

#include "adsweep/base/text.hpp"

namespace adsweep::store {

template <class Call>
auto MergedFile::guarded(const Call& call) {
  try {
    return call();
  } catch (const hdf5::Error& error) {
    throw DamagedFile(fmt::format("{} is damaged, or no results file: {}",
                                  printable(path_.string()), error.what()));
  }
}

MergedFile::MergedFile(const Path& path) : path_(path) {
  if (path.extension() == ".json" || path.extension() == ".csv") {
    throw InputError(printable(path.string()) +
                     " holds no results; give the folder that a sweep was run into");
  }
  guarded([&] {
    file_ = hdf5::Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::access_list()));
    tables_.emplace(file_, path.string());
  });
}

std::int64_t MergedFile::rows() {
  return guarded([&] { return tables_->rows(); });
}

void MergedFile::for_each_row(const std::function<void(std::int64_t, Record)>& visit) {
  constexpr std::int64_t block = 1024;
  const std::int64_t count = rows();
  for (std::int64_t position = 0; position < count;) {
    auto records = guarded(
        [&] { return tables_->read(position, std::min(block, count - position), Detail::row); });
    for (Record& record : records) visit(position++, std::move(record));
  }
}

Record MergedFile::read(std::int64_t position, Detail detail) {
  return guarded([&] { return tables_->read(position, 1, detail).front(); });
}

std::uint64_t MergedFile::read_back(const Extents& from, const Extents& to) {
  return guarded([&] { return tables_->read_back(from, to); });
}

}  // namespace adsweep::store
