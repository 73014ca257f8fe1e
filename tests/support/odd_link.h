#pragma once

// A PLC link that behaves otherwise than the manual's, in a random layout. It is written byte by
// byte, with neither the emulator nor the layout codec, so that it shares no mistake with them.

#include "tests/support/adapters.h"

namespace mewlink::testing {

struct OddLink {
  Network network;
  Recording recording;    ///< Through a random adapter, and begun within a frame.
  Duration mean_cycle{};  ///< While all stations are there.
  Duration median_cycle{};
  std::optional<Unit> dropped;
  Instant dropped_at;
  bool gives_plan = false;
  std::string description;
};

/// With an odd seed, one station drops out for a while.
OddLink odd_link(std::uint64_t seed);

/// What is wrong with the analysis of that link. Empty if nothing is.
struct OddLinkScore {
  std::string miss;
  bool has_false_fault = false;
};

OddLinkScore judge_odd_link(std::uint64_t seed);

}  // namespace mewlink::testing
