// The evidence that trackers hand to the diagnosis: what was out of the ordinary, when, and in
// whose turn. A symptom names no cause.
#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "core/protocols/frame.h"

namespace mewlink::analyzer {

/// Whoever has turns on the line: a station, a master, or a stand-in for those we cannot name.
/// They are numbered from 0 as they are met.
enum class Sender : std::uint16_t {};

/// A Modbus line's units, with room for the stand-ins.
inline constexpr std::size_t most_senders = 260;
using SenderSet = std::bitset<most_senders>;

constexpr std::size_t index_of(Sender sender) {
  return static_cast<std::size_t>(sender);
}

inline SenderSet only(Sender sender) {
  return SenderSet().set(index_of(sender));
}

/// A sender's turns in which nothing was wrong.
struct Tally {
  std::int64_t turns = 0;
  std::int64_t bytes = 0;
};

enum class Sign : std::uint8_t {
  damaged,         ///< Bytes that should have been a frame.
  flagged,         ///< A good frame for which the receiver reported an error.
  flagged_packet,  ///< The same for some good frames together, of which any may be meant.
  stray,           ///< A few bytes in nobody's turn.
  missed,          ///< One turn passed in silence, and the next was heard.
  absent,          ///< One of several silent turns in a row.
  line_silent,     ///< Nobody sent, on a bus that never rests.
  copied,          ///< A frame came again right after itself.
  doubled,         ///< A station sent a second time in one cycle.
  cut_in,          ///< A request came while an answer was on its way.
  other_side,      ///< A request came in at an adapter that sends requests itself.
  late,            ///< An answer came after the master had given up.
  unadmitted,      ///< A station answered an invitation again, without a turn in between.
  overlapping,     ///< A frame claims link words that another station sends.
};

inline constexpr std::size_t sign_count = static_cast<std::size_t>(Sign::overlapping) + 1;

/// What a sender would have sent, had all gone well.
struct Expectation {
  Bytes bytes;               ///< Empty if not even the size is known.
  std::vector<bool> steady;  ///< For each byte, whether it can be relied on.

  /// Steady wherever a sender's last two frames agree.
  static Expectation like(ByteView last, ByteView before_last);

  /// For a sender whose frames vary in length by multiples of `step`: with the nearest such size
  /// that holds `heard`, if that is partly intact. The first and last few bytes are kept.
  Expectation fitted_to(ByteView heard, std::size_t step) const;

  /// The steady bytes at the start.
  ByteView head() const;
};

struct Symptom {
  Sign sign{};
  SenderSet suspects;  ///< Whose turn it was. Empty if that is not known.
  FrameNumber frame = 0;
  Instant start;
  Instant end;
  std::int64_t round = 0;  ///< Of a silence: the cycle in which it began.

  Bytes heard;
  std::vector<ErrorMark> marks;  ///< One for each byte heard, or empty if none is marked.
  Expectation expected;
  bool is_well_formed = false;       ///< Whether only the check code is wrong.
  std::optional<bool> beside_frame;  ///< Whether stray bytes touch a frame, where the times tell.
  Bytes request;                     ///< That awaited its answer.
  std::optional<Sender> follows;     ///< Who sent just before.
  Bytes heard_before;                ///< The same suspect's last damaged frame.

  int silent_turns = 0;       ///< In a row, up to this one.
  Instant silent_since;       ///< When the first of them began.
  bool is_hurried = false;    ///< The next request came before an answer could be expected.
  bool may_be_retry = false;  ///< Of a copy in a log without times.

  std::vector<Tally> sound_before;  ///< By sender, from the start of the recording.
};

}  // namespace mewlink::analyzer
