#pragma once

#include <variant>

#include "analyzer/tracking/burst.h"
#include "analyzer/tracking/symptom_log.h"
#include "analyzer/tracking/traffic.h"

namespace mewlink::analyzer {

/// How to speak of a sender.
struct SenderInfo {
  std::string name;  ///< For sentences: "unit 3 (Capper)", "the master".
  std::optional<Unit> unit;
  std::optional<Sender> part_of;  ///< Where these are some of another sender's frames.
  bool is_master = false;
  bool is_stand_in = false;  ///< For whoever sends in no known turn.
};

struct LinkState;
struct BusState;
struct PlainState;

/// What only one kind of tracker knows.
using TrackerState = std::variant<const LinkState*, const BusState*, const PlainState*>;

/// Follows the frames of one kind of bus, and books each turn in a log. It draws no conclusions.
class Tracker {
 public:
  virtual ~Tracker() = default;

  /// `next` is the whole frame after the burst, and is null if none has come. The burst is mostly
  /// empty. The tracker fills in the units of both, where it takes the traffic around them to tell.
  virtual void observe(Burst& burst, Frame* next) = 0;

  /// The recording misses some bytes here, so what seems absent next may not be.
  virtual void note_loss() = 0;

  /// Comes before and after each frame whose times say nothing.
  virtual void note_stall() { note_loss(); }

  /// The same as a loss, where it is known how long nothing was heard.
  virtual void note_hole(Instant /*from*/, Instant /*until*/) { note_loss(); }

  /// Books in a copy of the log what is overdue, as if the recording ended now.
  virtual void note_overdue(Instant now, SymptomLog& log) const = 0;

  /// By sender.
  virtual std::vector<SenderInfo> senders() const = 0;

  /// Adds stations and times to traffic whose totals are filled in.
  virtual void add_to(Traffic& traffic) const = 0;

  virtual TrackerState state() const = 0;
};

/// An adapter hands back its own frame within a read or two. A master's retry takes far longer.
inline constexpr Duration longest_echo_delay = 20ms;

}  // namespace mewlink::analyzer
