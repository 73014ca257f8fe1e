#pragma once

// Follows a bus on which a master asks and slaves answer, whatever the protocol.

#include "analyzer/tracking/placement.h"
#include "analyzer/tracking/polled/bus_state.h"
#include "analyzer/tracking/polled/request_history.h"
#include "analyzer/tracking/tracker.h"

namespace mewlink::analyzer {

class ExchangeTracker final : public Tracker {
 public:
  /// `dialect`, `source` and `log` must outlive the tracker. `network` may be null.
  ExchangeTracker(const Dialect& dialect, const SourceInfo& source, const Network* network,
                  SymptomLog& log);

  void observe(Burst& burst, Frame* next) override;
  void note_loss() override;
  void note_stall() override { anchor_.clear(); }  // The order still shows who answers.
  void note_overdue(Instant now, SymptomLog& log) const override;
  std::vector<SenderInfo> senders() const override;
  void add_to(Traffic& traffic) const override;
  TrackerState state() const override { return &state_; }

 private:
  static constexpr std::size_t shortest_frame = 4;

  /// The last request on one connection.
  struct Pending {
    Slave* slave = nullptr;  // Null once it has had its answer.
    std::optional<Unit> unit;
    FrameNumber number = 0;
    Instant start;
    bool is_late = false;
    Instant end;
    Bytes bytes;
    bool is_whole_message = false;
    bool was_sent = false;  // The source tells directions.
    bool was_echoed = false;
    bool may_be_answer = false;  // To a request that was not heard whole, and that it repeats.
    int queued = 0;              // Further requests that did not wait for its answer.
    int copies = 0;              // From an echo, or retries in a log without times.
    Slave* given_up = nullptr;   // Whose request before this one went unanswered.
    bool cuts_in = false;        // It is no retry, and came before that answer could be expected.
    bool master_sends = false;   // Whether any request on this connection went out.
    bool follows_damaged_request = false;
  };

  /// The turns that can lie within a burst, and for each the request that it is or answers.
  struct Turns {
    std::vector<Slot> slots;
    std::vector<RequestHistory::Request> requests;
    std::vector<Slave*> slaves;  // Null for the master.
  };

  // Whole frames, in exchange_tracker.cpp.
  Pending& pending_on(Stream stream) {
    const bool is_last = last_pending_ != pending_.end() && last_pending_->first == stream;
    return is_last ? last_pending_->second : look_up_pending(stream);
  }
  [[gnu::noinline]] Pending& look_up_pending(Stream stream);
  Slave& slave_at(std::optional<Unit> unit) {
    Slave* known = unit ? slaves_by_number_[static_cast<Byte>(*unit)] : nullptr;
    return known != nullptr ? *known : look_up_slave(unit);
  }
  [[gnu::noinline]] Slave& look_up_slave(std::optional<Unit> unit);
  void tell_copy_from_answer(Frame& frame, Pending& pending);
  [[gnu::always_inline]] inline bool is_copy_of_pending(const Frame& frame, Pending& pending);
  void observe_request(const Frame& frame, Pending& pending);
  void observe_answer(const Frame& frame, Pending& pending);
  [[gnu::always_inline]] inline void time_answer(const Frame& frame, const Pending& pending);
  [[gnu::always_inline]] inline void measure_cycle(const Frame& request);

  // What lies between them, in exchange_gaps.cpp.
  Expectation answer_to(ByteView request, const Slave& slave) const;
  Turns turns_before(const Frame* next, const Pending& pending);
  void book_burst(Burst& burst, const Frame* next);
  void book_request(Placed& placed, std::optional<RequestHistory::Request> request);
  bool is_hurried(const Pending& pending, const Frame& next_request) const;
  void miss(Pending& pending, const Frame& next_request);
  int overdue_requests(const Pending& pending, Instant now) const;

  const Dialect& dialect_;
  const SourceInfo& source_;
  const Network* network_;
  SymptomLog& log_;
  Sender master_;
  std::map<Unit, Duration> slow_limits_;
  BusState state_;
  std::array<Slave*, 256> slaves_by_number_{};  // Faster than the map in `state_`.
  std::map<Stream, Pending> pending_;
  std::map<Stream, Pending>::iterator last_pending_ = pending_.end();
  RequestHistory history_;
  std::optional<Sender> last_sender_;
  Instant last_end_;
  std::int64_t whole_frames_ = 0;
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
