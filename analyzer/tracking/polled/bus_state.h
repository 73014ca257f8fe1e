#pragma once

// All that has been seen of a bus with a master, from which the findings are drawn.

#include <map>

#include "analyzer/diagnosis/report.h"
#include "analyzer/tracking/line_tracker.h"
#include "core/network/network.h"
#include "core/protocols/dialect.h"

namespace mewlink::analyzer {

/// One sender's frames.
struct Sent {
  std::int64_t frames = 0;
  std::int64_t bytes = 0;
  Evidence damaged;
  std::int64_t like_collisions = 0;

  /// Frames that were whole but for their check code, and how the first of them was off.
  Evidence wrong_checks;
  CheckCodes first_wrong;
  std::int64_t same_bits = 0;
  std::int64_t same_difference = 0;
  std::int64_t swapped = 0;
};

/// A request and its good answer, kept to be taken apart when a report is wanted.
struct Exchange {
  Bytes bytes;  ///< The request's frames, the answer's earlier frames, and its last.
  std::size_t request_size = 0;
  std::size_t earlier_size = 0;
};

struct Refusals {
  std::string text;
  Bytes request;  ///< The first.
  Evidence evidence;
};

struct Slave {
  Sent sent;
  std::int64_t requests = 0;
  std::int64_t exchanged_bytes = 0;  ///< In both directions.
  Instant first_heard;
  Instant last_heard;
  FrameNumber last_number = 0;
  Summary response;
  Evidence slow;
  /// Late answers that repeat their request, in a source without directions.
  std::int64_t maybe_retries = 0;
  Evidence late;  ///< Answers after the master had given up.
  Evidence unanswered;
  int silent_run = 0;
  std::int64_t first_silent_round = 0;
  std::int64_t polled_in_round = -1;
  std::vector<Dropout> dropouts;
  std::int64_t dropout_count = 0;
  std::map<unsigned, Refusals> refusals;
  std::vector<Exchange> recent;  ///< A ring.
  std::size_t exchanges = 0;
};

struct BusState {
  std::map<std::optional<Unit>, Slave> slaves;  ///< Without a unit: whoever answers to EE.
  Sent master;
  std::int64_t answers = 0;
  Distribution cycle;
  Trend cycle_trend;
};

struct BusFacts {
  const BusState& state;
  const Dialect& dialect;
  const LineEvidence& line;
  const Network* network;  ///< May be null.
};

void add_bus_report(const BusFacts& facts, Report& report);

/// Two misses in a row make a dropout. One is soon had on any line.
inline constexpr int misses_to_lose = 2;

}  // namespace mewlink::analyzer
