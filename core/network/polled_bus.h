#pragma once

// A bus with one master: its requests, and how long they take.

#include "core/network/cycle_time.h"

namespace mewlink {

/// As the master speaks to the poll's unit.
std::shared_ptr<const Dialect> dialect_for(const Network& network, const Poll& poll);

/// One or more, if the poll is too long for one. `values` replace the poll's own.
std::vector<Message> requests_of(const Network& network, const Poll& poll,
                                 std::span<const std::uint32_t> values = {});

struct PollFault {
  std::string_view key;
  std::string complaint;
};

/// Why no request can be made of the poll, if that is so.
std::optional<PollFault> fault_of(const Network& network, const Poll& poll);

/// TBPS of the FP3 C-NET manual, 6-2 7, with no idle time between characters.
constexpr Duration transmission_time(const SerialSettings& line, std::size_t command_bytes,
                                     std::size_t response_bytes) {
  return line.send_time(command_bytes + response_bytes);
}

/// A term for each poll.
CycleTime polled_cycle_time(const Network& network);

}  // namespace mewlink
