// Gathers voltages and frames, and measures them once it is known who sent which.
#pragma once

#include "analyzer/signal/signal_report.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

class SignalMeter {
 public:
  explicit SignalMeter(const ScopeInfo& scope);

  void add(const Chunk& chunk, Duration byte_time);
  void add(const Frame& frame);

  /// `network` may be null.
  SignalReport measure(const SourceInfo& source, const Network* network) const;

 private:
  /// Of a frame.
  struct Sent {
    FrameNumber number = 0;
    Instant start;
    Instant end;
    std::optional<Unit> unit;
    std::optional<SenderKey> key;
    bool is_master = false;
    bool is_anonymous = false;
  };

  std::span<const ByteTime> bytes_of(const Sent& sent) const;
  std::vector<SenderSignal> measure_senders(const SourceInfo& source) const;
  void measure_idle(const SourceInfo& source, SignalReport& report) const;

  ScopeInfo scope_;
  std::shared_ptr<Waveform> waveform_;
  std::vector<ByteTime> bytes_;
  std::vector<Sent> frames_;
  std::optional<double> common_mode_v_;
};

}  // namespace mewlink::analyzer
