#pragma once

#include "core/network/network.h"
#include "core/protocols/w0/layout.h"

namespace mewlink {

/// Gives the layout the send areas of the stations for which it has none.
inline void add_allocations(w0::Layout& layout, const Network& network) {
  for (const Station& station : network.stations) {
    if (layout.allocation(station.unit) == nullptr) {
      layout.allocations.push_back({station.unit, station.block, station.send});
    }
  }
}

}  // namespace mewlink
