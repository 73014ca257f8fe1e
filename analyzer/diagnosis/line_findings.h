// Findings about the line that every protocol shares.
#pragma once

#include "analyzer/diagnosis/report.h"
#include "analyzer/tracking/line_tracker.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

/// `idle-bias`, `echo`, and `polarity-swapped` in a logic recording.
void add_line_findings(const LineEvidence& line, Report& report);

/// `polarity-swapped` or `line-settings`. The evidence must have a garbling. `suspects` are the
/// units that went missing when it began.
Finding garbling_finding(const LineEvidence& line, const SourceInfo& source,
                         const std::vector<Unit>& suspects, const Network* network);

/// How much one station sent, and how much of it was damaged.
struct Exposure {
  std::optional<Unit> unit;
  std::string name;  ///< For sentences.
  std::int64_t frames = 0;
  std::int64_t bytes = 0;
  Evidence damaged;
};

/// `station-errors` if damage clings to some stations more than chance would have it, and `noise`
/// if it is spread. Empty if there is too little to tell.
std::optional<Finding> damage_finding(std::vector<Exposure> stations, const LineEvidence& line,
                                      const SourceInfo& source);

/// The period with which `times` come, if they are regular. Some may be missing.
std::optional<Duration> find_period(std::span<const Instant> times, Duration accuracy);

}  // namespace mewlink::analyzer
