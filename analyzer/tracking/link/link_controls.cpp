// The link tracker's handling of frames other than data, and of answers to the master's
// invitations.

#include <algorithm>

#include "analyzer/tracking/link/link_tracker.h"
#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr Duration least_invitation_wait = 20ms;
constexpr Duration longest_usual_scan = 100ms;

}  // namespace

/// May find that `next` is one.
void LinkTracker::watch_for_invitations(const Burst& burst, Frame& next) {
  if (burst.empty() && next.start - state_.last_frame_end > least_invitation_wait) {
    judge_wait(next);
  }
  if (next.kind != FrameKind::data) {
    const std::optional<Variety> variety =
        next.kind != FrameKind::link_table ? std::optional(reader_->variety(next)) : std::nullopt;
    invitations_.watch.note_frame(variety);
    next.kind = variety && next.kind == FrameKind::other && invitations_.watch.invites(*variety)
                    ? FrameKind::addition
                    : next.kind;
  }
}

/// Whether the line was left quiet for longer than any station takes to start.
void LinkTracker::judge_wait(const Frame& next) {
  if (phase_ == Phase::lost) {
    return;
  }
  // A turn or a link table may have been waiting for a slow scan.
  const bool is_regular = next.kind == FrameKind::data || next.kind == FrameKind::link_table;
  Duration usual = is_regular ? longest_usual_scan : least_invitation_wait;
  for (const StationId id : state_.roster.order()) {
    if (!is_regular || id != state_.roster.after(position_)) {
      usual = std::max(usual, 2 * state_.roster[id].turnaround.mean().value_or(0ns));
    }
  }
  if (next.start - state_.last_frame_end > usual) {
    invitations_.watch.note_long_wait(!is_regular);
  }
  if (phase_ == Phase::inviting) {
    invitations_.confirm_last();
  }
}

bool LinkTracker::names_position(const Frame& frame) const {
  return phase_ != Phase::lost && reader_->named_in(frame) == state_.roster[position_].key;
}

void LinkTracker::observe_other(Burst& burst, const Frame& frame) {
  if (!burst.empty()) {
    pass_to(std::nullopt, false, burst, &frame);
  }
  const bool is_own = names_position(frame);
  log_.note_shared(phase_ != Phase::lost ? senders_after(position_, is_own) : SenderSet(), frame);
  if (phase_ == Phase::running) {
    note_sequel(frame, is_own);
  }
}

void LinkTracker::observe_control(Burst& burst, const Frame& frame) {
  const w0::Message message = reader_->read(frame);
  if (!burst.empty()) {
    pass_to(first_after_controls_, false, burst, &frame);
  }
  log_.note_whole(master_, frame);
  last_.sender = master_;
  ++controls_;
  control_frames_[static_cast<std::size_t>(frame.kind)].add(frame.bytes);
  turn_.may_go_on = false;
  if (frame.kind == FrameKind::link_table) {
    observe_table(message);
  } else if (frame.kind == FrameKind::addition) {
    state_.additions.add(frame);
    invitations_.last = {};
    invitations_.last.add(frame);
    if (reader_->layout() != nullptr || !source_.can_time_frames()) {
      invitations_.confirm_last();
    }
    invitations_.target = message.target;
    invitations_.start = frame.end;
  } else {
    invitations_.end_with_stop = true;
    invitations_.confirm_last();
    const bool is_unasked = phase_ == Phase::running && burst.empty() && state_.additions.count > 1;
    state_.counters[Counter::procedure_errors] += is_unasked ? 1 : 0;
  }
  if (phase_ != Phase::lost) {
    phase_ = frame.kind == FrameKind::addition ? Phase::inviting : Phase::running;
  }
}

void LinkTracker::observe_table(const w0::Message& table) {
  ++state_.tables;
  if (table.members) {
    state_.listed = state_.listed | *table.members;
  }
  const auto old_master = table_sender_ ? state_.roster.find(*table_sender_) : std::nullopt;
  if (old_master && state_.roster[*old_master].keeps_its_turn() && table.unit > table_sender_) {
    ++state_.counters[Counter::duplicate_masters];
  }
  table_sender_ = table.unit;
}

/// A frame was an invitation if a station follows it out of order, having lost its turn or right
/// after a link table.
void LinkTracker::suspect_invitation(StationId id, const Frame& frame) {
  const Roster& roster = state_.roster;
  const bool is_unexpected = roster[id].silent_turns > 0 || last_.kind == FrameKind::link_table;
  if (phase_ == Phase::running && is_unexpected && id != roster.lowest() &&
      std::ranges::any_of(stations_before(id),
                          [&roster](StationId other) { return roster[other].keeps_its_turn(); })) {
    phase_ = Phase::inviting;
    last_.kind = FrameKind::addition;
    invitations_.start = frame.start;
  }
}

/// Whether a station speaks because it was invited, rather than in its turn. One that still counts
/// as a member here has been struck off without our seeing it.
bool LinkTracker::is_answer(StationId id, const Burst& burst, const Frame& frame) const {
  const SeenStation& station = state_.roster[id];
  if (phase_ != Phase::inviting || state_.rounds < 2) {
    return false;
  }
  if (last_.kind != FrameKind::addition) {
    return station.has_answered && last_.sender == station.sender;  // The rest of its answer.
  }
  if (id == state_.roster.first_in_turn()) {
    return false;  // It is the master.
  }
  if (invitations_.end_with_stop) {
    return burst.uncut_size() < w0::stop_size / 2 || !station.keeps_its_turn();
  }
  const Duration wait = frame.start - invitations_.start;
  return invitations_.usual_wait == 0ns ? !station.keeps_its_turn() || wait < longest_usual_scan
                                        : wait < invitations_.usual_wait / 2;
}

}  // namespace mewlink::analyzer
