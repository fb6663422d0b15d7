#include "layout.hpp"

#include <zlib.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace adsweep::store {
namespace {

/// A text of up to this many bytes always stays in its row: that is 1% of a usual result.
constexpr std::size_t always_in_row = 512;
/// A longer one stays if it is within this factor of its column's mean, which bounds the padding.
constexpr std::int64_t most_padding = 4;
/// The cell of any other text. It is no formula and no JSON, so it cannot be taken for the text.
constexpr std::string_view text_is_elsewhere = "(see texts)";

/// An element of "texts".
struct TextByte {
  std::string byte;
};

void visit_fields(TextByte& element, const auto& visitor) { visitor("byte", element.byte); }

/// Calls visitor(index of the field, name, text) for each text of a row.
void visit_texts(StoredRow& row, const auto& visitor) {
  std::size_t index = 0;
  visit_fields(row, [&]<class Field>(std::string_view name, Field& field) {
    if constexpr (!std::is_arithmetic_v<Field>) visitor(index, name, field);
    ++index;
  });
}

/// Takes out of a row the texts that its type has no room for. Returns its slice of "texts".
std::string extract_texts(StoredRow& row, const Compound& type) {
  std::string texts;
  visit_texts(row, [&](std::size_t index, std::string_view name, std::string& text) {
    if (text.size() <= type.members()[index].size) return;
    texts.append(name).append("=").append(text).push_back('\0');
    text = text_is_elsewhere;
  });
  return texts;
}

}  // namespace

std::int64_t crc(std::string_view bytes, std::int64_t before) {
  return static_cast<std::int64_t>(
      crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::int64_t crc_of_row(std::string_view packed) {
  return crc(packed.substr(0, packed.size() - sizeof(StoredRow::row_crc)));
}

StoredRow flatten(const Record& record) {
  auto parameters = nlohmann::ordered_json::object();
  for (const auto& [name, value] : record.parameters) parameters[name] = value;
  const tuning::Row& row = record.result.row;
  return {sweep::to_string(record.id),
          record.name,
          record.profile,
          parameters.dump(),
          sweep::to_string(record.lapse),
          sweep::to_string(record.guess),
          std::string(name_of(row.status())),
          std::string(info_of(row.cause).name),
          row.message,
          row,
          record.settings,
          record.provenance,
          label(record),
          record.warning,
          record.tau0,
          record.eps0,
          record.revision,
          record.failed_budgets};
}

tuning::Cause parse_cause(std::string_view name) {
  const auto* info = std::find_if(tuning::cause_infos.begin(), tuning::cause_infos.end(),
                                  [&](const auto& each) { return each.name == name; });
  if (info == tuning::cause_infos.end()) throw hdf5::Error("a row has no valid cause");
  return static_cast<tuning::Cause>(info - tuning::cause_infos.begin());
}

Record unflatten(StoredRow row) {
  row.numbers.cause = parse_cause(row.cause);
  row.numbers.message = std::move(row.message);
  const auto id = sweep::parse_id(row.id);
  if (!id || name_of(row.numbers.status()) != row.status) {
    throw hdf5::Error("a row has no valid id or status");
  }
  try {
    Record record{*id,
                  std::move(row.name),
                  std::move(row.profile),
                  {},
                  sweep::parse_lapse(row.lapse),
                  sweep::parse_guess(row.u0_guess),
                  row.settings,
                  std::move(row.provenance),
                  {},
                  std::move(row.warning),
                  row.tau0,
                  row.eps0,
                  row.revision,
                  row.failed_budgets};
    record.result.row = std::move(row.numbers);
    const auto parameters = nlohmann::ordered_json::parse(row.parameters);
    for (const auto& [name, value] : parameters.items()) {
      record.parameters.emplace_back(name, value.get<double>());
    }
    return record;
  } catch (const std::exception&) {
    throw hdf5::Error("a row has no valid task");
  }
}

Shape::Shape() {
  types[rows_table] = Compound::of<StoredRow>();
  types[texts_table] = Compound::of<TextByte>();
  const Record empty;
  visit_lists(empty, [&]<class T>(int table, const std::vector<T>& /*unused*/) {
    types[table] = Compound::of<T>();
  });
}

std::uint64_t Shape::bytes(std::size_t table) const { return types[table].size() * lengths[table]; }

void Census::include(const Record& record) {
  StoredRow row = flatten(record);
  visit_texts(row, [&](std::size_t index, std::string_view /*name*/, const std::string& text) {
    ++text_lengths_[index][text.size()];
  });
  ++shape_.lengths[rows_table];
  visit_lists(record, [&](int table, const auto& list) {
    for (const auto& element : list) shape_.types[table].widen(element);
    shape_.lengths[table] += std::ssize(list);
  });
}

std::vector<std::int64_t> Census::totals() const {
  std::vector<std::int64_t> totals{shape_.lengths[rows_table]};
  for (const auto& lengths : text_lengths_) {
    std::int64_t& sum = totals.emplace_back();
    for (const auto& [length, count] : lengths) sum += static_cast<std::int64_t>(length) * count;
  }
  return totals;
}

Shape Census::shape(const std::vector<std::int64_t>& file_totals) const {
  Shape shape = shape_;
  for (std::size_t i = 0; i < text_lengths_.size(); ++i) {
    Compound::Member& member = shape.types[rows_table].members()[i];
    for (const auto& [length, count] : text_lengths_[i]) {
      const bool stays =
          length <= always_in_row ||
          std::cmp_less_equal(length, most_padding * file_totals[i + 1] / file_totals[0]);
      member.size = std::max(member.size, stays ? length : text_is_elsewhere.size());
      // The two further bytes are the equals sign and the zero.
      const auto entry = static_cast<std::int64_t>(member.name.size() + length + 2);
      if (!stays) shape.lengths[texts_table] += count * entry;
    }
  }
  return shape;
}

void restore_texts(StoredRow& row, std::string_view texts) {
  while (!texts.empty()) {
    const std::string_view entry = texts.substr(0, texts.find('\0'));
    texts.remove_prefix(std::min(texts.size(), entry.size() + 1));
    const std::string_view field = entry.substr(0, entry.find('='));
    visit_texts(row, [&](std::size_t /*index*/, std::string_view name, std::string& text) {
      if (name == field && text == text_is_elsewhere) text = entry.substr(entry.find('=') + 1);
    });
  }
}

Block pack(const Shape& shape, std::span<const Record> records, const Extents& position) {
  Block block{position, position, {}};
  for (const Record& record : records) {
    StoredRow row = flatten(record);
    const std::string texts =
        shape.lengths[texts_table] > 0 ? extract_texts(row, shape.types[rows_table]) : "";
    block.bytes[texts_table] += texts;
    row.count[texts_table] = std::ssize(texts);
    row.texts_crc = crc(texts);
    row.slices_crc = 0;
    visit_lists(record, [&](int table, const auto& list) {
      std::string& bytes = block.bytes[table];
      const std::size_t before = bytes.size();
      shape.types[table].pack(std::span(list), bytes);
      row.slices_crc = crc(std::string_view(bytes).substr(before), row.slices_crc);
      row.count[table] = std::ssize(list);
    });
    row.start = block.to;
    row.count[rows_table] = 1;
    for (std::size_t i = 0; i < table_names.size(); ++i) block.to[i] += row.count[i];

    std::string& bytes = block.bytes[rows_table];
    const std::size_t before = bytes.size();
    shape.types[rows_table].pack(std::span<const StoredRow>(&row, 1), bytes);
    row.row_crc = crc_of_row(std::string_view(bytes).substr(before));
    std::memcpy(&bytes[bytes.size() - sizeof row.row_crc], &row.row_crc, sizeof row.row_crc);
  }
  return block;
}

}  // namespace adsweep::store
