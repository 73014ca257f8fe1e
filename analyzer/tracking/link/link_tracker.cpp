#include "analyzer/tracking/link/link_tracker.h"

#include <algorithm>
#include <utility>

#include "core/link/frame_sizes.h"
#include "core/protocols/w0/dissect.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_stations = 4 * most_link_units;
constexpr std::size_t most_overlaps_kept = 64;

// Soon after damage, a new sender must keep its turn for some rounds to count as a station.
constexpr Duration time_of_doubt = 10s;
constexpr int rounds_to_confirm = 4;

constexpr std::size_t most_sequels = 16;
constexpr int changes_to_vary = 8;  // Fewer can be somebody changing a station's settings.

}  // namespace

LinkTracker::LinkTracker(std::unique_ptr<LinkReader> reader, const SourceInfo& source,
                         const Network* network, SymptomLog& log, Roster known)
    : reader_(std::move(reader)),
      source_(source),
      network_(network),
      log_(log),
      master_(log.add_sender()),
      stranger_(log.add_sender()),
      state_{.roster = std::move(known),
             .shows_areas = reader_->layout() != nullptr && reader_->layout()->shows_areas(),
             .sizes_vary = reader_->sizes_vary(),
             .may_miss_frames = reader_->may_miss_frames(),
             .differences = reader_->differences()} {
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
  if (last_.sender && state_.is_long_pause(next->start - state_.last_frame_end)) {
    pass_to(std::nullopt, false, burst, next);
    note_long_pause(*next);
    Burst none;
    observe(none, next);
    return;
  }
  watch_for_invitations(burst, *next);
  if (next->kind == FrameKind::data) {
    observe_data(burst, *next);
  } else if (next->kind == FrameKind::other) {
    observe_other(burst, *next);
  } else {
    observe_control(burst, *next);
  }
  last_.may_invite = next->kind == FrameKind::other &&
                     (last_.kind == FrameKind::link_table || !names_position(*next));
  last_.kind = next->kind == FrameKind::other ? last_.kind : next->kind;
  last_.arrival = next->arrival;
  assign(last_.bytes, next->bytes);
  state_.last_frame_end = next->end;
}

bool LinkTracker::is_copy(const Frame& frame) const {
  if (!last_.sender || frame.kind != last_.kind || turn_.may_go_on ||
      frame.start - state_.last_frame_end >= longest_echo_delay ||
      !std::ranges::equal(frame.bytes, last_.bytes)) {
    return false;
  }
  // With no link table between its turns, a station whose partners are gone repeats itself.
  return state_.has_tables() ||
         frame.start - state_.last_frame_end < state_.cycle.summary().min / 20;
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
                                          .opening = {{frame.bytes.begin(), frame.bytes.end()}},
                                          .sender = log_.add_sender()});
  state_.roster.name(*reader_);
  return id;
}

void LinkTracker::observe_data(Burst& burst, Frame& frame) {
  const w0::Message message = reader_->read(frame);
  frame.sender = reader_->sender();
  std::optional<StationId> id;
  if (phase_ != Phase::lost && state_.roster[state_.roster.after(position_)].key == frame.sender) {
    id = state_.roster.after(position_);
  } else {
    id = admit(frame);
  }
  if (!id) {
    pass_to(std::nullopt, false, burst, &frame);
    return;
  }
  SeenStation& station = state_.roster[*id];
  if (last_.may_invite && burst.empty()) {
    suspect_invitation(*id, frame);
  }
  const bool is_sequel = goes_on(*id, frame);
  // After damage, it may not be the first frame of a turn that has several.
  const bool is_opening = !is_sequel && (burst.empty() || station.size.frames < 2);
  if (last_.kind != FrameKind::data || last_.sender != station.sender) {
    invitations_.watch.note_turn();
  }
  if (is_sequel) {
    go_on(burst, frame);
  } else if (is_answer(*id, burst, frame)) {
    pass_to(first_after_controls_, false, burst, &frame);
    drop_out(station);
    if (std::exchange(station.has_answered, true) && last_.kind == FrameKind::addition) {
      log_.note(symptom_at(Sign::unadmitted, only(station.sender), frame));
    }
  } else if (is_second_frame(*id, burst, frame)) {
    note_double(station, frame);
  } else {
    take_turn(*id, burst, frame);
  }
  const bool areas_changed = message.send != station.last_message.send;
  station.first_heard = station.frames++ == 0 ? frame.start : station.first_heard;
  station.last_message = message;
  if (is_opening) {
    station.opening.add(frame.bytes);
  }
  if (station.size.frames == 0 && !reader_->may_go_on(frame, {1, frame.bytes.size()}) &&
      !is_sequel) {
    station.words = reader_->words_in({1, frame.bytes.size()});
  }
  if (message.send && reader_->layout()->habits.is_piecemeal()) {
    station.update_values(w0::link_values(*reader_->layout(), message, frame.bytes, frame.earlier));
  }
  station.last_heard = frame.end;
  station.last_number = frame.number;
  last_.sender = station.sender;
  frame.unit = station.unit;
  if (message.send && state_.shows_areas && (areas_changed || !state_.overlaps.empty())) {
    note_overlaps(station, frame);
  }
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
  return is_close && (is_soon || state_.has_tables()) &&
         std::ranges::any_of(stations_before(id), [this](StationId other) {
           return state_.roster[other].keeps_its_turn();
         });
}

/// With no link table to show that the cycle went round, the others may just have fallen silent.
/// Then it takes the next turn to tell.
void LinkTracker::note_double(SeenStation& station, const Frame& frame) {
  station.has_doubled = true;
  doubtful_double_ = symptom_at(Sign::doubled, only(station.sender), frame);
  if (state_.has_tables()) {
    confirm_double();
  }
}

void LinkTracker::confirm_double() {
  ++state_.counters[Counter::duplicate_tokens];
  log_.note(*std::exchange(doubtful_double_, std::nullopt));
}

bool LinkTracker::goes_on(StationId id, const Frame& frame) const {
  const std::optional<Instant> start = state_.roster[id].turn_start;
  // Times that were taken on reading can be off by the interval between reads, at both ends.
  const Duration slack = source_.has_exact_times() ? 0ns : 2 * source_.resolution;
  return turn_.may_go_on && phase_ == Phase::running && id == position_ && start &&
         frame.start - *start - slack < state_.cycle.summary().min;
}

void LinkTracker::go_on(Burst& burst, const Frame& frame) {
  if (!burst.empty()) {
    pass_to(state_.roster.after(position_), false, burst, &frame);
  }
  note_sequel(frame, true);
  turn_.size.add(frame.bytes.size());
  turn_.may_go_on = reader_->may_go_on(frame, turn_.size);
  SeenStation& station = state_.roster[position_];
  station.accounted_until = frame.end;
  log_.note_whole(station.sender, frame);
}

void LinkTracker::note_sequel(const Frame& frame, bool is_own) {
  std::vector<Sequel>& sequels = state_.roster[position_].sequels;
  if (turn_.is_clean && turn_.sequels < most_sequels) {
    sequels.resize(std::max(sequels.size(), turn_.sequels + 1));
    sequels[turn_.sequels].is_data = frame.kind == FrameKind::data;
    sequels[turn_.sequels].is_own = is_own;
    sequels[turn_.sequels++].frames.add(frame.bytes);
  }
}

/// Takes the size of the last turn, if all of it was heard.
void LinkTracker::close_turn() {
  if (!turn_.is_clean || phase_ == Phase::lost) {
    return;
  }
  SeenStation& station = state_.roster[position_];
  if (station.size != turn_.size) {
    station.size = turn_.size;
    station.words = reader_->words_in(turn_.size);
    if (log_.count() == symptoms_before_cycle_ && ++station.size_changes == changes_to_vary) {
      state_.sizes_vary = true;
    }
  }
}

void LinkTracker::take_turn(StationId id, Burst& burst, const Frame& frame) {
  Roster& roster = state_.roster;
  SeenStation& station = roster[id];
  const bool is_next = phase_ != Phase::lost && roster.after(position_) == id;
  const bool was_lost = phase_ == Phase::lost;
  if (doubtful_double_ && is_next) {
    confirm_double();
  }
  doubtful_double_.reset();
  if (burst.empty()) {
    close_turn();
  }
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
  turn_ = {.size = {1, frame.bytes.size()}, .is_clean = burst.empty() && !was_lost};
  turn_.may_go_on = reader_->may_go_on(frame, turn_.size);
  phase_ = Phase::running;
  log_.note_whole(station.sender, frame);
}

/// A cycle lasts from one turn of the first station that keeps its turn to the next.
void LinkTracker::measure_cycle(StationId id, const Frame& frame) {
  const Roster& roster = state_.roster;
  if (id != roster.first_in_turn() || !roster[id].turn_start) {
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
