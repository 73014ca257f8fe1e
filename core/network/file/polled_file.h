#pragma once

#include "core/network/network.h"
#include "core/text/settings_table.h"

namespace mewlink {

/// Reads the keys that only a polled bus has. Its stations must have been read.
void read_polled_settings(const SettingsTable& file, Network& network);

}  // namespace mewlink
