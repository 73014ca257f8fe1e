#pragma once

// Where a data frame's words lie, and in which order.
//
// The manual fixes 23 bytes of header and trailer together, but not how they divide. Known values
// rule divisions out. Among the rest, the right one describes the traffic in the fewest bits: a
// constant or a counter is cheap as a field and dear as every station's data, and words that are
// zero, or change as a whole, are cheap only where their bounds are right.

#include "analyzer/learn/columns.h"
#include "analyzer/learn/learn.h"

namespace mewlink::analyzer {

struct WordPlacement {
  std::size_t header = 0;
  Area first_area = Area::relays;
  ByteOrder order = ByteOrder::low_first;
};

/// Adds what it concludes, and what it leaves open, to `learned`. Throws a UserError if the place
/// of the words is open, or a known value is not there.
WordPlacement place_words(const SortedFrames& traffic, const Columns& columns,
                          std::span<const KnownValue> known, LearnedLayout& learned);

}  // namespace mewlink::analyzer
