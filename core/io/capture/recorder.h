#pragma once

#include <deque>

#include "core/io/capture/pcap/pcap_writer.h"
#include "core/io/clock.h"

namespace mewlink {

/// Records a live line into one file, or into a numbered series: tap-00001.pcap and so on. A series
/// goes on after the highest number there is, and a lone file's older namesake is moved aside, so
/// nothing is overwritten.
class Recorder {
 public:
  struct Settings {
    std::string path;
    std::optional<std::uint64_t> rotate_bytes;
    std::optional<Duration> rotate_time;
    std::optional<Duration> around;  ///< Keep only this much before and after each trigger().
    std::optional<int> keep;         ///< Of the files that this recorder has written.

    bool is_series() const { return rotate_bytes || rotate_time || around; }
  };

  Recorder(Settings settings, SourceInfo source, const Warn& tell);

  void write(const Chunk& chunk);
  /// Something notable has happened, up to `delay` before the last chunk.
  void trigger(Duration delay);
  /// Hands all that has been written to the system, so that it outlasts this program.
  void flush();
  void finish(Instant end);

  /// Those that it has written and kept, the oldest first.
  const std::deque<std::string>& files() const { return written_; }

 private:
  struct Held {
    Chunk chunk;  // Without its bytes.
    Bytes bytes;
    WallTime at_time_zero;  // Before its own step.
  };

  void store(const Chunk& chunk, WallTime at_time_zero);
  void open_file(Instant start, WallTime at_time_zero);
  void drop_held_before(Instant time);
  void close_file(Instant end);

  Settings settings_;
  SourceInfo source_;
  WallTime at_time_zero_;  // With the clock's steps so far.
  SeriesPart part_;
  std::optional<PcapWriter> file_;
  int last_number_ = 0;
  std::deque<std::string> written_;
  std::deque<Held> held_;
  Instant now_;
  std::optional<Instant> wanted_until_;
  std::unique_ptr<Wakefulness> wakefulness_ = stay_awake();
};

}  // namespace mewlink
