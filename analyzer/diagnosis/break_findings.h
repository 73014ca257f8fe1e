#pragma once

// Stations that vanish together, on any kind of bus.

#include <set>

#include "analyzer/diagnosis/report.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

struct BreakContext {
  std::vector<std::string> names;  ///< Of the report's stations, for sentences.
  const Network* network = nullptr;
};

/// Adds `segment-break`, and returns the dropouts of which that says all there is to say.
std::set<const Dropout*> add_break_findings(const BreakContext& context, Report& report);

/// `finding` with the span and the frames of some dropouts. One that lasts has no end.
Finding spanning(std::span<const Dropout* const> dropouts, Finding finding);

/// "at 5.012 s", or "at frame 17" for a source without times.
std::string moment(const SourceInfo& source, Instant time, FrameNumber frame);

}  // namespace mewlink::analyzer
