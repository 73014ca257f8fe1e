// What can be seen of the line itself, whatever the protocol.
#pragma once

#include "analyzer/recognition/garbling.h"
#include "analyzer/tracking/statistics.h"

namespace mewlink::analyzer {

struct LineEvidence {
  std::int64_t good_frames = 0;  ///< Of a known protocol.

  Evidence damage;                    ///< One for each stretch of bad frames.
  Evidence idle_noise;                ///< Stray bytes that a floating line does not explain.
  std::vector<Instant> damage_times;  ///< The first few hundred, of both.

  Evidence strays;  ///< 00, FE or FF next to a good frame.
  Evidence echoes;
  std::int64_t echoable_frames = 0;

  Evidence garbled;  ///< Whatever made no frame of a known protocol.
  ByteCounts garbled_bytes;
  Duration longest_garbling{};  ///< Without a good frame in between.
  std::optional<Garbling> garbling;

  /// Whether nothing at all could be read for a while, so that the fault is at the tap.
  bool all_was_garbled() const { return good_frames == 0 || longest_garbling > 1500ms; }
  bool echoes_frames() const { return echoes.count >= 3 && echoes.count * 3 >= echoable_frames; }
};

class LineTracker {
 public:
  void observe(const Frame& frame, const SourceInfo& source);

  /// Judges the garbled bytes anew only when there are many more, since that takes a while.
  const LineEvidence& evidence(const SourceInfo& source);

 private:
  void observe_good(const Frame& frame, const SourceInfo& source);
  void observe_stray(const Frame& frame, const SourceInfo& source);
  void observe_garbled(const Frame& frame);
  void note_time(Instant time);

  LineEvidence evidence_;
  std::int64_t bytes_judged_ = 0;
  std::vector<Bytes> first_good_;
  Bytes last_good_;
  Instant last_good_end_;
  Direction last_direction_ = Direction::received;
  bool in_damage_ = false;
  bool may_have_echoed_ = false;
  std::optional<Instant> garbled_since_;
  std::optional<Frame> lone_stray_;  // It may yet turn out to come just before a frame.
};

}  // namespace mewlink::analyzer
