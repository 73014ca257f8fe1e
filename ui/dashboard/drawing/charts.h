#pragma once

// Each chart fills the space that is left.

#include "analyzer/diagnosis/report.h"
#include "ui/report/signal_pictures.h"
#include "ui/report/time_shares.h"

namespace mewlink::ui {

/// What the mouse does on a chart, in shares of its width.
struct ChartTouch {
  std::optional<double> place;
  double dragged = 0;
};

ChartTouch picture_chart(const Picture& picture);

/// Cycle time over time, against the plan.
void cycle_chart(const analyzer::Report& report);
void cycle_histogram(const analyzer::Report& report);
/// Where the cycle's time goes.
void share_chart(std::span<const TimeShare> shares);

}  // namespace mewlink::ui
