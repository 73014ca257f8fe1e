// Follows a PLC link turn by turn.
//
// A round ends at a link table, wherever in the cycle that falls, or when a station's turn comes
// again. Each member has one turn in it: heard, garbled or silent. Damaged bytes do not say who
// sent them, so they are put down to the members whose turns lie between two good frames.
#pragma once

#include "analyzer/tracking/link/link_state.h"
#include "analyzer/tracking/tracker.h"

namespace mewlink::analyzer {

class LinkTracker final : public Tracker {
 public:
  /// `known` lets the first frames be named too. `network` may be null.
  LinkTracker(std::unique_ptr<LinkReader> reader, SourceInfo source, const Network* network,
              Roster known = {});

  void observe(Frame& frame) override;
  void note_loss() override;
  void add_to(Report& report, const LineEvidence& line) const override;

  const LinkState& state() const { return state_; }

 private:
  /// The damaged bytes since the last good frame.
  struct Burst {
    Evidence evidence;
    std::size_t bytes = 0;
    std::size_t longest_piece = 0;
    std::size_t bad = 0;
    std::size_t bad_at_start = 0;
  };

  /// The last good frame.
  struct Last {
    FrameKind kind = FrameKind::junk;
    Instant arrival;
    Bytes bytes;
  };

  struct RoundFacts {
    std::vector<SeenStation*> heard;
    Evidence additions;
    bool disturbed = false;
  };

  void add_to_burst(const Frame& frame);
  bool has_burst() const;
  void book_burst(GarbledTurns& turns, const SeenStation* station) const;
  bool blame_turns_before(const SeenStation* next);
  void blame_no_turn(bool master_frame_missing);

  void observe_data(Frame& frame, const w0::Message& message);
  bool is_real(const SeenStation& station) const;
  bool is_answer(const SeenStation& station, const Frame& frame);
  void take_turn(SeenStation& station, const Frame& frame);
  void note_overlaps(const SeenStation& station, const Frame& frame);
  void observe_table(const Frame& frame, const w0::Message& table);
  void measure_cycle(const Frame& table);
  void count_twins(const Frame& frame, const w0::Message& table);

  void end_round(const w0::Message* table);
  void end_turn(SeenStation& station, bool struck_off);
  void drop_out(SeenStation& station, bool whole_link);
  void restart();

  std::unique_ptr<LinkReader> reader_;
  SourceInfo source_;
  const Network* network_;
  LinkState state_;

  Last last_;
  Burst burst_;
  RoundFacts round_;
  SeenStation* last_sender_ = nullptr;
  bool round_is_whole_ = false;
  std::int64_t last_change_round_ = 0;

  std::optional<Instant> last_table_;
  bool damage_since_table_ = false;
  std::optional<Instant> last_damage_;
  bool steady_since_table_ = false;
  std::optional<Unit> master_;

  std::optional<Unit> invited_;
  bool is_waiting_ = false;  // Between an addition command and what ends its wait.
  bool sends_stops_ = false;
  std::optional<Instant> wait_start_;
  Duration usual_wait_{};
};

}  // namespace mewlink::analyzer
