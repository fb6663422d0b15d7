#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>
#include <vector>

#include "adsweep/store/fields.hpp"
#include "library.hpp"

namespace adsweep::store {

/// The members of a compound type, packed. Strings have a fixed length, since parallel HDF5
/// writes no others.
///
/// A struct becomes storable through a function visit_fields(value, visitor), which calls
/// visitor(name, field) for each field of type double, int, std::int64_t or std::string.
class Compound {
 public:
  enum class Kind { real, integer, text };
  struct Member {
    std::string name;
    Kind kind;
    std::size_t size;
  };

  /// The narrowest type that holds a default T.
  template <class T>
  static Compound of() {
    Compound compound;
    T value{};
    visit_fields(value, [&]<class Field>(std::string_view name, const Field& /*unused*/) {
      const Kind kind = std::is_floating_point_v<Field> ? Kind::real
                        : std::is_integral_v<Field>     ? Kind::integer
                                                        : Kind::text;
      compound.members_.push_back({std::string(name), kind, kind == Kind::text ? 1U : 8U});
    });
    return compound;
  }
  /// The members of a stored dataset.
  static Compound stored(hid_t dataset);

  /// Lengthens the strings until the value fits.
  template <class T>
  void widen(const T& value) {
    auto member = members_.begin();
    visit_fields(value, [&]<class Field>(std::string_view /*name*/, const Field& field) {
      if constexpr (!std::is_arithmetic_v<Field>)
        member->size = std::max(member->size, field.size());
      ++member;
    });
  }

  /// Appends the elements.
  template <class T>
  void pack(std::span<const T> values, std::string& bytes) const {
    const std::size_t start = bytes.size();
    bytes.resize(start + values.size() * size());
    char* next = &bytes[start];
    for (const T& value : values) {
      auto member = members_.begin();
      visit_fields(value, [&]<class Field>(std::string_view /*name*/, const Field& field) {
        if constexpr (std::is_arithmetic_v<Field>) {
          const Wide<Field> wide = field;
          std::memcpy(next, &wide, sizeof wide);
          next += sizeof wide;
        } else {
          if (field.size() > member->size)
            throw hdf5::Error("a result changed while it was stored");
          field.copy(next, field.size());
          next += member->size;
        }
        ++member;
      });
    }
  }

  /// Where a field lies in an element. The size is zero if the type lacks the field.
  struct Place {
    std::size_t offset = 0, size = 0;
  };
  /// The place in this type of each wanted member, found by name.
  [[nodiscard]] std::vector<Place> locate(const Compound& wanted) const;

  /// Reads one element, given locate(of<T>()). A field that it lacks keeps its value.
  template <class T>
  static void unpack(const char* element, const std::vector<Place>& places, T& value) {
    auto place = places.begin();
    visit_fields(value, [&]<class Field>(std::string_view /*name*/, Field& field) {
      const auto [offset, size] = *place++;
      if (size == 0) return;
      if constexpr (std::is_arithmetic_v<Field>) {
        Wide<Field> wide{};
        std::memcpy(&wide, element + offset, sizeof wide);
        field = static_cast<Field>(wide);
      } else {
        field.assign(element + offset, strnlen(element + offset, size));
      }
    });
  }

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] hdf5::Handle type() const;
  [[nodiscard]] std::vector<Member>& members() { return members_; }
  [[nodiscard]] const std::vector<Member>& members() const { return members_; }

 private:
  template <class Field>
  using Wide = std::conditional_t<std::is_floating_point_v<Field>, double, std::int64_t>;

  std::vector<Member> members_;
};

}  // namespace adsweep::store
