#pragma once

#include "ui/dashboard/model/frame_store.h"
#include "ui/report/frame_tags.h"

namespace mewlink::ui {

/// One frame's fields beside its bytes. Pointing at either lights up the other.
class FrameDetail {
 public:
  void draw(const FrameStore& store, FrameNumber number, FrameTags& tags);

 private:
  void draw_fields();
  void draw_bytes();
  void point_at(std::size_t offset);

  LoadedFrame loaded_;
  Dissection dissection_;
  std::optional<std::size_t> chosen_;   // A field that was clicked.
  std::optional<std::size_t> pointed_;  // One that the mouse is on.
  std::optional<std::size_t> lit_;
  bool scroll_to_chosen_ = false;
};

}  // namespace mewlink::ui
