#pragma once

// Excel's .xlsx: a ZIP file of XML parts (ECMA-376, part 1, chapter 18).

#include "core/line/bytes.h"
#include "core/text/sheet.h"

namespace mewlink {

/// Of all the parts that are read, together.
inline constexpr std::size_t largest_unpacked_workbook = std::size_t{64} << 20;

bool is_workbook(ByteView file);

/// In the order of their tabs. A formula gives its stored value, and each cell of a merged range
/// that of the first. `name` is the file's name in errors. Rows after `most_rows` are left out.
std::vector<Sheet> read_workbook(ByteView file, const std::string& name,
                                 std::size_t most_rows = most_sheet_rows);

}  // namespace mewlink
