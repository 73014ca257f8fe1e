// Where a tracker books every turn. Sound turns are only counted, and the rest become symptoms.
#pragma once

#include "analyzer/tracking/symptom.h"

namespace mewlink::analyzer {

/// A turn in which nothing was heard.
struct SilentTurn {
  FrameNumber frame = 0;  ///< The nearest that shows it: the request, or the sender's last.
  Instant start;
  Instant end;
  std::int64_t round = 0;
  bool is_hurried = false;
};

class SymptomLog {
 public:
  /// Past `most_senders`, the last is shared.
  Sender add_sender();

  /// A frame whose bytes are right. Its marks may still make it a symptom.
  void note_whole(Sender sender, const Frame& frame) {
    Account& account = accounts_[index_of(sender)];
    if (account.silent_turns > 0 || !frame.marks.empty() || has_flag_state_ ||
        samples_.size() < most_samples) {
      note_unusual(sender, frame);
    } else {
      count_sound(sender, frame);
    }
  }

  /// A good frame that any of `suspects` may have sent. It is in nobody's tally.
  void note_shared(const SenderSet& suspects, const Frame& frame);

  /// A turn that is nobody's, and in which nothing came.
  void note_unused(Sender sender) { ++sound_[index_of(sender)].turns; }

  /// It becomes a symptom at the sender's next turn, which shows whether it was alone.
  void note_silent(Sender sender, const SilentTurn& turn);

  /// Takes back the sender's last silent turn, and returns it. Empty if it is a symptom already.
  std::optional<Symptom> take_back_silence(Sender sender);

  void note(Symptom symptom);

  /// How many symptoms there have been.
  std::int64_t count() const { return count_; }
  bool has_new() const { return !symptoms_.empty(); }
  /// Those since the last call.
  std::vector<Symptom> take_new();

  /// Adds what is still held back, as if the recording ended now.
  void settle(Instant now);

  const std::vector<Tally>& sound() const { return sound_; }

  /// The first good frames, as examples of what is sent here.
  const std::vector<Bytes>& samples() const { return samples_; }

 private:
  static constexpr std::size_t most_samples = 34;  // Two cycles of the largest link.

  struct Account {
    int silent_turns = 0;
    std::optional<Symptom> last_silence;
    Instant silent_since;
    std::int64_t first_silent_round = 0;
    Bytes last_damage;
  };

  void count_sound(Sender sender, const Frame& frame) {
    ++sound_[index_of(sender)].turns;
    sound_[index_of(sender)].bytes += std::ssize(frame.bytes);
  }
  void note_unusual(Sender sender, const Frame& frame);
  bool is_sound(const SenderSet& suspects, const Frame& frame);
  bool note_marks(const SenderSet& suspects, const Frame& frame);
  void close_packet();
  void close_silence(Account& account, Instant end);
  void add(Symptom symptom);

  std::vector<Account> accounts_;
  std::vector<Tally> sound_;
  std::vector<Symptom> symptoms_;
  std::vector<Bytes> samples_;
  std::int64_t count_ = 0;
  Bytes last_unplaced_damage_;

  std::optional<Symptom> packet_;  // Good frames that share their marks.
  int packet_frames_ = 0;
  int frames_excused_ = 0;  // How many more may carry the marks of the last damage.
  bool has_flag_state_ = false;
};

/// A symptom that is about one frame.
Symptom symptom_at(Sign sign, SenderSet suspects, const Frame& frame);

}  // namespace mewlink::analyzer
