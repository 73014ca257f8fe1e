// What the trackers have measured. Whatever the wire did not show is empty.
#pragma once

#include "analyzer/signal/signal_report.h"
#include "analyzer/tracking/statistics.h"
#include "core/line/chunk.h"
#include "core/link/link_area.h"

namespace mewlink::analyzer {

/// A time in which a station did not take its turns.
struct Dropout {
  Instant start;  ///< The end of its last frame.
  std::optional<Instant> end;
};

/// A time that the recording leaves out.
struct Hole {
  Instant start;
  Instant end;
};

struct StationReport {
  std::optional<Unit> unit;
  UnitSet possible_units;  ///< Where the traffic does not settle the unit.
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
  std::optional<SendAreas> send;  ///< As seen.
  /// From a file, where the frames show only how many words there are. `values` are named by it.
  std::optional<SendAreas> assumed_send;
  bool block_known = true;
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

struct Traffic {
  SourceInfo source;
  std::optional<Protocol> protocol;  ///< Empty while too little has been heard.
  std::string variant;               ///< Such as "format 1, with sum check".
  std::optional<std::string> layout;
  std::string basis;  ///< What the results rest on, in a sentence.

  std::int64_t bytes = 0;
  std::int64_t frames = 0;  ///< Good and bad, without stray bytes.
  std::int64_t bad_frames = 0;
  std::int64_t late_frames = 0;   ///< That piled up behind a stalled reader.
  std::int64_t unread_bytes = 0;  ///< In no good frame, and not at an edge of the recording.
  bool heard_marks = false;       ///< Whether the receiver ever reported a parity or framing error.
  Duration duration{};            ///< From time zero to the end.
  Duration unheard{};             ///< Of that, the time that the recording leaves out.
  std::vector<Hole> holes;        ///< The first of those times.
  Calendar calendar;

  Distribution cycle;
  Trend cycle_trend;
  std::optional<Duration> planned_cycle;
  std::optional<std::int64_t> additions;
  std::optional<Sequence> sequence;

  std::vector<StationReport> stations;  ///< In token order, or else by unit.
  PerCounter<std::optional<std::int64_t>> counters;
  std::optional<SignalQuality> quality;
  std::shared_ptr<const SignalReport> signal;  ///< Null without voltages, and until their end.

  /// Empty unless the cycle has several.
  std::vector<Summary> cycle_levels() const { return levels_of(cycle, source.resolution); }
  /// Of the part that was read.
  Duration length() const { return time_zero + duration - source.begin; }
};

/// Two misses in a row make a dropout. One is soon had on any line.
inline constexpr int misses_to_lose = 2;

/// Adds a dropout that has not ended. Past a limit, it takes the place of the latest.
void begin_dropout(std::vector<Dropout>& dropouts, Instant start);

/// "unit 3" or "unit 1 or 5". With nothing to go by it is "the 2nd sender", since "station 2" would
/// pass for a unit number. `place` counts from 0.
std::string station_label(std::optional<Unit> unit, UnitSet possible_units, std::size_t place);

/// The same for one of the report's senders, or "the master".
std::string sender_label(const SignalReport& signal, const SenderSignal& sender);

/// Null if the station's voltages were not measured.
const SenderSignal* signal_of(const StationReport& station, const Traffic& traffic);

}  // namespace mewlink::analyzer
