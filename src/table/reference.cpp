#include "adsweep/table/reference.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "adsweep/base/text.hpp"
#include "cell_number.hpp"
#include "headings.hpp"
#include "sheet.hpp"

namespace adsweep::table {
namespace {

bool is_name_heading(const std::string& heading) { return plain_heading(heading) == "name"; }

bool is_compared_heading(const std::string& heading) {
  return std::ranges::count(compared_columns, plain_heading(heading), plain_heading) > 0;
}

std::vector<std::size_t> compared_places(const Cells& header) {
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (is_compared_heading(header[i])) places.push_back(i);
  }
  return places;
}

class ReferenceReader {
 public:
  explicit ReferenceReader(const Sheet& sheet) : sheet_(&sheet) {
    for (std::size_t i = 0; i < sheet.header.size(); ++i) {
      const std::string& heading = sheet.header[i];
      const bool is_new = places_.emplace(plain_heading(heading), i).second;
      if (!is_new && (is_name_heading(heading) || is_compared_heading(heading))) {
        sheet.fail(sheet.header_line,
                   fmt::format("the column '{}' is repeated", printable(heading)));
      }
    }
  }

  /// Gives nothing for a note. A name may begin like a comment, as "#1" does.
  [[nodiscard]] std::optional<ReferenceRow> read(const SheetRow& row) const {
    const bool is_one_cell = std::ranges::count(row.cells, "") + 1 >= std::ssize(row.cells);
    const bool is_words = (row.is_commented || !row.fault.empty()) &&
                          std::ranges::none_of(row.cells, looks_like_number);
    if (is_one_cell || is_words) return std::nullopt;
    if (!row.fault.empty()) sheet_->fail(row.line, row.fault);
    ReferenceRow reference{row.line, cell(row, "name"), {}, {}};
    for (std::size_t i = 0; i < sheet_->header.size(); ++i) {
      reference.others[sheet_->header[i]] = row.cells[i];
    }
    for (std::size_t i = 0; i < compared_columns.size(); ++i) {
      reference.values[i] = number(row, compared_columns[i]);
      const double error = number(row, fmt::format("{}_err", compared_columns[i])).value;
      if (!std::isnan(error)) reference.values[i].error = error;
    }
    return reference;
  }

 private:
  [[nodiscard]] std::string cell(const SheetRow& row, std::string_view heading) const {
    const auto place = places_.find(plain_heading(heading));
    std::string text = place != places_.end() ? row.cells[place->second] : "";
    if (text.starts_with("=\"") && text.ends_with('"')) text = text.substr(2, text.size() - 3);
    return text;
  }

  [[nodiscard]] ReferenceValue number(const SheetRow& row, std::string_view heading) const {
    const std::string text = cell(row, heading);
    if (is_blank_cell(text)) return {};
    const auto number = small_number(text);
    if (!number) {
      sheet_->fail(row.line,
                   fmt::format("'{}' in the column {} is not a number", printable(text), heading));
    }
    // A spreadsheet drops trailing zeros, so "0.5" need not mean a rounding of 0.05.
    return {number->value, std::min(number->last_digit / 2, 0.01 * std::abs(number->value)),
            number->error};
  }

  const Sheet* sheet_;
  std::map<std::string, std::size_t> places_;  ///< of each plain heading
};

}  // namespace

std::vector<ReferenceRow> parse_reference(std::string_view bytes, const std::string& source,
                                          const Notify& notify) {
  const auto is_header = [](const Cells& cells) {
    return std::ranges::any_of(cells, is_name_heading) && !compared_places(cells).empty();
  };
  const Sheet sheet = read_sheet(
      bytes, source,
      {is_header, compared_places,
       "has no header row with 'name' and one of u0_fg, u0_eh, w_th, tau_th, T_th, s_i, s_f"});
  if (!sheet.notice.empty()) store::tell(notify, sheet.notice);
  const ReferenceReader reader(sheet);
  std::vector<ReferenceRow> references;
  for (const SheetRow& row : sheet.rows) {
    if (auto reference = reader.read(row)) references.push_back(std::move(*reference));
  }
  if (references.empty()) throw InputError(sheet.source + " has a header but no rows");
  return references;
}

}  // namespace adsweep::table
