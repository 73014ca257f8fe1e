#pragma once

// All that has been seen of a bus with a master, apart from its symptoms.

#include <map>

#include "analyzer/tracking/symptom.h"
#include "analyzer/tracking/traffic.h"
#include "core/network/network.h"
#include "core/protocols/dialect.h"

namespace mewlink::analyzer {

/// A request and its good answer, kept to be taken apart when a report is wanted.
struct Exchange {
  Bytes request;  ///< All its frames.
  Bytes earlier;  ///< The answer's frames before its last.
  Bytes answer;
};

struct Refusals {
  std::string text;
  Bytes request;  ///< The first.
  Evidence evidence;
  std::int64_t of_damaged_requests = 0;
};

struct Slave {
  Sender sender{};
  std::optional<Unit> unit;
  std::int64_t frames = 0;  ///< Good and bad.
  std::int64_t bad_frames = 0;
  std::int64_t requests = 0;
  std::int64_t unanswered = 0;
  std::int64_t request_bytes = 0;
  std::int64_t answer_bytes = 0;
  Instant first_heard;
  Instant last_heard;
  FrameNumber last_number = 0;
  Summary wait;  ///< From the end of a request to its answer, as far as the source tells.
  Evidence slow;
  /// Late answers that repeat their request, in a source without directions.
  std::int64_t maybe_retries = 0;
  int silent_run = 0;
  std::int64_t polled_in_round = -1;
  std::vector<Dropout> dropouts;
  std::int64_t dropout_count = 0;
  std::map<unsigned, Refusals> refusals;
  std::vector<Exchange> recent;  ///< A ring.
  std::size_t exchanges = 0;
  bool last_two_are_alike = false;  ///< Whether they answer the same request.

  /// Whether all that was taken for its answers may have been the master's retries.
  bool may_be_silent() const { return maybe_retries > 0 && maybe_retries == frames; }
};

struct BusState {
  const Dialect& dialect;
  std::map<std::optional<Unit>, Slave> slaves;  ///< Without a unit: whoever answers to EE.
  std::int64_t answers = 0;                     ///< Good and bad.
  Distribution cycle;
  Trend cycle_trend;

  /// For sentences. `network` may be null.
  std::string name(std::optional<Unit> unit, const Network* network) const;

  /// The last frame of a request that was kept as bare bytes.
  Dissection dissect_request(ByteView frames) const;
};

StationReport report_on(const Slave& slave, const BusState& state, const Network* network,
                        const SourceInfo& source);

}  // namespace mewlink::analyzer
