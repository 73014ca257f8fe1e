#include "analyzer/tracking/link/link_tracker.h"

#include <algorithm>
#include <utility>

#include "core/network/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_stations = 4 * most_link_units;
constexpr std::size_t most_overlaps_kept = 64;

// Soon after damage, a new sender must keep its turn for some rounds to count as a station.
constexpr Duration time_of_doubt = 10s;
constexpr int rounds_to_confirm = 4;

}  // namespace

LinkTracker::LinkTracker(std::unique_ptr<LinkReader> reader, const SourceInfo& source,
                         const Network* network, SymptomLog& log, Roster known)
    : reader_(std::move(reader)),
      source_(source),
      network_(network),
      log_(log),
      master_(log.add_sender()),
      stranger_(log.add_sender()),
      state_{.roster = std::move(known)} {
  for (const StationId id : state_.roster.order()) {
    state_.roster[id].sender = log.add_sender();
  }
}

void LinkTracker::add_to(Traffic& traffic) const {
  add_link_traffic(state_, *reader_, network_, traffic);
}

std::vector<SenderInfo> LinkTracker::senders() const {
  std::vector<SenderInfo> senders(log_.sound().size());
  for (const StationId id : state_.roster.order()) {
    const SeenStation& station = state_.roster[id];
    senders[index_of(station.sender)] = {state_.name(station, network_), station.unit};
  }
  senders[index_of(master_)] = {.name = "the master", .is_master = true};
  if (const std::optional<StationId> lowest = state_.roster.lowest()) {
    senders[index_of(master_)].part_of = state_.roster[*lowest].sender;
  }
  SenderInfo& stranger = senders[index_of(stranger_)];
  stranger = {.name = "a station that was never heard whole", .is_stand_in = true};
  for (const UnitSet units :
       {state_.listed - state_.heard_units(), state_.unheard_units(network_)}) {
    if (units.size() == 1 && !stranger.unit) {
      stranger = {name_units(units.to_vector(), network_), units.lowest()};
    }
  }
  return senders;
}

void LinkTracker::observe(Burst& burst, Frame* next) {
  if (next == nullptr) {
    pass_to(std::nullopt, false, burst, nullptr);
    return;
  }
  if (burst.empty() && is_copy(*next)) {
    log_.note(symptom_at(Sign::copied, only(*last_.sender), *next));
    return;
  }
  if (last_.sender && next->start - state_.last_frame_end > state_.longest_pause()) {
    pass_to(std::nullopt, false, burst, next);
    note_long_pause(*next);
    Burst none;
    observe(none, next);
    return;
  }
  if (next->kind == FrameKind::data) {
    observe_data(burst, *next);
  } else {
    observe_control(burst, *next);
  }
  last_.kind = next->kind;
  last_.arrival = next->arrival;
  last_.bytes.assign(next->bytes.begin(), next->bytes.end());
  state_.last_frame_end = next->end;
}

bool LinkTracker::is_copy(const Frame& frame) const {
  return last_.sender && std::ranges::equal(frame.bytes, last_.bytes) &&
         frame.start - state_.last_frame_end < longest_echo_delay;
}

void LinkTracker::observe_control(Burst& burst, const Frame& frame) {
  const w0::Message message = reader_->read(frame);
  if (!burst.empty()) {
    pass_to(first_after_controls_, false, burst, &frame);
  }
  log_.note_whole(master_, frame);
  last_.sender = master_;
  ++controls_;
  ControlFrames& alike = control_frames_[static_cast<std::size_t>(frame.kind)];
  std::swap(alike.before, alike.last);
  alike.last.assign(frame.bytes.begin(), frame.bytes.end());
  if (frame.kind == FrameKind::link_table) {
    observe_table(frame, message);
  } else if (frame.kind == FrameKind::addition) {
    state_.additions.add(frame);
    invitations_.in_this_cycle.add(frame);
    invitations_.target = message.target;
    invitations_.start = frame.end;
  } else {
    invitations_.end_with_stop = true;
    const bool is_unasked = phase_ == Phase::running && burst.empty() && state_.additions.count > 1;
    state_.counters[Counter::procedure_errors] += is_unasked ? 1 : 0;
  }
  if (phase_ != Phase::lost) {
    phase_ = frame.kind == FrameKind::addition ? Phase::inviting : Phase::running;
  }
}

void LinkTracker::observe_table(const Frame& frame, const w0::Message& table) {
  if (table.members) {
    state_.listed = state_.listed | *table.members;
  }
  const auto old_master = table_sender_ ? state_.roster.find(*table_sender_) : std::nullopt;
  if (old_master && state_.roster[*old_master].keeps_its_turn() && table.unit > table_sender_) {
    ++state_.counters[Counter::duplicate_masters];
  }
  table_sender_ = table.unit;
  // A twin that sends other words than its namesake looks like one more station.
  const bool was_undisturbed =
      log_.count() == symptoms_at_table_ && state_.rounds > last_change_round_ + 1;
  if (was_undisturbed && turns_since_table_ == table.items + 1 && table.items > 1) {
    log_.note(symptom_at(Sign::doubled, {}, frame));
  }
  symptoms_at_table_ = log_.count();
  turns_since_table_ = 0;
}

/// The station that sent a data frame. Empty while a new sender is in doubt.
std::optional<StationId> LinkTracker::admit(const Frame& frame) {
  const SenderKey key = reader_->sender();
  if (const std::optional<StationId> known = state_.roster.find(key)) {
    return known;
  }
  int rounds_needed = reader_->verifies_checks() || state_.rounds < 2 ? 1 : 2;
  if (state_.last_damage_end > time_zero && frame.start - state_.last_damage_end < time_of_doubt) {
    rounds_needed = rounds_to_confirm;
  }
  if ((reader_->layout() == nullptr && newcomers_.hear(key, state_.rounds) < rounds_needed) ||
      state_.roster.order().size() == most_stations) {
    return std::nullopt;
  }
  const StationId id = state_.roster.add({.key = key,
                                          .last_frame = {frame.bytes.begin(), frame.bytes.end()},
                                          .sender = log_.add_sender()});
  state_.roster.name(*reader_);
  return id;
}

void LinkTracker::observe_data(Burst& burst, Frame& frame) {
  const w0::Message message = reader_->read(frame);
  const std::optional<StationId> id = admit(frame);
  frame.sender = reader_->sender();
  if (!id) {
    pass_to(std::nullopt, false, burst, &frame);
    return;
  }
  SeenStation& station = state_.roster[*id];
  if (is_answer(station, burst, frame)) {
    pass_to(first_after_controls_, false, burst, &frame);
    drop_out(station);
    if (std::exchange(station.has_answered, true)) {
      log_.note(symptom_at(Sign::unadmitted, only(station.sender), frame));
    }
  } else if (is_second_frame(*id, burst, frame)) {
    station.has_doubled = true;
    ++state_.counters[Counter::duplicate_tokens];
    log_.note(symptom_at(Sign::doubled, only(station.sender), frame));
  } else {
    take_turn(*id, burst, frame);
  }
  const bool areas_changed = message.send != station.last_message.send;
  station.first_heard = station.frames++ == 0 ? frame.start : station.first_heard;
  station.last_message = message;
  std::swap(station.frame_before, station.last_frame);
  station.last_frame.assign(frame.bytes.begin(), frame.bytes.end());
  station.last_heard = frame.end;
  station.last_number = frame.number;
  last_.sender = station.sender;
  frame.unit = station.unit;
  if (message.send && (areas_changed || !state_.overlaps.empty())) {
    note_overlaps(station, frame);
  }
}

/// Whether a station speaks because it was invited, rather than in its turn. One that still counts
/// as a member here has been struck off without our seeing it.
bool LinkTracker::is_answer(const SeenStation& station, const Burst& burst,
                            const Frame& frame) const {
  if (phase_ != Phase::inviting || last_.kind != FrameKind::addition || state_.rounds < 2) {
    return false;
  }
  if (invitations_.end_with_stop) {
    return burst.uncut_size() < w0::stop_size / 2 || !station.keeps_its_turn();
  }
  const bool is_early = frame.start - invitations_.start < invitations_.usual_wait / 2;
  return is_early || (invitations_.usual_wait == 0ns && !station.keeps_its_turn());
}

/// Whether a station sends again so soon that the cycle cannot have gone round.
bool LinkTracker::is_second_frame(StationId id, const Burst& burst, const Frame& frame) const {
  const SeenStation& station = state_.roster[id];
  if (phase_ != Phase::running || !station.keeps_its_turn() || station.has_doubled ||
      station.controls_at_turn != controls_ || !station.turn_start ||
      burst.uncut_size() >= w0::stop_size) {
    return false;
  }
  const bool is_close = id == position_ || state_.roster.after(id) == position_;
  const bool is_soon = frame.start - *station.turn_start < state_.cycle.summary().min;
  return is_close && (is_soon || controls_ > 0) &&
         std::ranges::any_of(stations_before(id), [this](StationId other) {
           return state_.roster[other].keeps_its_turn();
         });
}

void LinkTracker::take_turn(StationId id, Burst& burst, const Frame& frame) {
  Roster& roster = state_.roster;
  SeenStation& station = roster[id];
  const bool is_next = phase_ != Phase::lost && roster.after(position_) == id;
  if (!is_next || !burst.empty()) {
    // One that has no sure place takes this one, unless damage can stand for those in between.
    const bool is_displaced =
        phase_ != Phase::lost && !station.keeps_its_turn() &&
        (station.presence == Presence::awaited || burst.uncut_size() < w0::data_overhead) &&
        std::ranges::any_of(stations_before(id),
                            [&roster](StationId other) { return roster[other].keeps_its_turn(); });
    pass_to(id, !is_displaced, burst, &frame);
    if (is_displaced && phase_ != Phase::lost) {
      roster.move_after(id, position_);
      roster.name(*reader_);
      if (station.silent_turns == 1 && log_.take_back_silence(station.sender)) {
        --state_.counters[Counter::missing_tokens];
      }
    }
  }
  if (phase_ == Phase::inviting && !invitations_.end_with_stop) {
    invitations_.usual_wait = std::max(invitations_.usual_wait, frame.start - invitations_.start);
  }
  if (last_.kind != FrameKind::data && station.keeps_its_turn()) {
    first_after_controls_ = id;
  }
  const bool follows_directly = phase_ == Phase::running && burst.empty() &&
                                station.keeps_its_turn() && roster[position_].keeps_its_turn();
  if (follows_directly && source_.knows_send_times()) {
    station.turnaround.add(frame.arrival - last_.arrival - source_.send_time(last_.bytes.size()));
  }
  step_to(id);
  measure_cycle(id, frame);
  if (station.presence != Presence::member) {
    if (station.presence == Presence::out) {
      station.dropouts.back().end = frame.start;
    }
    station.presence = Presence::member;
    last_change_round_ = state_.rounds;
  }
  station.failed_turns = station.silent_turns = 0;
  station.has_answered = station.has_doubled = false;
  station.turn_start = frame.start;
  station.accounted_until = frame.end;
  station.controls_at_turn = controls_;
  ++turns_since_table_;
  phase_ = Phase::running;
  log_.note_whole(station.sender, frame);
}

/// A cycle lasts from one turn of the first station that keeps its turn to the next.
void LinkTracker::measure_cycle(StationId id, const Frame& frame) {
  const Roster& roster = state_.roster;
  const auto first = std::ranges::find_if(
      roster.order(), [&roster](StationId one) { return roster[one].keeps_its_turn(); });
  if (first == roster.order().end() || *first != id || !roster[id].turn_start) {
    return;
  }
  const bool all_are_there = std::ranges::all_of(roster.order(), [&roster](StationId one) {
    return roster[one].keeps_its_turn() ||
           (roster[one].presence == Presence::awaited && !roster[one].has_answered);
  });
  const bool is_steady =
      all_are_there && (last_change_round_ < 2 || state_.rounds > last_change_round_ + 2);
  if (source_.can_time_frames()) {
    const Duration cycle = frame.start - *roster[id].turn_start;
    state_.cycle.add(cycle);
    state_.cycle_trend.add(frame.start, cycle);
    if (is_steady && log_.count() == symptoms_before_cycle_) {
      state_.steady_cycle.add(cycle);
      state_.steady_turns.add(frame);
    }
  }
  if (invitations_.in_this_cycle.count > 0) {
    if (is_steady) {
      state_.idle_additions.add(invitations_.in_this_cycle);
      state_.invited_in_vain.insert(invitations_.target.value_or(Unit{}));
    }
    invitations_.in_this_cycle = {};
  }
  symptoms_before_cycle_ = log_.count();
}

void LinkTracker::note_overlaps(const SeenStation& station, const Frame& frame) {
  const SendAreas& send = *station.last_message.send;
  for (const StationId id : state_.roster.order()) {
    const SeenStation& other = state_.roster[id];
    const std::optional<SendAreas>& theirs = other.last_message.send;
    if (&other == &station || !theirs || other.presence != Presence::member || !station.unit ||
        !other.unit || !overlap(send, *theirs)) {
      continue;
    }
    const std::array units = {std::min(*station.unit, *other.unit),
                              std::max(*station.unit, *other.unit)};
    if (std::ranges::count(state_.overlaps, units, &SeenOverlap::units) == 0 &&
        state_.overlaps.size() < most_overlaps_kept) {
      const SendAreas words{common_words(send.relays, theirs->relays),
                            common_words(send.registers, theirs->registers)};
      state_.overlaps.push_back({units, words, station.last_message.block.value_or(0)});
    }
    log_.note(symptom_at(Sign::overlapping, only(station.sender) | only(other.sender), frame));
  }
}

}  // namespace mewlink::analyzer
