// Timed bytes: what every source gives, be it a file, a port or the emulator.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/line/bytes.h"
#include "core/line/clock_time.h"
#include "core/line/serial_settings.h"
#include "core/line/time.h"
#include "core/line/voltages.h"
#include "core/text/names.h"

namespace mewlink {

/// What a receiver reported beside the bytes.
enum class ErrorMark : std::uint8_t {
  none,
  parity_error,
  framing_error,
  line_break,
  data_lost,  ///< The recording misses bytes here. The line itself may have been fine.
  overflow,   ///< The same, because the receiver's buffer ran over.
  snapped,    ///< The same, because the recorder kept only the start of a record.
  hole,       ///< The same, because the time up to the next chunk is in none of the files.
};

constexpr bool is_loss(ErrorMark mark) {
  return mark >= ErrorMark::data_lost;
}

enum class Direction : std::uint8_t { received, sent };

/// Tells apart the connections of an Ethernet capture. A serial line is stream 0.
enum class Stream : std::uint16_t {};

/// What only a logic recording shows of some bytes.
struct SignalQuality {
  std::int64_t glitches = 0;  ///< Pulses much shorter than a bit.
  Duration nominal{};         ///< How long some runs of bits should have taken,
  Duration measured{};        ///< and how long they did.

  void operator+=(const SignalQuality& other) {
    glitches += other.glitches;
    nominal += other.nominal;
    measured += other.measured;
  }

  /// By how much the sender is fast: 0.01 is 1%.
  std::optional<double> baud_deviation() const {
    return measured > 0ns ? std::optional(to_seconds(nominal) / to_seconds(measured) - 1)
                          : std::nullopt;
  }
};

/// Bytes that arrived together. One without bytes tells that time has passed, or carries a mark.
struct Chunk {
  Instant time;    ///< When the first byte started.
  ByteView bytes;  ///< Valid until the source is asked for more.
  ErrorMark mark = ErrorMark::none;
  Direction direction = Direction::received;
  Stream stream{};
  SignalQuality quality;
  Duration clock_step{};  ///< By how much the wall clock has jumped since the chunk before.
  bool is_late = false;   ///< The reader was held up, so the bytes came at some earlier time.
  const Voltages* voltages = nullptr;  ///< From a scope. Valid as long as `bytes`.
};

/// Where a source's times come from.
enum class Timestamps : std::uint8_t {
  wire,      ///< Taken on the line: a logic analyzer, or the emulator.
  read,      ///< Taken when the computer read the port, and moved back by the bytes' send time.
  record,    ///< Taken by another program, once for each frame.
  unstated,  ///< Another program's file, before we have seen which of the last two it is.
  none,      ///< The source has no times, so all are zero.
};

inline constexpr auto timestamp_kinds = std::to_array<Named<Timestamps>>({
    {Timestamps::wire, "wire"},
    {Timestamps::read, "read"},
    {Timestamps::record, "record"},
    {Timestamps::unstated, "unstated"},
    {Timestamps::none, "none"},
});

/// A file's place among those that one tap wrote.
struct SeriesPart {
  WallTime run;             ///< When that tap started.
  std::int64_t number = 0;  ///< One more than that of the file before, if nothing is left out.
  Duration offset{};        ///< Of the file's start, on the tap's steady clock.

  bool follows(const SeriesPart& other) const {
    return run == other.run && number - 1 == other.number;
  }
};

/// What is known of a source before its first byte.
struct SourceInfo {
  std::string origin;  ///< Such as "emulator", "tap" or "socat log".
  std::optional<SerialSettings> line;
  std::optional<bool> inverted;
  Timestamps timestamps = Timestamps::unstated;
  Duration resolution = 1us;
  bool stamped_at_end = false;        ///< Whether a chunk's time is really that of its last byte.
  std::string channel;                ///< Of a logic recording.
  std::vector<std::string> detected;  ///< What was worked out, not given: "baud rate", "channel".

  /// Where the line settings are unknown: as measured, or zero on Ethernet.
  std::optional<Duration> byte_time;

  std::optional<WallTime> start;  ///< What the clock showed at time zero.
  Instant begin;                  ///< After time zero, where only a part is read.
  std::optional<SeriesPart> part;

  std::string adapter;              ///< Such as "FTDI". Empty where the system does not tell.
  std::optional<bool> sees_errors;  ///< Whether parity and framing errors would be reported.
  bool knows_baud = true;           ///< If not, that of `line` only serves to time the bytes.
  bool knows_format = true;         ///< Likewise.

  std::optional<ScopeInfo> scope;

  bool has_times() const { return timestamps != Timestamps::none; }
  /// A log that counts whole seconds dates its frames, but cannot time them.
  bool can_time_frames() const {
    return has_times() && (resolution < 1s || timestamps == Timestamps::read);
  }
  bool has_exact_times() const {
    return (timestamps == Timestamps::wire || timestamps == Timestamps::record) &&
           can_time_frames();
  }
  bool knows_send_times() const { return can_time_frames() && (line || byte_time); }
  /// Zero when it is not known.
  Duration send_time(std::size_t bytes) const {
    if (!can_time_frames()) {
      return 0ns;
    }
    return line ? line->send_time(bytes)
                : byte_time.value_or(0ns) * static_cast<std::int64_t>(bytes);
  }
};

/// Chunks kept for later, with their bytes.
class ChunkLog {
 public:
  void add(const Chunk& chunk) {
    Entry& entry = entries_.emplace_back();
    entry.chunk = chunk;
    entry.chunk.bytes = {};
    entry.chunk.voltages = nullptr;
    entry.offset = bytes_.size();
    entry.size = chunk.bytes.size();
    append(bytes_, chunk.bytes);
  }

  void clear() {
    bytes_.clear();
    entries_.clear();
  }

  std::size_t size() const { return entries_.size(); }
  bool empty() const { return entries_.empty(); }
  Chunk operator[](std::size_t index) const {
    const Entry& entry = entries_[index];
    Chunk chunk = entry.chunk;
    chunk.bytes = bytes().subspan(entry.offset, entry.size);
    return chunk;
  }

  /// All the chunks' bytes, end to end.
  ByteView bytes() const { return bytes_; }

 private:
  struct Entry {
    Chunk chunk;  // Without its bytes.
    std::size_t offset;
    std::size_t size;
  };

  Bytes bytes_;
  std::vector<Entry> entries_;
};

}  // namespace mewlink
