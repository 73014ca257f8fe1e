#pragma once

#include <memory>

#include "core/io/clock.h"
#include "core/io/port/port.h"
#include "core/io/source.h"

namespace mewlink {

/// A live line as a source. While the line is quiet it gives an empty chunk every so often, so that
/// its reader keeps running. If the port goes away, it marks the loss and waits for it to return.
class LineTap final : public Source {
 public:
  LineTap(Endpoint endpoint, const PortSetup& setup, const Warn& warn);

  const SourceInfo& info() const override { return info_; }
  std::optional<Chunk> next() override;

  /// Changes the settings and starts afresh, at time zero.
  void configure(const SerialSettings& settings);

  const Stopwatch& clock() const { return clock_; }

 private:
  void reopen();
  void listen();
  void back_off_if_refused();
  bool catch_up(Reception& reception);
  void add_bytes(const Reception& reception, Instant end, bool is_late);
  void add(Chunk chunk);

  Endpoint endpoint_;
  PortSetup setup_;
  Warn warn_;
  std::unique_ptr<Receiver> receiver_;  // Null while the port is away.
  SourceInfo info_;
  std::optional<std::size_t> silent_limit_;
  Stopwatch clock_;
  ClockWatch watch_;
  Instant last_read_;
  Instant last_time_;
  ChunkLog chunks_;
  std::size_t next_chunk_ = 0;

  Instant opened_at_;
  bool is_fresh_ = true;
  Bytes first_words_;
  Duration pause_{};  // Between openings, while they are refused.
  Instant next_opening_;
};

}  // namespace mewlink
