// The link tracker's handling of what lies between whole frames: damage, and turns that did not
// come.

#include <algorithm>
#include <utility>

#include "analyzer/tracking/link/link_tracker.h"
#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

// What a receiver makes of the shortest data frame at half its rate, with some bytes lost.
constexpr std::size_t shortest_garbled_frame = w0::data_overhead / 3;

Symptom line_silence(const LinkState& state, FrameNumber frame, Instant end) {
  Symptom silence{
      .sign = Sign::line_silent, .frame = frame, .start = state.last_frame_end, .end = end};
  for (const SeenStation* station : state.heard()) {
    silence.suspects.set(index_of(station->sender), station->presence == Presence::member);
    silence.frame = frame != 0 ? frame : std::max(silence.frame, station->last_number);
  }
  return silence;
}

}  // namespace

/// Those whose turns come between the last and `limit`'s. Without a limit, that is all the others.
std::vector<StationId> LinkTracker::stations_before(std::optional<StationId> limit) const {
  std::vector<StationId> stations;
  if (phase_ == Phase::lost) {
    return stations;
  }
  for (StationId id = state_.roster.after(position_); id != limit && id != position_;
       id = state_.roster.after(id)) {
    stations.push_back(id);
  }
  return stations;
}

/// The master's frames that may still come in this cycle, and an answer to its invitation.
void LinkTracker::add_control_turns(Turns& turns) const {
  Slot answer;
  for (const StationId id : state_.roster.order()) {
    const SeenStation& station = state_.roster[id];
    const bool is_invited = !invitations_.target || station.unit == invitations_.target;
    if (!station.keeps_its_turn() && is_invited) {
      answer.suspects.set(index_of(station.sender));
      answer.expected = station.opening.expectation();
    }
  }
  for (const FrameKind kind : {FrameKind::link_table, FrameKind::addition, FrameKind::stop}) {
    const RecentFrames& alike = control_frames_[static_cast<std::size_t>(kind)];
    if (kind == FrameKind::stop && answer.suspects.any()) {
      turns.slots.push_back(answer);
    }
    const bool is_in_use = kind == FrameKind::link_table || answer.suspects.any() ||
                           state_.additions.end + state_.longest_pause() > state_.last_frame_end;
    if (!alike.last.empty() && is_in_use && (last_.kind < kind || last_.kind == FrameKind::junk)) {
      turns.slots.push_back({only(master_), alike.expectation()});
    }
  }
  turns.stations.resize(turns.slots.size());
}

/// Those who may have sent a frame that follows a station's data.
SenderSet LinkTracker::senders_after(StationId id, bool is_own) const {
  const Roster& roster = state_.roster;
  return only(roster[id].sender) |
         (is_own ? SenderSet() : only(roster[roster.after(id)].sender) | only(master_));
}

/// The frames that usually follow a station's first, from the `first` of them on.
void LinkTracker::add_sequels(StationId id, std::size_t first, Turns& turns) const {
  const SeenStation& station = state_.roster[id];
  for (std::size_t at = first; at < station.sequels.size(); ++at) {
    const Sequel& sequel = station.sequels[at];
    turns.slots.push_back({.suspects = senders_after(id, sequel.is_own),
                           .expected = sequel.frames.expectation(),
                           .size_step = sequel.is_data ? size_step() : 0});
    turns.stations.emplace_back();
  }
}

LinkTracker::Turns LinkTracker::turns_among(std::span<const StationId> stations,
                                            std::optional<StationId> limit) const {
  Turns turns;
  if (phase_ == Phase::lost) {
    return turns;
  }
  add_sequels(position_, turn_.sequels, turns);
  for (const StationId id : stations) {
    if (id == first_after_controls_) {
      add_control_turns(turns);
    }
    const SeenStation& station = state_.roster[id];
    turns.slots.push_back({.suspects = only(station.sender),
                           .expected = station.opening.expectation(),
                           .is_due = station.presence == Presence::member,
                           .size_step = size_step()});
    turns.stations.emplace_back(id);
    if (station.presence == Presence::member) {
      add_sequels(id, 0, turns);
    }
  }
  if (limit == first_after_controls_ || !first_after_controls_) {
    add_control_turns(turns);
  }
  return turns;
}

/// Of a turn whose last frame has been heard, the frames before that.
void LinkTracker::add_first_parts(StationId id, Turns& turns) const {
  const SeenStation& station = state_.roster[id];
  const RecentFrames* before = &station.opening;
  for (const Sequel& sequel : station.sequels) {
    if (sequel.is_data) {
      turns.slots.push_back(
          {only(station.sender), std::exchange(before, &sequel.frames)->expectation()});
      turns.stations.emplace_back();
    }
  }
}

/// Books the burst, and the turns before `limit`'s. Unless `limit` `is_reached`, the turns after
/// the last damaged one may still come.
void LinkTracker::pass_to(std::optional<StationId> limit, bool is_reached, Burst& burst,
                          const Frame* next) {
  const std::vector<StationId> stations = stations_before(limit);
  const Instant now = next != nullptr ? next->start : state_.last_frame_end;
  std::vector<StationId> damaged;
  std::size_t unplaced_bytes = 0;
  if (burst.uncut_size() > 0) {
    Turns turns = turns_among(stations, limit);
    if (next != nullptr && next->kind == FrameKind::data && limit && is_reached) {
      add_first_parts(*limit, turns);
    }
    for (Slot& slot : turns.slots) {
      slot.is_due = slot.is_due && (is_reached || limit == first_after_controls_);
    }
    const Surroundings around{source_, state_.last_frame_end,
                              next != nullptr ? std::optional(now) : std::nullopt,
                              shortest_garbled_frame};
    for (Placed& placed : place(burst, turns.slots, around)) {
      unplaced_bytes += placed.slot ? 0 : placed.symptom.heard.size();
      if (placed.slot && turns.stations[*placed.slot]) {
        damaged.push_back(*turns.stations[*placed.slot]);
      }
      book_damage(placed);
    }
  }
  turn_.is_clean = turn_.is_clean && burst.empty();
  if (unplaced_bytes > w0::longest_frame || burst.is_cut()) {
    lose_place();
    return;
  }
  for (const StationId id : stations) {
    if (!is_reached && damaged.empty()) {
      break;
    }
    fail_turn(id, std::erase(damaged, id) == 0, now);
  }
}

void LinkTracker::book_damage(Placed& placed) {
  Symptom& symptom = placed.symptom;
  if (symptom.sign == Sign::damaged) {
    state_.last_damage_end = symptom.end;
    if (!placed.slot && phase_ != Phase::lost) {
      symptom.suspects = only(stranger_);
      has_heard_stranger_ = true;
    }
  }
  for (const StationId id : state_.roster.order()) {
    SeenStation& station = state_.roster[id];
    if (symptom.suspects == only(station.sender)) {
      ++station.bad_frames;
      station.has_answered = false;
      for (Frame* frame : placed.frames) {
        frame->unit = station.unit;
        frame->sender = station.key;
      }
    }
  }
  symptom.follows = last_.sender;
  log_.note(std::move(symptom));
}

void LinkTracker::fail_turn(StationId id, bool is_silent, Instant now) {
  step_to(id);
  turn_ = {};
  SeenStation& station = state_.roster[id];
  if (station.presence == Presence::awaited) {
    return;
  }
  ++station.failed_turns;
  if (is_silent) {
    log_.note_silent(station.sender,
                     {station.last_number, station.accounted_until, now, state_.rounds});
    state_.counters[Counter::missing_tokens] += station.presence == Presence::member ? 1 : 0;
    if (++station.silent_turns >= misses_to_lose) {
      drop_out(station);
    }
  }
  station.accounted_until = now;
}

void LinkTracker::step_to(StationId id) {
  position_ = id;
  if (id == state_.roster.order().front()) {
    ++state_.rounds;
    if (!std::exchange(has_heard_stranger_, false)) {
      log_.note_unused(stranger_);
    }
  }
}

void LinkTracker::drop_out(SeenStation& station) {
  if (station.presence == Presence::member) {
    begin_dropout(station.dropouts, station.last_heard);
    ++station.dropout_count;
    station.presence = Presence::out;
    last_change_round_ = state_.rounds;
  }
}

/// With damage all that time, the link may have run on unheard.
void LinkTracker::note_long_pause(const Frame& next) {
  if (state_.is_silent_at(next.start)) {
    ++state_.counters[Counter::no_signal];
    log_.note(line_silence(state_, next.number, next.start));
    for (const StationId id : state_.roster.order()) {
      drop_out(state_.roster[id]);
    }
  }
  lose_place();
}

void LinkTracker::note_hole(Instant from, Instant until) {
  if (last_.sender && state_.is_silent_at(from)) {
    return;  // The whole line is out, until the next frame.
  }
  lose_place();
  if (until - from > state_.longest_pause()) {
    // Whoever is missing from here on may have been there until now.
    state_.last_frame_end = until;
    for (const StationId id : state_.roster.order()) {
      if (SeenStation& station = state_.roster[id]; station.presence == Presence::member) {
        station.last_heard = station.accounted_until = until;
      }
    }
  }
}

void LinkTracker::note_overdue(Instant now, SymptomLog& log) const {
  if (last_.sender && state_.is_silent_at(now)) {
    log.note(line_silence(state_, 0, now));
  }
}

void LinkTracker::lose_place() {
  phase_ = Phase::lost;
  last_ = {};
  turn_ = {};
  doubtful_double_.reset();
  for (const StationId id : state_.roster.order()) {
    state_.roster[id].turn_start.reset();
  }
}

}  // namespace mewlink::analyzer
