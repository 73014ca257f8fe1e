#pragma once

// What the timelines share: an axis, lanes to the right of their titles, and the mouse.

#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {

/// From and to, down the canvas.
struct Band {
  float top = 0;
  float bottom = 0;
};

class Timeline {
 public:
  /// Both must outlive the timeline.
  Timeline(const Canvas& canvas, TimeWindow& window, float title_width)
      : canvas_(canvas), window_(window), left_(title_width) {}

  static float axis_height(const analyzer::Report& report);

  float x_of(Instant time) const;
  /// The time that so many pixels stand for.
  Duration grain(float pixels) const;
  bool shows(Instant start, Instant end) const {
    return start <= window_.end() && end >= window_.start;
  }
  /// Under the mouse, from 0 to 1. Empty over the titles.
  std::optional<double> pointed_place() const;

  /// With the times that the recording leaves out.
  void draw_axis(const analyzer::Report& report) const;
  void draw_title(std::string_view title, Band band, ImU32 colour = palette().text) const;
  /// A value that keeps its level until the next step, up to `end`, with its range and a tooltip.
  void draw_steps(std::span<const ValueHistory::Step> steps, const Tag& tag, Band band,
                  Instant end) const;

  enum class Move { none, zoom, pan };
  /// By the wheel and by dragging.
  Move follow_mouse();

 private:
  float width() const { return canvas_.size().x - left_; }

  const Canvas& canvas_;
  TimeWindow& window_;
  float left_;
};

/// All of a recording.
TimeWindow whole_of(const analyzer::Report& report);

/// Buttons and keys to zoom and pan. Returns what the user did.
Timeline::Move timeline_controls(TimeWindow& window, const analyzer::Report& report);

}  // namespace mewlink::ui
