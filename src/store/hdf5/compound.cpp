#include "compound.hpp"

#include <memory>

namespace adsweep::store {

using hdf5::check;
using hdf5::Handle;

Compound Compound::stored(hid_t dataset) {
  const Handle type(H5Dget_type(dataset));
  Compound compound;
  const auto count = static_cast<unsigned>(check(H5Tget_nmembers(type)));
  for (unsigned i = 0; i < count; ++i) {
    const std::unique_ptr<char, decltype(&H5free_memory)> name(H5Tget_member_name(type, i),
                                                               H5free_memory);
    const H5T_class_t kind = H5Tget_member_class(type, i);
    if (kind == H5T_FLOAT) compound.members_.push_back({name.get(), Kind::real, 8});
    if (kind == H5T_INTEGER) compound.members_.push_back({name.get(), Kind::integer, 8});
    if (kind == H5T_STRING) {
      compound.members_.push_back(
          {name.get(), Kind::text, H5Tget_size(Handle(H5Tget_member_type(type, i)))});
    }
  }
  if (compound.members_.empty()) throw hdf5::Error("a table has no columns");
  return compound;
}

std::size_t Compound::size() const {
  std::size_t total = 0;
  for (const Member& member : members_) total += member.size;
  return total;
}

Handle Compound::type() const {
  Handle type(H5Tcreate(H5T_COMPOUND, size()));
  std::size_t offset = 0;
  for (const auto& [name, kind, bytes] : members_) {
    if (kind == Kind::text) {
      check(H5Tinsert(type, name.c_str(), offset, hdf5::string_type(bytes)));
    } else {
      check(H5Tinsert(type, name.c_str(), offset,
                      kind == Kind::real ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64));
    }
    offset += bytes;
  }
  return type;
}

std::vector<Compound::Place> Compound::locate(const Compound& wanted) const {
  std::vector<Place> places;
  for (const Member& target : wanted.members_) {
    Place& place = places.emplace_back();
    std::size_t offset = 0;
    for (const Member& member : members_) {
      if (member.name == target.name && member.kind == target.kind) place = {offset, member.size};
      offset += member.size;
    }
  }
  return places;
}

}  // namespace adsweep::store
