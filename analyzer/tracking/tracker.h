#pragma once

#include "analyzer/diagnosis/report.h"
#include "analyzer/tracking/line_tracker.h"

namespace mewlink::analyzer {

/// Follows the frames of one kind of bus.
class Tracker {
 public:
  virtual ~Tracker() = default;

  /// May fill in the frame's unit, where it takes the traffic around it to tell.
  virtual void observe(Frame& frame) = 0;

  /// The recording misses some bytes here, so what seems absent next may not be.
  virtual void note_loss() = 0;

  /// Adds stations, times and findings to a report whose totals are filled in.
  virtual void add_to(Report& report, const LineEvidence& line) const = 0;
};

}  // namespace mewlink::analyzer
