#pragma once

#include "core/line/bytes.h"

namespace mewlink::testing {

/// Analyzes healthy traffic that `script` has edited, which takes the trackers and the diagnosis
/// where random bytes never get. Its first byte picks the bus, its second how that is tapped, and
/// each three after those are an edit, a count and a value.
void analyze_edited_traffic(ByteView script);

}  // namespace mewlink::testing
