// Shares out a burst of damage among the turns that can lie within it.
//
// The turns come in a known order, and each takes a run of the burst or nothing. What no turn takes
// is stray. Of all ways to do that, the one wins in which sizes, first bytes and pauses fit best.
#pragma once

#include "analyzer/tracking/burst.h"

namespace mewlink::analyzer {

/// A turn that may lie within a burst.
struct Slot {
  SenderSet suspects;
  Expectation expected;
  bool is_due = false;  ///< Whether it would be a fault for nothing to come.
  std::optional<Direction> direction;
  std::size_t size_step =
      0;  ///< Unless 0, the frame may be longer or shorter by any multiple of it.
};

/// A run of the burst, as a symptom.
struct Placed {
  std::optional<std::size_t> slot;  ///< Empty for bytes in nobody's turn.
  Symptom symptom;
  std::vector<Frame*> frames;
};

/// What lies around a burst.
struct Surroundings {
  const SourceInfo& source;
  std::optional<Instant> last_end;    ///< Of the good frame before it.
  std::optional<Instant> next_start;  ///< Of the one after it.
  std::size_t shortest_frame = 0;     ///< Fewer bytes in nobody's turn are stray.
  bool takes_cut = false;             ///< Whether what the recording's edges cut off counts too.
};

/// In the order of the burst.
std::vector<Placed> place(Burst& burst, std::span<const Slot> slots, const Surroundings& around);

/// A line that sinks for a moment and comes back gives zeros, then ones: FF, FE, FC and so on to
/// 00.
bool is_float_byte(Byte byte, const SourceInfo& source);

}  // namespace mewlink::analyzer
