#pragma once

// CSV as spreadsheets write and read it.

#include <string>
#include <string_view>
#include <vector>

namespace mewlink {

/// Takes one record from the front of `text`. A quote that is never closed is a plain character.
std::vector<std::string> take_csv_record(std::string_view& text, char separator);

/// `text` as a cell that stays text: a spreadsheet would take =, +, - and @ for a formula.
std::string csv_text(std::string_view text);
/// The same, without the quotes where they change nothing.
std::string csv_cell(std::string_view text);

/// Excel needs it to read a CSV file as UTF-8.
inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

}  // namespace mewlink
