#pragma once

// What becomes of a line's bytes on their way through a tap's adapter.

#include "tests/support/networks.h"

namespace mewlink::testing {

enum class Adapter {
  exact,  ///< Each byte has its own time and its own error mark, as from a logic analyzer.
  ftdi,   ///< Packets of up to 62 bytes. One bad byte flags them all.
  ch340,  ///< Packets, and no error is ever reported.
};

inline constexpr auto adapters = std::to_array<Named<Adapter>>({
    {Adapter::exact, "exact"},
    {Adapter::ftdi, "ftdi"},
    {Adapter::ch340, "ch340"},
});

/// As `mewlink tap` would record it, with a packet at least every `latency`.
Recording through(Adapter adapter, const Recording& wire, Duration latency = 16ms);

}  // namespace mewlink::testing
