#include "tests/support/adapters.h"

#include <algorithm>

namespace mewlink::testing {

Recording through(Adapter adapter, const Recording& wire, Duration latency) {
  if (adapter == Adapter::exact) {
    return wire;
  }
  const std::size_t packet_size = adapter == Adapter::ftdi ? 62 : 32;
  Recording tapped{.info = {.origin = "tap",
                            .line = wire.info.line,
                            .timestamps = Timestamps::read,
                            .resolution = 1ms},
                   .end = wire.end};
  Chunk packet;
  Bytes held;
  Instant due = time_zero + latency;
  const auto read = [&](Instant now) {
    if (!held.empty()) {
      packet.time = std::max(packet.time, now - wire.info.send_time(held.size()));
      packet.bytes = held;
      tapped.chunks.add(packet);
    }
    held.clear();
    packet.mark = ErrorMark::none;
    due = now + latency;
  };
  for (std::size_t i = 0; i < wire.chunks.size(); ++i) {
    const Chunk chunk = wire.chunks[i];
    if (chunk.direction == Direction::sent) {
      read(chunk.time);
      tapped.chunks.add(chunk);
      continue;
    }
    for (std::size_t at = 0; at < chunk.bytes.size(); ++at) {
      const Instant arrival = chunk.time + wire.info.send_time(at + 1);
      while (arrival > due) {
        read(due);
      }
      held.push_back(chunk.bytes[at]);
      if (adapter == Adapter::ftdi && chunk.mark != ErrorMark::none) {
        packet.mark = chunk.mark;
      }
      if (held.size() == packet_size) {
        read(arrival);
      }
    }
  }
  read(due);
  return tapped;
}

}  // namespace mewlink::testing
