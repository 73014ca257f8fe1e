#pragma once

#include "analyzer/tracking/link/roster.h"

namespace mewlink::analyzer {

/// Two stations whose frames claim the same words.
struct SeenOverlap {
  std::array<Unit, 2> units{};
  SendAreas words;
  int block = 0;
};

/// All that has been seen of a PLC link, apart from its symptoms.
struct LinkState {
  Roster roster;
  std::int64_t rounds = 0;
  Instant last_frame_end;
  Instant last_damage_end;

  Distribution cycle;
  Trend cycle_trend;
  Summary steady_cycle;  ///< Cycles in which nothing went wrong.
  Evidence steady_turns;

  Evidence additions;
  Evidence idle_additions;  ///< Those made while no station that we know was out.
  UnitSet invited_in_vain;
  UnitSet listed;  ///< In any link table.
  std::vector<SeenOverlap> overlaps;

  PerCounter<std::int64_t> counters;
  std::int64_t tables = 0;
  bool shows_areas = false;
  bool sizes_vary = false;
  bool may_miss_frames = false;
  std::vector<std::string> differences;  ///< From the manual, in clauses.

  bool has_tables() const { return tables * 3 > rounds * 2; }  ///< In nearly every cycle.

  /// How many words a station has to send, if that shows.
  std::optional<int> words_of(const SeenStation& station) const;

  /// How long the line can be quiet before the whole link counts as lost.
  Duration longest_pause() const { return 1s + 2 * cycle.summary().mean().value_or(1s); }
  /// It spares the usual pause the division.
  bool is_long_pause(Duration pause) const { return pause > 1s && pause > longest_pause(); }

  /// Whether nothing at all, not even damage, has come for that long.
  bool is_silent_at(Instant now) const {
    return now - std::max(last_frame_end, last_damage_end) > longest_pause();
  }

  /// The stations that have sent a frame, in the order of the report's.
  std::vector<const SeenStation*> heard() const;
  UnitSet heard_units() const;

  /// Units that `network` or a link table has, and that were never heard. Empty if some station
  /// could be one of them. `network` may be null.
  UnitSet unheard_units(const Network* network) const;

  /// "unit 3 (Capper)", "unit 1 or 5", or with nothing to go by "the 2nd sender (22 words)".
  std::string name(const SeenStation& station, const Network* network) const;
};

/// Adds the link's stations, cycle and counters.
void add_link_traffic(const LinkState& state, const LinkReader& reader, const Network* network,
                      Traffic& traffic);

}  // namespace mewlink::analyzer
