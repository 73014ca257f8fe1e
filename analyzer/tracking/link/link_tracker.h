// Follows a PLC link turn by turn.
//
// The stations form a ring, and the tracker knows whose turn it was last. When another is heard,
// those in between were passed over: each gets its share of the damage that came meanwhile, or a
// silent turn. The phase says how far that can be trusted:
//
//   Phase     Means                                     Left by
//   lost      the place in the ring is not known        a station's frame -> running
//   running   the turns come in order                   an addition command -> inviting
//   inviting  the master waits for an absent unit       a stop command or a turn -> running
//
// A turn may take several data frames. Frames that the manual does not list move nothing on.
// A hole in the recording, a long silence or a flood of damage leads back to `lost`.
#pragma once

#include "analyzer/tracking/link/invitations.h"
#include "analyzer/tracking/link/link_state.h"
#include "analyzer/tracking/link/newcomers.h"
#include "analyzer/tracking/placement.h"
#include "analyzer/tracking/tracker.h"

namespace mewlink::analyzer {

class LinkTracker final : public Tracker {
 public:
  /// `source` and `log` must outlive the tracker. `known` lets the first frames be named too.
  /// `network` may be null.
  LinkTracker(std::unique_ptr<LinkReader> reader, const SourceInfo& source, const Network* network,
              SymptomLog& log, Roster known = {});

  void observe(Burst& burst, Frame* next) override;
  void note_loss() override { lose_place(); }
  void note_hole(Instant from, Instant until) override;
  void note_overdue(Instant now, SymptomLog& log) const override;
  std::vector<SenderInfo> senders() const override;
  void add_to(Traffic& traffic) const override;
  TrackerState state() const override { return &state_; }

  const Roster& roster() const { return state_.roster; }

 private:
  enum class Phase { lost, running, inviting };

  /// The last whole frame.
  struct Last {
    FrameKind kind = FrameKind::junk;  ///< Of the last that the manual lists.
    std::optional<Sender> sender;      ///< Of the same.

    bool may_invite =
        false;  ///< Whether it is of a kind that the manual does not list, and no token.
    Instant arrival;
    Bytes bytes;
  };

  /// The turn of the station at `position_`, so far.
  struct OpenTurn {
    TurnSize size;
    std::size_t sequels = 0;
    bool may_go_on = false;
    bool is_clean = false;  ///< Whether it is sure that no frame of it was lost.
  };

  /// The turns that can lie within a burst, and for each the station whose regular turn it is.
  struct Turns {
    std::vector<Slot> slots;
    std::vector<std::optional<StationId>> stations;
  };

  // Data frames, in link_tracker.cpp.
  bool is_copy(const Frame& frame) const;
  void observe_data(Burst& burst, Frame& frame);
  std::optional<StationId> admit(const Frame& frame);
  bool is_second_frame(StationId id, const Burst& burst, const Frame& frame) const;
  bool goes_on(StationId id, const Frame& frame) const;
  void go_on(Burst& burst, const Frame& frame);
  void note_double(SeenStation& station, const Frame& frame);
  void confirm_double();
  void note_sequel(const Frame& frame, bool is_own);
  void close_turn();
  void take_turn(StationId id, Burst& burst, const Frame& frame);
  void measure_cycle(StationId id, const Frame& frame);
  void note_overlaps(const SeenStation& station, const Frame& frame);

  // Other whole frames, in link_controls.cpp.
  void watch_for_invitations(const Burst& burst, Frame& next);
  void judge_wait(const Frame& next);
  bool names_position(const Frame& frame) const;
  void observe_other(Burst& burst, const Frame& frame);
  void observe_control(Burst& burst, const Frame& frame);
  void observe_table(const w0::Message& table);
  void suspect_invitation(StationId id, const Frame& frame);
  bool is_answer(StationId id, const Burst& burst, const Frame& frame) const;

  // What lies between them, in link_gaps.cpp.
  std::vector<StationId> stations_before(std::optional<StationId> limit) const;
  Turns turns_among(std::span<const StationId> stations, std::optional<StationId> limit) const;
  void add_control_turns(Turns& turns) const;
  void add_sequels(StationId id, std::size_t first, Turns& turns) const;
  std::size_t size_step() const { return state_.sizes_vary ? reader_->word_size() : 0; }
  void add_first_parts(StationId id, Turns& turns) const;
  SenderSet senders_after(StationId id, bool is_own) const;
  void pass_to(std::optional<StationId> limit, bool is_reached, Burst& burst, const Frame* next);
  void book_damage(Placed& placed);
  void fail_turn(StationId id, bool is_silent, Instant now);
  void step_to(StationId id);
  void drop_out(SeenStation& station);
  void note_long_pause(const Frame& next);
  void lose_place();

  std::unique_ptr<LinkReader> reader_;
  const SourceInfo& source_;
  const Network* network_;
  SymptomLog& log_;
  Sender master_;    // Its frames other than data.
  Sender stranger_;  // Stands for stations that were never heard whole.
  LinkState state_;
  Newcomers newcomers_;

  Phase phase_ = Phase::lost;
  StationId position_{};  // Whose turn it was last. Not valid while the phase is `lost`.
  OpenTurn turn_;
  Last last_;
  std::optional<Symptom> doubtful_double_;
  bool has_heard_stranger_ = false;  // In this round.
  std::int64_t last_change_round_ = 0;
  std::int64_t symptoms_before_cycle_ = 0;

  std::array<RecentFrames, w0::link_frame_kinds.size()> control_frames_;
  std::int64_t controls_ = 0;
  std::optional<StationId> first_after_controls_;
  std::optional<Unit> table_sender_;

  Invitations invitations_;
};

}  // namespace mewlink::analyzer
