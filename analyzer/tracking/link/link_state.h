#pragma once

#include "analyzer/tracking/link/roster.h"

namespace mewlink::analyzer {

/// Two stations whose frames claim the same words.
struct SeenOverlap {
  std::array<Unit, 2> units{};
  SendAreas words;
  int block = 0;
  Evidence evidence;
};

/// All that has been seen of a PLC link, from which the findings are drawn.
struct LinkState {
  Roster roster;
  std::int64_t rounds = 0;
  Instant last_frame_end;

  Distribution cycle;
  Trend cycle_trend;
  Summary steady_cycle;  ///< Cycles in which nothing went wrong.
  Evidence steady_tables;

  Evidence additions;
  Evidence idle_additions;  ///< Those made while no station that we know was out.
  UnitSet invited_in_vain;
  UnitSet listed;  ///< In any link table.
  std::int64_t control_frames = 0;
  std::int64_t control_bytes = 0;

  GarbledTurns garbled_control;  ///< In place of one of the master's own frames.
  GarbledTurns garbled_other;    ///< In no known station's turn.
  UnitSet garbled_answers;       ///< The units that had been invited then.
  Evidence surplus;              ///< Cycles with more data frames than the link table has units.
  std::vector<SeenOverlap> overlaps;

  PerCounter<std::int64_t> counters;

  /// How long the line can be quiet before the whole link counts as lost.
  Duration longest_pause() const { return 1s + 2 * cycle.summary().mean().value_or(1s); }
  /// Zero while none has been measured.
  Duration longest_cycle() const { return std::max(cycle.summary().max, 0ns); }
};

}  // namespace mewlink::analyzer
