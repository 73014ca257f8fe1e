#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/findings/finding.h"
#include "core/line/chunk.h"
#include "core/line/unit.h"
#include "core/link/link_counters.h"
#include "core/protocols/protocol.h"
#include "core/text/names.h"

namespace mewlink {

enum class FrameKind : std::uint8_t {
  data,
  link_table,
  addition,
  stop,
  request,
  response,
  error,
  other,  ///< A good frame of a PLC link, of a kind that the manual does not list.
  junk,
};

inline constexpr auto frame_kinds = std::to_array<Named<FrameKind>>({
    {FrameKind::data, "data"},
    {FrameKind::link_table, "link-table"},
    {FrameKind::addition, "addition"},
    {FrameKind::stop, "stop"},
    {FrameKind::request, "request"},
    {FrameKind::response, "response"},
    {FrameKind::error, "error"},
    {FrameKind::other, "other"},
    {FrameKind::junk, "junk"},
});

/// A frame's place in a message.
enum class Part : std::uint8_t {
  whole,
  first,
  middle,
  last,
  prompt,   ///< Asks for the next frame of the other side's message.
  unasked,  ///< Neither answers a request nor awaits an answer.
};

/// The first thing that is wrong with a frame.
enum class Damage : std::uint8_t {
  none,
  flagged,       ///< The receiver reported an error, but the bytes make a good frame.
  transmission,  ///< The receiver reported an error, and the bytes are wrong too.
  format,
  unknown_type,
  check,
  cut,
};

inline constexpr auto damages = std::to_array<Named<Damage>>({
    {Damage::none, "ok"},
    {Damage::flagged, "parity or framing error"},
    {Damage::transmission, "parity or framing error"},
    {Damage::format, "malformed"},
    {Damage::unknown_type, "unknown frame type"},
    {Damage::check, "wrong check code"},
    {Damage::cut, "cut off by the recording"},
});

/// The counter under which a PLC would book the damage.
constexpr std::optional<Counter> counter_of(Damage damage) {
  switch (damage) {
    case Damage::flagged:
    case Damage::transmission:
      return Counter::transmission_errors;
    case Damage::format:
      return Counter::format_errors;
    case Damage::unknown_type:
      return Counter::undefined_commands;
    case Damage::check:
      return Counter::checksum_errors;
    default:
      return std::nullopt;
  }
}

/// The same for all of a station's frames, and different for another's, even with no unit known.
enum class SenderKey : std::uint32_t {};

constexpr SenderKey sender_key(Unit unit) {
  return SenderKey{static_cast<std::uint32_t>(unit)};
}

/// A frame, or a run of junk between frames. Its views are valid only while it is being handed on.
struct Frame {
  FrameNumber number = 0;
  Protocol protocol = Protocol::generic;
  FrameKind kind = FrameKind::junk;
  Damage damage = Damage::none;
  Part part = Part::whole;
  Direction direction = Direction::received;
  bool after_gap =
      false;             ///< Of a damaged frame or junk: whether a pause or a new line came first.
  bool is_late = false;  ///< It piled up behind a stalled reader, so its times say nothing.
  Stream stream{};
  std::optional<Unit> unit;
  std::optional<SenderKey> sender;  ///< Of a PLC link's data frame, or of what is left of one.
  Instant start;
  Instant end;
  Instant arrival;  ///< When the read that held its first byte returned; on a wire, `start`.
  std::optional<WallTime> started_at;  ///< `start` on the clock, where the source has a date.
  ByteView bytes;
  /// One for each byte, or empty if no byte is marked. A good frame has marks where its adapter
  /// flagged a whole packet that held other bytes too.
  std::span<const ErrorMark> marks;
  ByteView request;  ///< The request that this frame answers, if any.

  ByteView earlier;  ///< The frames before this one, of a message that takes several.

  bool ok() const { return damage == Damage::none; }

  /// Whether the bytes can be trusted, whatever the receiver reported.
  bool is_whole() const { return damage == Damage::none || damage == Damage::flagged; }

  /// Whether this is a bad frame, rather than a few stray bytes or the edge of the recording.
  bool is_bad() const {
    constexpr std::size_t shortest_frame = 4;
    return !ok() && damage != Damage::cut &&
           (kind != FrameKind::junk || bytes.size() >= shortest_frame);
  }
};

/// A stretch of a frame's bytes and what it means.
struct Field {
  std::string name;
  std::size_t offset = 0;
  std::size_t size = 0;
  std::string value;
};

/// A PLC's word or bit, by the name that a programmer gives it.
struct Value {
  std::string address;
  std::uint32_t value = 0;

  bool operator==(const Value&) const = default;
};

/// A frame in words. It is made on demand, since most frames are only counted.
struct Dissection {
  std::string summary;
  std::vector<Field> fields;
  std::vector<Value> values;
};

/// The start of a value list for a summary: ": LD0=0x1234 LD1=0x0000 ...", or "" for no values.
std::string preview(std::span<const Value> values);

/// "0x1234 (4660)".
std::string word_text(std::uint32_t value);

/// A check code's field value, which shows both codes where they differ.
std::string check_text(unsigned found, unsigned expected, std::size_t digits);

/// A dissection that only shows the bytes, for junk and for frames too damaged to take apart.
Dissection dissect_raw(const Frame& frame);

}  // namespace mewlink
