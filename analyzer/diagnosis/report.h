// What the analyzer knows so far. Whatever the wire did not show is empty.
#pragma once

#include "analyzer/tracking/statistics.h"
#include "core/line/chunk.h"
#include "core/network/link_area.h"

namespace mewlink::analyzer {

/// A time in which a station did not take its turns.
struct Dropout {
  Instant start;  ///< The end of its last frame.
  std::optional<Instant> end;
  FrameNumber last_frame = 0;
  std::optional<FrameNumber> return_frame;
  bool after_damage = false;  ///< Its last turns were garbled, not silent.
  bool whole_link = false;    ///< Nobody else was heard either.
  std::int64_t round = 0;     ///< The cycle in which its turn first failed.
};

struct StationReport {
  std::optional<Unit> unit;
  SenderKey sender{};
  std::string name;
  std::int64_t frames = 0;
  std::int64_t bad_frames = 0;
  Instant first_heard;
  std::optional<bool> assured;  ///< Whether it was taking part at the end.
  std::optional<bool> run;
  Summary turnaround;         ///< From the end of the frame before. For a slave, its response time.
  std::vector<Value> values;  ///< The last that it sent.
  std::optional<SignalQuality> quality;

  // On a polled bus.
  std::optional<std::int64_t> requests;
  std::optional<std::int64_t> unanswered;
  std::optional<std::int64_t> refused;

  // On a PLC link.
  std::optional<int> words;
  std::optional<SendAreas> send;
  int block = 0;
  std::optional<bool> assurance_relay;  ///< What the other PLCs' relays show, which lag.
  std::optional<Duration> send_time;
  std::optional<Duration> planned_scan;
  std::vector<Dropout> dropouts;  ///< The first ones, and the latest.
  std::int64_t dropout_count = 0;
};

/// Frame sizes that come again and again.
struct Sequence {
  std::vector<std::size_t> sizes;
  std::optional<Duration> period;
};

struct Report {
  SourceInfo source;
  std::optional<Protocol> protocol;  ///< Empty while too little has been heard.
  std::string variant;               ///< Such as "format 1, with sum check".
  std::optional<std::string> layout;
  std::string basis;  ///< What the results rest on, in a sentence.

  std::int64_t bytes = 0;
  std::int64_t frames = 0;  ///< Good and bad, without stray bytes.
  std::int64_t bad_frames = 0;
  Duration duration{};

  Distribution cycle;
  Trend cycle_trend;
  std::optional<Duration> planned_cycle;
  std::optional<std::int64_t> additions;
  std::optional<Sequence> sequence;

  std::vector<StationReport> stations;  ///< In token order, or else by unit.
  PerCounter<std::optional<std::int64_t>> counters;
  std::optional<SignalQuality> quality;
  Findings findings;
};

}  // namespace mewlink::analyzer
