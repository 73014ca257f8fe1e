#include "analyzer/tracking/link/link_tracker.h"

#include <algorithm>

#include "analyzer/diagnosis/link_report.h"
#include "core/network/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr int silent_turns_to_lose = 2;
constexpr std::size_t most_dropouts_kept = 200;
constexpr std::size_t most_overlaps_kept = 64;
constexpr Duration time_to_confirm = 10s;
constexpr int rounds_to_confirm = 4;

// Two senders spoil a frame from its start, where noise and loose contacts leave most of it whole.
constexpr std::size_t start_of_burst = 16;
constexpr std::size_t bad_bytes_in_collision = 7;

}  // namespace

LinkTracker::LinkTracker(std::unique_ptr<LinkReader> reader, SourceInfo source,
                         const Network* network, Roster known)
    : reader_(std::move(reader)),
      source_(std::move(source)),
      network_(network),
      state_{.roster = std::move(known)} {}

void LinkTracker::add_to(Report& report, const LineEvidence& line) const {
  add_link_report({state_, *reader_, line, network_}, report);
}

void LinkTracker::note_loss() {
  restart();
  last_ = {};
}

/// Begins afresh in the middle of a cycle.
void LinkTracker::restart() {
  for (SeenStation& station : state_.roster.all()) {
    station.heard = station.turn_garbled = false;
    station.turns_since_table = 0;
  }
  burst_ = {};
  round_ = {};
  last_sender_ = nullptr;
  last_table_.reset();
  round_is_whole_ = is_waiting_ = false;
}

void LinkTracker::observe(Frame& frame) {
  if (!frame.ok()) {
    add_to_burst(frame);
    return;
  }
  if (last_.kind != FrameKind::junk &&
      frame.start - state_.last_frame_end > state_.longest_pause()) {
    // With garbage all that time, the link may have run on unheard.
    if (burst_.bytes < w0::longest_frame) {
      ++state_.counters[Counter::no_signal];
      for (SeenStation& station : state_.roster.all()) {
        drop_out(station, true);
      }
    }
    restart();
  }
  if (frame.kind != FrameKind::data && std::ranges::equal(frame.bytes, last_.bytes) &&
      !has_burst()) {
    return;  // An echo.
  }
  const w0::Message message = reader_->read(frame);
  if (frame.kind == FrameKind::data) {
    observe_data(frame, message);
  } else {
    ++state_.control_frames;
    state_.control_bytes += std::ssize(frame.bytes);
    if (has_burst() &&
        (last_.kind != FrameKind::data || is_waiting_ || !blame_turns_before(nullptr))) {
      blame_no_turn(frame.kind != FrameKind::link_table);
    }
  }
  if (frame.kind == FrameKind::link_table) {
    observe_table(frame, message);
    wait_start_.reset();
  } else if (frame.kind == FrameKind::addition) {
    state_.additions.add(frame);
    round_.additions.add(frame);
    invited_ = message.target;
    wait_start_ = frame.end;
  } else if (frame.kind == FrameKind::stop) {
    const bool unasked = !is_waiting_ && !has_burst() && last_.kind != FrameKind::junk;
    state_.counters[Counter::procedure_errors] += unasked ? 1 : 0;
    sends_stops_ = true;
    usual_wait_ = wait_start_ ? frame.start - *wait_start_ : usual_wait_;
  }
  is_waiting_ = frame.kind == FrameKind::addition || (is_waiting_ && frame.kind == FrameKind::data);
  burst_ = {};
  last_.kind = frame.kind;
  last_.arrival = frame.arrival;
  last_.bytes.assign(frame.bytes.begin(), frame.bytes.end());
  state_.last_frame_end = frame.end;
}

void LinkTracker::add_to_burst(const Frame& frame) {
  // Stray bytes ahead of the damage are not where it starts.
  if (frame.damage == Damage::cut || (burst_.bytes == 0 && !frame.is_bad())) {
    return;
  }
  for (std::size_t at = 0; at < frame.bytes.size(); ++at) {
    const bool marked = !frame.marks.empty() && frame.marks[at] != Mark::none;
    if (marked || !is_hex_digit(frame.bytes[at])) {
      ++burst_.bad;
      burst_.bad_at_start += burst_.bytes + at < start_of_burst ? 1 : 0;
    }
  }
  if (burst_.bytes == 0) {
    burst_.evidence.add(frame);
  }
  burst_.evidence.end = frame.end;
  burst_.bytes += frame.bytes.size();
  burst_.longest_piece = std::max(burst_.longest_piece, frame.bytes.size());
  damage_since_table_ = true;
  last_damage_ = frame.end;
}

/// Whether the damage is enough to have been a frame.
bool LinkTracker::has_burst() const {
  return burst_.longest_piece >= w0::stop_size - 1 || burst_.bytes >= w0::data_overhead;
}

void LinkTracker::book_burst(GarbledTurns& turns, const SeenStation* station) const {
  turns.all.add(burst_.evidence);
  const bool overlong = station != nullptr && burst_.bytes > station->last_frame.size() + 4;
  const bool spoilt = burst_.bad_at_start >= bad_bytes_in_collision || burst_.bad >= start_of_burst;
  turns.like_collisions += spoilt || overlong ? 1 : 0;
}

/// Puts the burst down to the members not yet heard between the last sender and `next`.
bool LinkTracker::blame_turns_before(const SeenStation* next) {
  std::vector<SeenStation*> skipped;
  for (SeenStation* station = last_sender_; station != nullptr;) {
    station = &state_.roster.member_after(*station);
    if (station == next || station == last_sender_ || station->heard || station->turn_garbled) {
      break;
    }
    station->turn_garbled = true;
    skipped.push_back(station);
  }
  for (SeenStation* station : skipped) {
    book_burst(station->garbled, skipped.size() == 1 ? station : nullptr);
  }
  return !skipped.empty();
}

void LinkTracker::blame_no_turn(bool master_frame_missing) {
  const std::size_t master_frames =
      is_waiting_ ? 2 * w0::stop_size : w0::link_table_size(most_link_units) + w0::addition_size;
  if (master_frame_missing && burst_.bytes <= master_frames) {
    book_burst(state_.garbled_control, nullptr);
    return;
  }
  // In the wait for an absent unit, it is likely the station that was dropped for being garbled.
  SeenStation* suspect = nullptr;
  int suspects = 0;
  for (SeenStation& station : state_.roster.all()) {
    if (station.is_out() && station.dropouts.back().after_damage) {
      suspect = station.unit == invited_ || suspects == 0 ? &station : suspect;
      ++suspects;
    }
  }
  if (suspects == 1 || (suspects > 1 && invited_ && suspect->unit == invited_)) {
    book_burst(suspect->garbled, suspect);
    return;
  }
  book_burst(state_.garbled_other, nullptr);
  if (is_waiting_ && invited_) {
    state_.garbled_answers.insert(*invited_);
  }
}

void LinkTracker::observe_data(Frame& frame, const w0::Message& message) {
  SeenStation& station = state_.roster.find_or_add(reader_->sender());
  const bool areas_changed = message.send != station.last_message.send;
  if (!station.confirmed) {
    station.rounds_running =
        state_.rounds <= station.last_round + 1 ? station.rounds_running + 1 : 1;
    station.last_round = state_.rounds;
  }
  const bool newly_confirmed = !station.confirmed && is_real(station);
  station.first_heard = station.frames++ == 0 ? frame.start : station.first_heard;
  station.last_message = message;
  station.last_frame.assign(frame.bytes.begin(), frame.bytes.end());
  station.confirmed = station.confirmed || newly_confirmed;

  if (is_answer(station, frame)) {
    drop_out(station, false);
    if (station.answered_in_round) {
      station.refused.add(station.last_number, station.last_heard, frame.end);
    }
    station.answered_in_round = state_.rounds;
    round_.disturbed = true;
  } else {
    if (last_.kind == FrameKind::addition && !sends_stops_) {
      usual_wait_ = std::max(usual_wait_, frame.start - state_.last_frame_end);
    }
    take_turn(station, frame);
    is_waiting_ = false;
  }
  station.last_heard = frame.end;
  station.last_number = frame.number;
  if (newly_confirmed) {
    state_.roster.name(*reader_);
  }
  frame.unit = station.unit;
  frame.sender = station.key;
  if (message.send && (areas_changed || !state_.overlaps.empty())) {
    note_overlaps(station, frame);
  }
}

/// By shape, a frame that lost some bytes can pass a weak check and look like a new station's.
bool LinkTracker::is_real(const SeenStation& station) const {
  if (reader_->layout() != nullptr) {
    return true;
  }
  if (last_damage_ && state_.last_frame_end - *last_damage_ < time_to_confirm) {
    return station.rounds_running >= rounds_to_confirm;
  }
  return station.frames > 0 || reader_->verifies_checks();
}

/// Whether a station speaks because it was invited, rather than in its turn. One that still counts
/// as a member here has been struck off without our seeing it.
bool LinkTracker::is_answer(const SeenStation& station, const Frame& frame) {
  if (last_.kind != FrameKind::addition || state_.rounds < 2) {
    return false;
  }
  const Duration delay = frame.start - state_.last_frame_end;
  if (station.member) {
    return burst_.bytes == 0 && delay * 10 < usual_wait_ * (sends_stops_ ? 9 : 5);
  }
  return sends_stops_ || delay * 2 < usual_wait_;
}

void LinkTracker::take_turn(SeenStation& station, const Frame& frame) {
  const bool again = &station == last_sender_ && last_.kind == FrameKind::data && !has_burst();
  bool blamed = has_burst() && last_.kind == FrameKind::data && blame_turns_before(&station);
  const bool table_missing = station.heard && !again && station.repeated.count == 0;
  if (table_missing) {
    end_round(nullptr);
    last_table_.reset();
  }
  if (has_burst()) {
    blamed = blame_turns_before(&station) || blamed;
    if (!blamed) {
      blame_no_turn(table_missing || is_waiting_);
    }
  }
  if (!station.placed) {
    state_.roster.place(station, last_sender_);
  }
  const bool in_order = last_sender_ != nullptr && station.member && !table_missing &&
                        &state_.roster.member_after(*last_sender_) == &station;
  if (in_order && source_.knows_send_times() && burst_.bytes == 0 && !is_waiting_ && !again) {
    if (source_.can_time_frames()) {
      station.turnaround.add(frame.arrival - last_.arrival - source_.send_time(last_.bytes.size()));
    }
  }
  if (station.member && station.silent_turns == 1 && state_.rounds > last_change_round_ + 2) {
    station.missed.add(station.last_number, station.last_heard, frame.start);
  }
  if (station.is_out()) {
    station.dropouts.back().end = frame.start;
    station.dropouts.back().return_frame = frame.number;
  }
  if (!station.member && station.confirmed) {
    station.member = true;
    last_change_round_ = state_.rounds;
  }
  if (!station.heard && station.confirmed) {
    round_.heard.push_back(&station);
  }
  station.heard = true;
  ++station.turns_since_table;
  station.silent_turns = station.garbled_run = 0;
  station.answered_in_round.reset();
  last_sender_ = &station;
}

void LinkTracker::note_overlaps(const SeenStation& station, const Frame& frame) {
  const SendAreas& send = *station.last_message.send;
  for (const SeenStation& other : state_.roster.all()) {
    const std::optional<SendAreas>& theirs = other.last_message.send;
    if (&other == &station || !theirs || !other.member || !overlap(send, *theirs)) {
      continue;
    }
    const std::array units = {std::min(*station.unit, *other.unit),
                              std::max(*station.unit, *other.unit)};
    auto known = std::ranges::find(state_.overlaps, units, &SeenOverlap::units);
    if (known == state_.overlaps.end() && state_.overlaps.size() < most_overlaps_kept) {
      const SendAreas words{common_words(send.relays, theirs->relays),
                            common_words(send.registers, theirs->registers)};
      known = state_.overlaps.insert(known, {units, words, station.last_message.block.value_or(0)});
      known->evidence.add(other.last_number, frame.start, frame.end);
    }
    if (known != state_.overlaps.end()) {
      known->evidence.add(frame);
    }
  }
}

void LinkTracker::observe_table(const Frame& frame, const w0::Message& table) {
  if (table.members) {
    state_.listed = state_.listed | *table.members;
  }
  const SeenStation* old_master = master_ ? state_.roster.find(*master_) : nullptr;
  if (old_master != nullptr && old_master->heard && table.unit > master_) {
    ++state_.counters[Counter::duplicate_masters];
  }
  master_ = table.unit;
  count_twins(frame, table);
  end_round(&table);
  measure_cycle(frame);
  for (SeenStation& station : state_.roster.all()) {
    station.turns_since_table = 0;
  }
  damage_since_table_ = false;
}

void LinkTracker::count_twins(const Frame& frame, const w0::Message& table) {
  int turns = 0;
  int heard_once = 0;
  for (const SeenStation& station : state_.roster.all()) {
    turns += station.turns_since_table;
    heard_once += station.turns_since_table == 1 ? 1 : 0;
  }
  if (!round_is_whole_ || damage_since_table_ || turns <= table.items || heard_once == 0) {
    return;
  }
  for (SeenStation& station : state_.roster.all()) {
    if (station.turns_since_table == 2 && turns <= table.items + 2) {
      station.repeated.add(station.last_number, station.last_heard, frame.end);
      ++state_.counters[Counter::duplicate_tokens];
    }
  }
  if (turns == heard_once && state_.rounds > last_change_round_ + 1) {
    state_.surplus.add(frame);
  }
}

void LinkTracker::measure_cycle(const Frame& table) {
  const bool may_span_two =
      damage_since_table_ && std::ranges::any_of(state_.roster.all(), [](const SeenStation& one) {
        return one.turns_since_table > 1;
      });
  if (last_table_ && !may_span_two && source_.can_time_frames()) {
    const Duration cycle = table.start - *last_table_;
    state_.cycle.add(cycle);
    state_.cycle_trend.add(table.start, cycle);
    if (steady_since_table_ && !damage_since_table_) {
      state_.steady_cycle.add(cycle);
      state_.steady_tables.add(table);
    }
  }
  last_table_ = table.start;
}

void LinkTracker::end_round(const w0::Message* table) {
  int members = 0;
  int unheard = 0;
  bool any_out = false;
  for (const SeenStation& station : state_.roster.all()) {
    members += station.member ? 1 : 0;
    unheard += station.member && !station.heard ? 1 : 0;
    any_out = any_out || station.is_out();
  }
  if (unheard == 0 && state_.rounds <= last_change_round_ + 1 && round_is_whole_) {
    state_.roster.follow_order(round_.heard);
    state_.roster.name(*reader_);
  }
  const bool table_shrank = table != nullptr && members - unheard >= table->items;
  for (SeenStation& station : state_.roster.all()) {
    const bool unlisted = table != nullptr && table->members && station.unit &&
                          !table->members->contains(*station.unit);
    if (round_is_whole_) {
      end_turn(station, unlisted || (table_shrank && !station.heard));
    }
    station.heard = station.turn_garbled = false;
  }
  const bool settled = last_change_round_ < 2 || state_.rounds > last_change_round_ + 1;
  steady_since_table_ = unheard == 0 && !any_out && settled && !round_.disturbed;
  if (steady_since_table_ && round_.additions.count > 0) {
    state_.idle_additions.add(round_.additions);
    if (invited_) {
      state_.invited_in_vain.insert(*invited_);
    }
  }
  if (last_sender_ == nullptr || last_sender_->confirmed) {
    state_.roster.drop_unconfirmed(state_.last_frame_end - time_to_confirm);
  }
  round_.heard.clear();
  round_.additions = {};
  round_.disturbed = false;
  round_is_whole_ = true;
  ++state_.rounds;
}

void LinkTracker::end_turn(SeenStation& station, bool struck_off) {
  if (station.answered_in_round && state_.rounds > *station.answered_in_round) {
    station.refused.add(station.last_number, station.last_heard, station.last_heard);
    station.answered_in_round.reset();
  }
  if (!station.member) {
    return;
  }
  if (station.silent_turns + station.garbled_run == 0) {
    station.first_failed_round = state_.rounds;
  }
  if (!station.heard && station.turn_garbled) {
    station.longest_garbled_run =
        std::max<std::int64_t>(station.longest_garbled_run, ++station.garbled_run);
  } else if (!station.heard) {
    ++station.silent_turns;
    ++state_.counters[Counter::missing_tokens];
  }
  if (struck_off || station.silent_turns >= silent_turns_to_lose) {
    drop_out(station, false);
  }
}

void LinkTracker::drop_out(SeenStation& station, bool whole_link) {
  if (!station.member) {
    return;
  }
  if (station.dropouts.size() == most_dropouts_kept) {
    station.dropouts.pop_back();
  }
  station.dropouts.push_back({.start = station.last_heard,
                              .last_frame = station.last_number,
                              .after_damage = station.garbled_run > 1,
                              .whole_link = whole_link,
                              .round = whole_link ? state_.rounds : station.first_failed_round});
  ++station.dropout_count;
  station.member = false;
  last_change_round_ = state_.rounds;
}

}  // namespace mewlink::analyzer
