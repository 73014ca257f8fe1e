// The stations that have been heard, in token order, and what each has done.
#pragma once

#include <list>

#include "analyzer/diagnosis/report.h"
#include "analyzer/tracking/link/link_reader.h"

namespace mewlink::analyzer {

/// Turns that were heard, but not as good frames.
struct GarbledTurns {
  Evidence all;
  std::int64_t like_collisions = 0;
};

struct SeenStation {
  SenderKey key{};
  std::optional<Unit> unit;
  Bytes last_frame;
  bool confirmed = false;  ///< By shape, one frame may be a damaged one of another station.
  bool placed = false;     ///< Whether it has had a regular turn, which shows its place.

  w0::Message last_message;
  std::int64_t frames = 0;
  std::int64_t last_round = 0;
  int rounds_running = 0;  ///< In which it has been heard, up to the last.
  Instant first_heard;
  Instant last_heard;
  FrameNumber last_number = 0;
  Summary turnaround;

  bool member = false;
  std::vector<Dropout> dropouts;
  std::int64_t dropout_count = 0;

  GarbledTurns garbled;
  std::int64_t longest_garbled_run = 0;
  Evidence missed;    ///< Single turns that passed in silence.
  Evidence repeated;  ///< Cycles in which it sent twice.
  Evidence refused;   ///< Answers to an invitation that did not get it in.

  // The present cycle, and the failed turns that led up to it.
  bool heard = false;
  bool turn_garbled = false;
  int turns_since_table = 0;
  int silent_turns = 0;
  int garbled_run = 0;
  std::int64_t first_failed_round = 0;
  std::optional<std::int64_t> answered_in_round;

  bool is_out() const { return !dropouts.empty() && !dropouts.back().end; }
};

class Roster {
 public:
  using Stations = std::list<SeenStation>;  // Trackers keep pointers to stations.

  Stations& all() { return stations_; }
  const Stations& all() const { return stations_; }

  /// The station with this key, which is added if it is new.
  SeenStation& find_or_add(SenderKey key);

  SeenStation* find(Unit unit);

  /// Moves `station` right after `before`, or to the front if that is null.
  void place(SeenStation& station, const SeenStation* before);

  /// Makes the order agree with that of a whole cycle.
  void follow_order(std::span<SeenStation* const> cycle);

  /// The next member after `station`, going round. It is `station` itself if there is no other.
  SeenStation& member_after(const SeenStation& station);

  /// Starts the order at the lowest unit, and gives the stations their units.
  void name(const LinkReader& reader);

  /// Forgets stations that were heard only once, before `time`.
  void drop_unconfirmed(Instant time);

  /// Who the stations are, without what they did.
  Roster identities() const;

 private:
  Stations::iterator position_of(const SeenStation& station);

  Stations stations_;
};

}  // namespace mewlink::analyzer
