#include "analyzer/tracking/symptom_log.h"

#include <utility>

namespace mewlink::analyzer {
namespace {

// A USB packet has 62 bytes, and the shortest frames have 7 or 8.
constexpr int most_frames_in_packet = 8;

}  // namespace

Symptom symptom_at(Sign sign, SenderSet suspects, const Frame& frame) {
  return {.sign = sign,
          .suspects = suspects,
          .frame = frame.number,
          .start = frame.start,
          .end = frame.end,
          .heard = {frame.bytes.begin(), frame.bytes.end()},
          .marks = {frame.marks.begin(), frame.marks.end()}};
}

Sender SymptomLog::add_sender() {
  if (accounts_.size() < most_senders) {
    accounts_.emplace_back();
    sound_.emplace_back();
  }
  return Sender{static_cast<std::uint16_t>(accounts_.size() - 1)};
}

void SymptomLog::note_unusual(Sender sender, const Frame& frame) {
  Account& account = accounts_[index_of(sender)];
  close_silence(account, frame.start);
  account.silent_turns = 0;
  if (is_sound(only(sender), frame)) {
    count_sound(sender, frame);
  }
  if (samples_.size() < most_samples) {
    samples_.emplace_back(frame.bytes.begin(), frame.bytes.end());
  }
}

void SymptomLog::note_shared(const SenderSet& suspects, const Frame& frame) {
  is_sound(suspects, frame);
}

bool SymptomLog::is_sound(const SenderSet& suspects, const Frame& frame) {
  if (frame.marks.empty() || frame.marks.front() == ErrorMark::none) {
    close_packet();
    frames_excused_ = 0;
  }
  const bool is_blameless = frame.marks.empty() || !note_marks(suspects, frame);
  has_flag_state_ = packet_ || frames_excused_ > 0;
  return is_blameless;
}

/// Returns false if the marks belong to other bytes.
bool SymptomLog::note_marks(const SenderSet& suspects, const Frame& frame) {
  if (frame.damage == Damage::flagged) {
    note(symptom_at(Sign::flagged, suspects, frame));
    return true;
  }
  if (frames_excused_ > 0) {
    --frames_excused_;
    return false;
  }
  if (!packet_) {
    packet_ = symptom_at(Sign::flagged_packet, {}, frame);
  }
  packet_->suspects |= suspects;
  packet_->end = frame.end;
  if (++packet_frames_ == most_frames_in_packet) {
    close_packet();
  }
  return true;
}

void SymptomLog::close_packet() {
  if (packet_) {
    add(*std::exchange(packet_, std::nullopt));
  }
  packet_frames_ = 0;
}

void SymptomLog::note_silent(Sender sender, const SilentTurn& turn) {
  Account& account = accounts_[index_of(sender)];
  if (++account.silent_turns == 1) {
    account.silent_since = turn.start;
    account.first_silent_round = turn.round;
  }
  close_silence(account, turn.start);
  account.last_silence = {.suspects = only(sender),
                          .frame = turn.frame,
                          .start = turn.start,
                          .end = turn.end,
                          .round = account.first_silent_round,
                          .silent_turns = account.silent_turns,
                          .silent_since = account.silent_since,
                          .is_hurried = turn.is_hurried};
}

void SymptomLog::close_silence(Account& account, Instant end) {
  if (std::optional<Symptom> silence = std::exchange(account.last_silence, std::nullopt)) {
    silence->sign = account.silent_turns > 1 ? Sign::absent : Sign::missed;
    silence->end = std::max(silence->end, end);
    add(std::move(*silence));
  }
}

std::optional<Symptom> SymptomLog::take_back_silence(Sender sender) {
  Account& account = accounts_[index_of(sender)];
  account.silent_turns -= account.last_silence ? 1 : 0;
  return std::exchange(account.last_silence, std::nullopt);
}

void SymptomLog::note(Symptom symptom) {
  if (!symptom.marks.empty()) {
    // The frames around it carry its marks, and have none of their own.
    packet_.reset();
    packet_frames_ = 0;
    frames_excused_ = most_frames_in_packet;
    has_flag_state_ = true;
  }
  if (symptom.sign == Sign::damaged) {
    Bytes* last_damage = &last_unplaced_damage_;
    for (std::size_t sender = 0; sender < accounts_.size(); ++sender) {
      if (symptom.suspects[sender]) {
        last_damage = &accounts_[sender].last_damage;
      }
    }
    symptom.heard_before = std::exchange(*last_damage, symptom.heard);
  }
  add(std::move(symptom));
}

void SymptomLog::add(Symptom symptom) {
  symptom.sound_before = sound_;
  symptoms_.push_back(std::move(symptom));
  ++count_;
}

std::vector<Symptom> SymptomLog::take_new() {
  return std::exchange(symptoms_, {});
}

void SymptomLog::settle(Instant now) {
  close_packet();
  for (Account& account : accounts_) {
    close_silence(account, account.silent_turns > 1 ? now : time_zero);
  }
}

}  // namespace mewlink::analyzer
