#pragma once

#include <memory>

#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {

/// One tab of the window. It keeps its own state, and lives no longer than the session it shows.
class View {
 public:
  virtual ~View() = default;
  virtual void draw(Workspace& workspace) = 0;
  /// Whether it has work in the background, and so must be drawn again soon.
  virtual bool is_busy() const { return false; }
};

std::unique_ptr<View> make_overview();
std::unique_ptr<View> make_frames_view();
std::unique_ptr<View> make_timing_view();
std::unique_ptr<View> make_areas_view();
std::unique_ptr<View> make_wiring_view();
std::unique_ptr<View> make_planner();
std::unique_ptr<View> make_signal_view();
std::unique_ptr<View> make_events_view();

}  // namespace mewlink::ui
