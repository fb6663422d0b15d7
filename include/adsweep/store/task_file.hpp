#pragma once

#include <span>
#include <string>
#include <string_view>

#include "adsweep/store/record.hpp"

namespace adsweep::store {

/// The bytes of a task file: an HDF5 file, followed by a line with the format version and a
/// checksum, which HDF5 readers ignore. It is built in memory, so that a full disk or a file system
/// without locks never meets the HDF5 library.
std::string encode_task_file(const Record& record);

/// The bytes of a batch: an HDF5 file with a row for each record, built in memory likewise. It has
/// no checksum but those of its rows, so that one damaged row costs no other.
std::string encode_batch(std::span<const Record> records);

/// Checks the checksum of a task file, and throws DamagedFile or NewerFormat, naming `source`. The
/// checksum is seeded with the id, so the file of another task fails too.
void verify_task_file(std::string_view bytes, sweep::TaskId id, const std::string& source);

/// Calls verify_task_file, and then reads the record.
Record decode_task_file(std::string_view bytes, sweep::TaskId id, const std::string& source,
                        Detail detail);

}  // namespace adsweep::store
