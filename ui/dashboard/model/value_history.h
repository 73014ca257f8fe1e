#pragma once

#include "analyzer/values/tag_reader.h"
#include "ui/dashboard/model/frame_walk.h"

namespace mewlink::ui {

/// One tag's changes over a whole session, gathered in the background. On a polled bus, a tag
/// without a unit is followed at the first unit that holds it.
class ValueHistory {
 public:
  /// From `start` until the next one, the value is `last`. Before that it was in this range.
  struct Step {
    Instant start;
    double least = 0;
    double most = 0;
    double last = 0;
  };

  /// `store` must outlive the history.
  ValueHistory(const FrameStore& store, Tag tag);

  const Tag& tag() const { return tag_; }
  /// The tag's name, and on a polled bus its unit.
  std::string title() const;
  std::int64_t changes() const;
  double progress() const { return walk_.progress(); }

  /// Changes within one `grain` make one step. The first may start before the window.
  std::vector<Step> fold(const TimeWindow& window, Duration grain) const;

 private:
  void add(const Frame& frame, const Syntax& syntax);

  Tag tag_;
  analyzer::ValueFollower follower_;
  mutable std::mutex mutex_;
  std::optional<Unit> unit_;
  std::vector<Step> steps_;
  std::int64_t changes_ = 0;
  FrameWalk walk_;
};

}  // namespace mewlink::ui
