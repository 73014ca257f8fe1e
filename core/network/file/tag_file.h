#pragma once

// Tags from a network file's [[tag]] entries, and from a list in a spreadsheet (docs/values.md).

#include "core/network/tag.h"
#include "core/text/error.h"
#include "core/text/settings_table.h"
#include "core/text/sheet.h"

namespace mewlink {

/// Read one row more, so that a longer list is noticed.
inline constexpr std::size_t most_tag_rows = 50'000;

/// With a `protocol`, the addresses must be ones that it has.
Tags read_tag_entries(const SettingsTable& file, std::optional<Protocol> protocol);

/// Whether the headings are those of a tag list, and not of stations or polls.
bool is_tag_list(const Sheet& sheet);

/// The tags of every sheet that has a list. Failing that, of the first with names beside addresses.
Tags read_tag_sheets(std::span<const Sheet> sheets, const std::string& source, const Warn& warn);

/// The text as a table, with each separator that it may have.
std::vector<Sheet> tag_csv_sheets(std::string_view text);

}  // namespace mewlink
