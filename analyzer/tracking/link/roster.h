// The stations that have been heard, their order, and what each has done.
#pragma once

#include "analyzer/tracking/link/link_reader.h"
#include "analyzer/tracking/link/recent_frames.h"
#include "analyzer/tracking/traffic.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

/// A station's place in Roster. Stations are never removed, so it stays valid.
enum class StationId : std::size_t {};

enum class Presence {
  awaited,  ///< Known from a first pass or from an answer, but it has had no turn yet.
  member,
  out,  ///< It has dropped out, and is not back.
};

struct SeenStation {
  SenderKey key{};
  std::optional<Unit> unit;
  UnitSet possible_units;
  RecentFrames opening;  ///< The first frame of its turns.
  std::vector<Sequel> sequels;
  StationId next{};  ///< In token order. The roster keeps it.
  Sender sender{};

  w0::Message last_message;
  TurnSize size;             ///< Of its last undamaged turn.
  std::optional<int> words;  ///< In that turn.
  int size_changes = 0;
  std::vector<Value> values;  ///< Kept only where one frame does not hold them all.
  std::int64_t frames = 0;
  std::int64_t bad_frames = 0;
  Instant first_heard;
  Instant last_heard;
  FrameNumber last_number = 0;
  Summary turnaround;
  std::vector<Dropout> dropouts;
  std::int64_t dropout_count = 0;

  Presence presence = Presence::awaited;
  int failed_turns = 0;               ///< In a row, whether silent or damaged.
  int silent_turns = 0;               ///< Of those.
  bool has_answered = false;          ///< An invitation, since its last turn.
  bool has_doubled = false;           ///< Whether it has sent a second time since its last turn.
  std::optional<Instant> turn_start;  ///< Of its last turn, if the cycle has been followed since.
  Instant accounted_until;            ///< The end of its last turn, heard or not.
  std::int64_t controls_at_turn = 0;  ///< How many control frames there had been by then.

  void update_values(std::vector<Value> newer);
  bool keeps_its_turn() const { return presence == Presence::member && failed_turns == 0; }
};

class Roster {
 public:
  SeenStation& operator[](StationId id) { return stations_[static_cast<std::size_t>(id)]; }
  const SeenStation& operator[](StationId id) const {
    return stations_[static_cast<std::size_t>(id)];
  }

  /// In token order, from the lowest unit if that is known.
  const std::vector<StationId>& order() const { return order_; }

  std::optional<StationId> find(SenderKey key) const;
  std::optional<StationId> find(Unit unit) const;

  /// It goes to the end of the order.
  StationId add(SeenStation station);

  /// Moves `station` right after `before`.
  void move_after(StationId station, StationId before);

  /// The one whose turn comes after `station`'s, going round.
  StationId after(StationId station) const { return (*this)[station].next; }

  /// The first in the order that keeps its turn.
  std::optional<StationId> first_in_turn() const;

  /// Starts the order at the lowest unit, and gives the stations their units.
  void name(const LinkReader& reader);

  /// The station that the manual makes the master, if the traffic shows which is the lowest.
  std::optional<StationId> lowest() const { return lowest_; }

  /// Who the stations are, without what they did.
  Roster identities() const;

 private:
  void close_ring();

  std::vector<SeenStation> stations_;
  std::vector<StationId> order_;
  std::optional<StationId> lowest_;
};

}  // namespace mewlink::analyzer
