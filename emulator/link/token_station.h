// One PLC's part in the link. Panasonic documents the terms of the cycle but not the procedure, so
// these rules are ours (docs/assumptions.md):
//
// - A cycle is each member's data frame by rising unit, then the master's link table. While a unit
//   is absent, an addition command, a wait and a stop command follow. The master is the lowest
//   member.
// - There is no token frame. Hearing one step of the cycle hands the line to the sender of the
// next.
// - An invited station answers with its data frame, and is a member once a link table lists it.
// - A step that does not come is skipped after a time-out. Three failed turns drop a member.
// - A station that is unsure of its turn waits for a quiet line. One that is sure does not.
#pragma once

#include "core/line/random.h"
#include "emulator/engine/emulation.h"
#include "emulator/link/link_memory.h"

namespace mewlink::emulator {

struct StationTimes {
  Timing timing = Timing::worst;
  Duration scan{};
  Duration add_wait{};
  Duration token_timeout{};
  Duration assurance_timeout{};
  int table_every = 1;  ///< In cycles, while nothing goes wrong.
};

class TokenStation {
 public:
  /// A station that is switched off.
  TokenStation(const LinkSettings& settings, const StationTimes& times, std::uint64_t seed);

  LinkMemory& memory() { return memory_; }
  const LinkMemory& memory() const { return memory_; }
  Unit unit() const { return memory_.settings().unit; }
  bool is_on() const { return on_; }
  bool is_joined() const { return members_.contains(unit()); }
  bool runs() const { return run_; }
  void set_run(bool run) { run_ = run; }

  /// Starts with cleared memory, as a member if `members` has its unit.
  void power_on(UnitSet members, Instant now);
  void power_off();

  void hear(const LinkFrame& frame, Instant now);

  /// Hears bytes that made no frame.
  void hear_garbage(Counter kind, std::size_t bytes, Instant now);

  /// When to call wake(), unless something is heard before.
  Instant deadline() const { return deadline_; }

  /// Returns the frame that the station starts to send now, if any. Call sent() in that case.
  std::optional<LinkFrame> wake(Instant now, Instant line_busy_until);
  void sent(const LinkFrame& frame, Instant end);

  /// Lets the turn that wake() has just begun pass in silence.
  void lose_token(Instant now);

 private:
  struct Step {
    FrameKind kind = FrameKind::data;
    Unit sender{};
  };

  bool is_master() const { return is_joined() && members_.lowest() == unit(); }
  UnitSet absent() const { return UnitSet::up_to(memory_.settings().max_unit) - members_; }
  Step after(Step step) const;
  void await(Step step, Instant now, bool sure);
  void listen(Instant now);
  Instant after_scan(Instant now);

  void hear_data(const LinkFrame& frame, Instant now);
  void hear_table(const LinkFrame& frame, Instant now);
  void follow(const LinkFrame& frame, Instant now);
  void skip_step(Instant now, bool heard_something);
  UnitSet next_table() const;
  bool skips_table();
  LinkFrame frame_for(FrameKind kind);

  LinkMemory memory_;
  StationTimes times_;
  Random random_;
  bool on_ = false;
  bool run_ = true;
  Instant deadline_ = never;
  Instant scan_end_;

  UnitSet members_;
  Step step_;
  bool sure_ = false;
  bool invited_ = false;
  Instant wait_end_;
  std::array<int, most_link_units + 1> failed_turns_{};

  // What only the master needs.
  UnitSet answered_;
  Unit last_invited_{};
  UnitSet last_table_;
  int tables_skipped_ = 0;
};

}  // namespace mewlink::emulator
