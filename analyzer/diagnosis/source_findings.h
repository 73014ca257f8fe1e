// What is wrong with a recording itself, rather than with the line.
#pragma once

#include "analyzer/diagnosis/report.h"

namespace mewlink::analyzer {

struct SourceFlaws {
  Evidence losses;
  Evidence snapped;
  Evidence holes;  ///< Between files.
  std::string cut_reason;
  std::string skipped;  ///< Text that may be traffic, and was left out.
  bool came_through_telnet = false;

  /// `frame` is the first after the loss.
  void add_loss(ErrorMark mark, FrameNumber frame, Instant from, Instant until);
};

/// `frames` is how many there are so far, with junk.
void add_source_findings(const SourceFlaws& flaws, FrameNumber frames, Report& report);

}  // namespace mewlink::analyzer
