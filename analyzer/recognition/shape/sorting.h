// Sorts a sample's frames: which are the stations' data, who sent them, and what the others are.
#pragma once

#include "analyzer/recognition/shape/kinds.h"
#include "analyzer/recognition/shape/ring.h"

namespace mewlink::analyzer {

struct Sorting {
  Kinds kinds;
  std::optional<Ring> ring;  ///< Empty where only sizes and link tables tell the stations apart.
  std::size_t stations = 0;
  std::size_t rounds = 0;
  bool table_lists_senders = false;
};

/// Empty unless stations can be seen to take turns.
std::optional<Sorting> sort_frames(const Cut& cut);

/// For a few frames that are said to be a link's.
Sorting sort_by_manual_sizes(const Cut& cut);

}  // namespace mewlink::analyzer
