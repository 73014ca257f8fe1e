#pragma once

// Follows a bus on which a master asks and slaves answer, whatever the protocol.

#include "analyzer/tracking/polled/bus_state.h"
#include "analyzer/tracking/tracker.h"

namespace mewlink::analyzer {

class ExchangeTracker final : public Tracker {
 public:
  /// `dialect` must outlive the tracker. `network` may be null.
  ExchangeTracker(const Dialect& dialect, SourceInfo source, const Network* network);

  void observe(Frame& frame) override;
  void note_loss() override;
  void add_to(Report& report, const LineEvidence& line) const override;

 private:
  /// The request that awaits its answer on one connection.
  struct Pending {
    Slave* slave = nullptr;
    std::optional<Unit> unit;
    FrameNumber number = 0;
    Instant start;
    Instant end;
    Bytes bytes;
    bool was_sent = false;  // The source tells directions.
    bool was_echoed = false;
    int queued = 0;             // Further requests that did not wait for its answer.
    int copies = 0;             // From an echo, or retries in a log without times.
    Slave* given_up = nullptr;  // Whose request before this one went unanswered.
    Sent* in_damage = nullptr;  // Whose frame the last bytes were taken for.
  };

  Slave& slave_at(std::optional<Unit> unit);
  void tell_copy_from_answer(Frame& frame, Pending& pending);
  void observe_request(const Frame& frame, Pending& pending);
  void observe_answer(const Frame& frame, Pending& pending);
  void observe_damage(const Frame& frame, Pending& pending);
  void time_answer(const Frame& frame, const Pending& pending);
  void measure_cycle(const Frame& request);
  static void miss(const Pending& pending, Slave& slave, std::int64_t round);

  const Dialect& dialect_;
  SourceInfo source_;
  const Network* network_;
  std::map<Unit, Duration> slow_limits_;
  BusState state_;
  std::array<Slave*, 256> slaves_by_number_{};  // Faster than the map in `state_`.
  std::map<Stream, Pending> pending_;
  const Slave* last_polled_ = nullptr;
  std::int64_t round_ = 0;
  bool line_echoes_ = false;

  // A cycle lasts from one request until the same comes again.
  Bytes anchor_;
  Instant anchor_time_;
  int requests_since_anchor_ = 0;
  int anchor_patience_ = 0;
};

}  // namespace mewlink::analyzer
