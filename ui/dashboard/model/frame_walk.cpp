#include "ui/dashboard/model/frame_walk.h"

#include <algorithm>

#include "core/io/clock.h"
#include "core/text/error.h"

namespace mewlink::ui {

FrameWalk::FrameWalk(const FrameStore& store, Visit visit, bool needs_bytes)
    : store_(store),
      thread_([this, visit = std::move(visit), needs_bytes](const std::stop_token& stop) {
        try {
          run(stop, visit, needs_bytes);
        } catch (const UserError&) {
          return;  // The frames cannot be read, as the frame list itself will say.
        }
      }) {}

void FrameWalk::run(const std::stop_token& stop, const Visit& visit, bool needs_bytes) {
  constexpr Duration rest = 20ms;  // Short, since stopping waits for it.
  LoadedFrame loaded;
  while (!stop.stop_requested()) {
    if (store_.load(next_, loaded, needs_bytes)) {
      visit(loaded.frame, *loaded.syntax);
      ++next_;
      continue;
    }
    next_ = std::max(next_.load(), store_.first());
    Stopwatch().sleep_until(time_zero + rest);
  }
}

double FrameWalk::progress() const {
  return std::min(1.0, static_cast<double>(next_) / static_cast<double>(store_.end()));
}

}  // namespace mewlink::ui
