#pragma once

#include <string>
#include <string_view>

#include "core/network/network.h"
#include "core/text/error.h"
#include "core/text/settings_table.h"
#include "core/text/sheet.h"

namespace mewlink {

/// Reads a network file (docs/network-file.md). A wrong key or type is a UserError; a setting that
/// a PLC would refuse is kept for the rules to find. `source` names the file in errors.
Network parse_network(std::string_view toml, const std::string& source);

/// The same, from what a TOML file or a table held.
Network read_network(const SettingsTable& file, const std::string& source);

/// Where a table's reader says how it understood the columns, and what may be amiss.
struct Remarks {
  Warn warn = [](const std::string& /*text*/) {};
  Warn note = warn;
};

/// The sheet that has the stations, or the `wanted` one by its name or number.
Network read_network_sheets(std::vector<Sheet> sheets, const std::optional<std::string>& wanted,
                            const std::string& source, const Remarks& remarks);

/// TOML or a table (docs/tables.md), whichever `text` is.
Network read_network_text(std::string_view text, const std::string& source, const Remarks& remarks);
bool looks_like_network(std::string_view text);

inline constexpr int network_file_version = 1;

std::string to_toml(const Network& network);
/// A PLC link's settings as a table, which has no place for its name, tags or events.
std::string to_csv(const Network& network);
/// Takes out the events that an edit has left without their station or place.
void drop_orphaned_events(Network& network);

}  // namespace mewlink
