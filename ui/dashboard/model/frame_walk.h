#pragma once

#include <atomic>
#include <functional>
#include <thread>

#include "ui/dashboard/model/frame_store.h"

namespace mewlink::ui {

/// Visits a store's frames on a thread of its own, those that are added later too.
class FrameWalk {
 public:
  using Visit = std::function<void(const Frame&, const Syntax&)>;

  /// `store` must outlive the walk.
  FrameWalk(const FrameStore& store, Visit visit, bool needs_bytes);

  /// From 0 to 1, and 1 once it has caught up.
  double progress() const;

 private:
  void run(const std::stop_token& stop, const Visit& visit, bool needs_bytes);

  const FrameStore& store_;
  std::atomic<FrameNumber> next_ = 1;
  std::jthread thread_;
};

}  // namespace mewlink::ui
