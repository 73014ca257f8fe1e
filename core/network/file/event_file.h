#pragma once

#include "core/network/network.h"
#include "core/text/settings_table.h"

namespace mewlink {

/// Adds one [[event]] table to `network`, whose stations must have been read.
void read_event(const SettingsTable& table, Network& network);

}  // namespace mewlink
