#include "analyzer/tracking/line_tracker.h"

#include <algorithm>
#include <utility>

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_damage_times = 400;
constexpr std::int64_t good_frames_kept = 34;  // Two cycles of the largest link.
constexpr std::size_t longest_stray = 2;
constexpr std::size_t turnaround_bytes = 4;

// An adapter hands back its own frame within a read or two. A master's retry takes far longer.
constexpr Duration longest_echo_delay = 20ms;

/// A line that sinks for a moment and comes back gives zeros, then ones.
bool is_float_byte(Byte byte, const SourceInfo& source) {
  const unsigned zeros =
      ~unsigned{byte} & ((1U << source.line.value_or(SerialSettings{}).format.data_bits) - 1);
  return (zeros & (zeros + 1)) == 0;
}

/// A frame that was only hit somewhere says nothing of polarity or rate.
bool is_unreadable(const Frame& frame) {
  std::size_t marked = 0;
  std::size_t sound_digits = 0;
  for (std::size_t at = 0; at < frame.bytes.size(); ++at) {
    const bool is_marked = !frame.marks.empty() && frame.marks[at] != Mark::none;
    marked += is_marked ? 1 : 0;
    sound_digits += !is_marked && is_hex_digit(frame.bytes[at]) ? 1 : 0;
  }
  return (frame.kind == FrameKind::junk || marked * 4 > frame.bytes.size()) &&
         sound_digits * 5 < frame.bytes.size() * 2;
}

bool are_adjacent(Instant end, Instant start, const SourceInfo& source) {
  return !source.has_exact_times() || !source.knows_send_times() ||
         start - end < source.send_time(turnaround_bytes);
}

}  // namespace

void LineTracker::observe(const Frame& frame, const SourceInfo& source) {
  if (frame.damage == Damage::cut) {
    return;
  }
  if (frame.protocol == Protocol::generic ||
      ((frame.is_bad() || (in_damage_ && !frame.ok())) && is_unreadable(frame))) {
    observe_garbled(frame);
  }
  if (frame.ok()) {
    observe_good(frame, source);
  } else if (!in_damage_ && frame.is_bad()) {
    in_damage_ = true;
    evidence_.damage.add(frame);
    const auto first_marked =
        std::ranges::find_if(frame.marks, [](Mark mark) { return mark != Mark::none; });
    note_time(frame.start + source.send_time(first_marked - frame.marks.begin()));
  } else if (!in_damage_) {
    observe_stray(frame, source);
  }
}

void LineTracker::observe_good(const Frame& frame, const SourceInfo& source) {
  if (lone_stray_) {
    const bool leads_in = are_adjacent(lone_stray_->end, frame.start, source);
    (leads_in ? evidence_.strays : evidence_.idle_noise).add(*lone_stray_);
    lone_stray_.reset();
  }
  const bool is_generic = frame.protocol == Protocol::generic;
  const bool turned = last_direction_ == Direction::sent && frame.direction == Direction::received;
  // A reply may rightly be a copy of its request, and an instrument may repeat itself.
  const bool can_echo = is_generic ? turned : frame.request.empty() && frame.stream == Stream{};
  evidence_.echoable_frames += can_echo ? 1 : 0;
  // Without times, only an answer after the second copy shows that it was no retry in vain.
  if (std::exchange(may_have_echoed_, false) && !frame.request.empty()) {
    evidence_.echoes.add(frame.number - 1, frame.start, frame.start);
  }
  if (can_echo && ((turned && !is_generic) || frame.start - last_good_end_ < longest_echo_delay) &&
      std::ranges::equal(frame.bytes, last_good_)) {
    may_have_echoed_ = !source.can_time_frames() && frame.kind == FrameKind::request;
    if (!may_have_echoed_) {
      evidence_.echoes.add(frame);
    }
  }
  last_good_.assign(frame.bytes.begin(), frame.bytes.end());
  last_good_end_ = frame.end;
  last_direction_ = frame.direction;
  in_damage_ = false;
  if (!is_generic) {
    if (++evidence_.good_frames <= good_frames_kept) {
      first_good_.push_back(last_good_);
    }
    garbled_since_.reset();
  }
}

void LineTracker::observe_stray(const Frame& frame, const SourceInfo& source) {
  if (frame.bytes.size() == 1 && frame.bytes[0] == ascii::lf &&
      as_text(last_good_).ends_with('\r')) {
    return;  // A line end that came late.
  }
  const bool floats =
      frame.bytes.size() <= longest_stray && std::ranges::all_of(frame.bytes, [&source](Byte byte) {
        return is_float_byte(byte, source);
      });
  if (floats && are_adjacent(last_good_end_, frame.start, source)) {
    evidence_.strays.add(frame);
    return;
  }
  note_time(frame.start);
  if (lone_stray_) {
    evidence_.idle_noise.add(*lone_stray_);
    lone_stray_.reset();
  }
  if (floats) {
    lone_stray_ = Frame{.number = frame.number, .start = frame.start, .end = frame.end};
  } else {
    evidence_.idle_noise.add(frame);
  }
}

void LineTracker::observe_garbled(const Frame& frame) {
  evidence_.garbled.add(frame);
  for (std::size_t at = 0; at < frame.bytes.size(); ++at) {
    evidence_.garbled_bytes.add(frame.bytes[at],
                                frame.marks.empty() ? Mark::none : frame.marks[at]);
  }
  garbled_since_ = garbled_since_.value_or(frame.start);
  evidence_.longest_garbling = std::max(evidence_.longest_garbling, frame.end - *garbled_since_);
}

void LineTracker::note_time(Instant time) {
  if (evidence_.damage_times.size() < most_damage_times) {
    evidence_.damage_times.push_back(time);
  }
}

const LineEvidence& LineTracker::evidence(const SourceInfo& source) {
  // A logic recording's settings come from its edges, unless the user gave others.
  const bool measured = std::ranges::count(source.detected, "baud rate") != 0 &&
                        std::ranges::count(source.detected, "format") != 0;
  if (!measured && source.byte_time != 0ns &&
      evidence_.garbled_bytes.total > bytes_judged_ * 3 / 2) {
    bytes_judged_ = evidence_.garbled_bytes.total;
    evidence_.garbling = explain_garbling(evidence_.garbled_bytes, source.line, first_good_);
  }
  return evidence_;
}

}  // namespace mewlink::analyzer
