#pragma once

#include "analyzer/recognition/recognition.h"
#include "analyzer/tracking/tracker.h"

namespace mewlink::analyzer {

/// What is known of the line on which symptoms are seen.
struct Scene {
  const Recognition& recognition;
  const Options& options;
  const Traffic& traffic;
  TrackerState state;
  std::vector<SenderInfo> senders;
  std::span<const Tally> sound;  ///< By sender, up to now.

  const Syntax& syntax() const { return *recognition.syntax; }
  const SourceInfo& source() const { return traffic.source; }
  bool is_link() const { return syntax().protocol() == Protocol::w0; }
  /// Null without a network file of this protocol.
  const Network* network() const { return options.network_of(syntax().protocol()); }
  Instant now() const { return time_zero + traffic.duration; }
  /// For sentences.
  std::string time_text(Instant time) const { return traffic.calendar.text(time); }

  /// Of sound frames, in bytes. Zero if there was none.
  double mean_frame_size() const;

  /// The share of the time in which nobody sends.
  double idle_share() const;

  /// A cycle in which nothing goes wrong. Zero if none was measured.
  Duration usual_cycle() const;

  std::vector<Sender> each_of(const SenderSet& set) const;

  /// With each part replaced by the sender that it is part of, or joined by its parts.
  SenderSet wholes(const SenderSet& set) const;
  SenderSet with_parts(const SenderSet& set) const;

  /// The whole sender that two in three of `votes` name, or nobody.
  SenderSet most_of(std::span<const SenderSet> votes) const;

  /// Those that are known, in rising order.
  std::vector<Unit> units_of(const SenderSet& set) const;

  /// "units 2 (Filler) and 3", "the master". It is `nobody` for senders without a name.
  std::string name(const SenderSet& set, std::string_view nobody = "a sender") const;
};

/// The sound turns of some senders, from tallies that may be older than some of them.
Tally sum_of(std::span<const Tally> tallies, const SenderSet& senders);

}  // namespace mewlink::analyzer
