// Bytes to line levels and back. Logic recordings and the emulator's faults share one receiver.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/line/chunk.h"

namespace mewlink {

/// The times at which a line changes level. It starts idle (high), so even edges fall.
using Edges = std::vector<Instant>;

/// The line while `bytes` are sent back to back from `start`.
Edges transmit(ByteView bytes, Instant start, const SerialSettings& settings);

/// What a receiver makes of a line that floats, or of a spike: a few zero bits, then ones.
constexpr bool is_float_byte(Byte byte, int data_bits = 8) {
  const unsigned zeros = ~unsigned{byte} & ((1U << data_bits) - 1);
  return (zeros & (zeros + 1)) == 0;
}

struct UartByte {
  Instant time;
  Byte value = 0;
  ErrorMark mark = ErrorMark::none;
  SignalQuality quality;
};

/// Finds start bits and takes a vote over the middle of each bit, so a glitch does not flip it.
class UartReceiver {
 public:
  explicit UartReceiver(const SerialSettings& settings, bool starts_high = true);

  /// Adds the next change of level.
  void add_edge(Instant time);

  /// The next byte that is complete, given that no edge before `known_until` is still to come.
  std::optional<UartByte> next(Instant known_until);

 private:
  bool falls(std::size_t edge) const { return (edge % 2 == 0) == starts_high_; }
  Instant at(Instant start, double bits) const;
  bool vote(Instant from, Instant to, std::size_t& edge) const;
  UartByte read_character(std::size_t& edge) const;
  SignalQuality quality_of(std::size_t first_edge, std::size_t end_edge) const;
  void drop_used_edges();

  CharacterFormat format_;
  std::chrono::duration<double, std::nano> bit_;
  bool starts_high_;
  Edges edges_;
  std::size_t next_edge_ = 0;
  std::int64_t false_starts_ = 0;
};

/// Everything that a receiver makes of a finished stretch of line.
std::vector<UartByte> receive(std::span<const Instant> edges, const SerialSettings& settings,
                              bool starts_high = true);

/// Adds the bytes to `log`. Those that follow each other without a pause or a change of mark make
/// one chunk.
void add_as_chunks(std::span<const UartByte> bytes, Duration byte_time, Direction direction,
                   ChunkLog& log, std::optional<Duration> slack = std::nullopt);

}  // namespace mewlink
