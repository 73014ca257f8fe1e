#include "emulator/link/token_station.h"

#include <algorithm>

#include "core/link/frame_sizes.h"

namespace mewlink::emulator {
namespace {

constexpr int failed_turns_to_drop = 3;

// Even in free timing a driver needs a moment to turn the line round.
constexpr Duration least_turnaround = 200us;

// A free scan takes from this share of the longest up to all of it.
constexpr double shortest_scan_share = 0.7;

}  // namespace

TokenStation::TokenStation(const LinkSettings& settings, const StationTimes& times,
                           std::uint64_t seed)
    : memory_(settings, times.assurance_timeout), times_(times), random_(seed) {}

void TokenStation::power_on(UnitSet members, Instant now) {
  memory_ = LinkMemory(memory_.settings(), times_.assurance_timeout);
  on_ = true;
  members_ = members;
  answered_ = {};
  failed_turns_ = {};
  scan_end_ = now + random_.between(0ns, times_.scan);
  if (is_joined()) {
    await({FrameKind::data, members_.lowest()}, now, true);
  } else {
    listen(now);
  }
}

void TokenStation::power_off() {
  on_ = false;
  members_ = {};
  deadline_ = never;
}

TokenStation::Step TokenStation::after(Step step) const {
  const Unit master = members_.lowest();
  if (step.kind == FrameKind::data) {
    const UnitSet later = members_.above(step.sender);
    return later.empty() ? Step{FrameKind::link_table, master}
                         : Step{FrameKind::data, later.lowest()};
  }
  if (step.kind == FrameKind::addition) {
    return {FrameKind::stop, master};
  }
  const bool invites = step.kind == FrameKind::link_table && !absent().empty();
  return {invites ? FrameKind::addition : FrameKind::data, master};
}

void TokenStation::await(Step step, Instant now, bool sure) {
  step_ = step;
  sure_ = sure;
  invited_ = false;
  const bool is_mine = step.sender == unit();
  if (step.kind == FrameKind::stop) {
    sure_ = false;
    wait_end_ = now + times_.add_wait;
    deadline_ = wait_end_ + (is_mine ? 0ns : times_.token_timeout);
  } else {
    deadline_ = is_mine ? after_scan(now) : now + times_.token_timeout;
  }
}

/// Waits to be invited. If no link is heard, the lowest unit is the first to start its own.
void TokenStation::listen(Instant now) {
  members_ = {};
  sure_ = invited_ = false;
  deadline_ = now + times_.add_wait + times_.token_timeout * (4 + number(unit()));
}

Instant TokenStation::after_scan(Instant now) {
  if (times_.timing == Timing::worst || times_.scan <= least_turnaround) {
    return now + times_.scan;
  }
  while (scan_end_ < now + least_turnaround) {
    scan_end_ += random_.between(scaled(times_.scan, shortest_scan_share), times_.scan);
  }
  return std::min(scan_end_, now + times_.scan);
}

void TokenStation::hear(const LinkFrame& frame, Instant now) {
  if (!on_) {
    return;
  }
  const Unit sender = frame.sender.unit;
  if (sender == unit()) {
    memory_.count(Counter::duplicate_tokens, now);
    if (frame.kind == FrameKind::link_table && !is_joined()) {
      follow(frame, now);  // It finds its own number listed, as a twin of any other unit would.
    }
  } else if (frame.kind == FrameKind::data && frame.members == members_ && !members_.empty()) {
    // A short cut for nearly every frame: its sender has worked out the next step as we would.
    memory_.receive(frame, true, now);
    failed_turns_[number(sender)] = 0;
    await({frame.target > sender ? FrameKind::data : FrameKind::link_table, frame.target}, now,
          true);
  } else if (frame.kind == FrameKind::data) {
    hear_data(frame, now);
  } else if (frame.kind == FrameKind::link_table) {
    hear_table(frame, now);
  } else if (!is_joined()) {
    listen(now);
    if (frame.kind == FrameKind::addition && frame.target == unit()) {
      invited_ = sure_ = true;
      deadline_ = after_scan(now);
    }
  } else if (sender == members_.lowest()) {
    follow(frame, now);
  } else {
    memory_.count(Counter::procedure_errors, now);
  }
}

void TokenStation::hear_data(const LinkFrame& frame, Instant now) {
  const Unit sender = frame.sender.unit;
  const bool from_member = members_.contains(sender);
  memory_.receive(frame, from_member, now);
  if (from_member) {
    follow(frame, now);
  } else if (!is_joined()) {
    listen(now);
  } else if (step_.kind == FrameKind::stop && is_master() && sender == last_invited_) {
    answered_.insert(sender);
  } else if (step_.kind != FrameKind::stop) {
    memory_.count(Counter::procedure_errors, now);
  }
}

/// Where two links meet, as when a broken cable is mended, the one with the lower master goes on.
void TokenStation::hear_table(const LinkFrame& frame, Instant now) {
  if (is_master()) {
    memory_.count(Counter::duplicate_masters, now);
  }
  if (is_joined() && frame.sender.unit > members_.lowest() && !frame.members.contains(unit())) {
    return;
  }
  follow(frame, now);
}

/// Goes on from a frame of our own link, whoever sent it.
void TokenStation::follow(const LinkFrame& frame, Instant now) {
  if (frame.kind == FrameKind::link_table) {
    for (UnitSet added = frame.members - members_; !added.empty(); added.erase(added.lowest())) {
      failed_turns_[number(added.lowest())] = 0;
    }
    members_ = frame.members;
  }
  if (!is_joined()) {
    listen(now);
    return;
  }
  failed_turns_[number(frame.sender.unit)] = 0;
  await(after({frame.kind, frame.sender.unit}), now, true);
}

void TokenStation::hear_garbage(Counter kind, std::size_t bytes, Instant now) {
  if (!on_) {
    return;
  }
  memory_.count(kind, now);
  if (!is_joined() || bytes < w0::stop_size) {
    return;
  }
  if (members_.size() == 1) {
    sure_ = false;
    deadline_ = std::max(deadline_, now + 2 * times_.token_timeout);
  } else if (step_.sender != unit() && (step_.kind != FrameKind::stop || now > wait_end_)) {
    skip_step(now, true);
  }
}

void TokenStation::skip_step(Instant now, bool heard_something) {
  const Step skipped = step_;
  if (++failed_turns_[number(skipped.sender)] >= failed_turns_to_drop && skipped.sender != unit()) {
    members_.erase(skipped.sender);
  }
  const bool cycle_ends = !heard_something && skipped.kind != FrameKind::data;
  await(cycle_ends ? Step{FrameKind::data, members_.lowest()} : after(skipped), now, false);
}

std::optional<LinkFrame> TokenStation::wake(Instant now, Instant line_busy_until) {
  const bool my_turn = invited_ || (is_joined() && step_.sender == unit());
  if (line_busy_until >= now && !(my_turn && sure_)) {
    deadline_ = line_busy_until + (my_turn ? std::max(times_.scan, least_turnaround) : 1ns);
    return std::nullopt;
  }
  if (my_turn && !invited_ && step_.kind == FrameKind::link_table && skips_table()) {
    step_ = after(step_);
  }
  if (my_turn) {
    return frame_for(invited_ ? FrameKind::data : step_.kind);
  }
  if (is_joined()) {
    memory_.count(Counter::missing_tokens, now);
    skip_step(now, false);
  } else {
    memory_.count(Counter::no_signal, now);
    members_.insert(unit());
    await({FrameKind::data, unit()}, now, false);
  }
  return std::nullopt;
}

void TokenStation::sent(const LinkFrame& frame, Instant end) {
  if (frame.kind == FrameKind::data) {
    memory_.note_sent(run_, is_joined(), end);
  }
  follow(frame, end);
}

void TokenStation::lose_token(Instant now) {
  skip_step(now - times_.scan + times_.token_timeout, false);
}

/// Of two stations whose send areas overlap, the higher is left out.
UnitSet TokenStation::next_table() const {
  if (!memory_.has_overlaps()) {
    return members_ | answered_;
  }
  UnitSet table;
  std::array<const LinkSettings*, most_link_units> listed{};
  std::size_t count = 0;
  for (UnitSet rest = members_ | answered_; !rest.empty(); rest.erase(rest.lowest())) {
    const LinkSettings* settings = memory_.settings_of(rest.lowest());
    if (settings != nullptr) {
      if (std::ranges::any_of(std::span(listed).first(count),
                              [settings](const LinkSettings* other) {
                                return overlap(other->send, settings->send);
                              })) {
        continue;
      }
      listed[count++] = settings;
    }
    table.insert(rest.lowest());
  }
  return table;
}

bool TokenStation::skips_table() {
  if (++tables_skipped_ >= times_.table_every) {
    return false;
  }
  const bool all_is_well = std::ranges::all_of(
      members_.to_vector(), [this](Unit member) { return failed_turns_[number(member)] == 0; });
  return all_is_well && answered_.empty() && next_table() == last_table_;
}

LinkFrame TokenStation::frame_for(FrameKind kind) {
  LinkFrame frame{.kind = kind, .sender = memory_.settings(), .run = run_};
  if (kind == FrameKind::data) {
    frame.words = memory_.send_words();
    const UnitSet later = members_.above(unit());
    frame.target = later.empty() ? members_.lowest() : later.lowest();
    frame.opens_cycle = is_master();
    frame.members = members_;
  } else if (kind == FrameKind::link_table) {
    frame.members = last_table_ = next_table();
    tables_skipped_ = 0;
    answered_ = {};
  } else if (kind == FrameKind::addition) {
    const UnitSet later = absent().above(last_invited_);
    frame.target = last_invited_ = (later.empty() ? absent() : later).lowest();
  }
  return frame;
}

}  // namespace mewlink::emulator
