#pragma once

#include "analyzer/frame_filter.h"
#include "ui/dashboard/model/frame_walk.h"

namespace mewlink::ui {

/// Keeps the numbers of the frames that pass a test, which it finds in the background.
class FrameSearch {
 public:
  using Test = std::function<bool(const Frame&, const Syntax&)>;

  /// `store` must outlive the search.
  FrameSearch(const FrameStore& store, Test test, bool needs_bytes);

  /// Of the matches that the store still holds.
  std::int64_t count() const;
  /// The match at `index`, or 0 past the end.
  FrameNumber at(std::int64_t index) const;
  /// How many matches come before this frame.
  std::int64_t index_of(FrameNumber number) const;
  /// From 0 to 1, and 1 once it has caught up.
  double progress() const { return walk_.progress(); }

 private:
  const FrameStore& store_;
  mutable std::mutex mutex_;
  mutable std::deque<FrameNumber> matches_;
  FrameWalk walk_;
};

/// Passes frames whose summary, text or hex holds `text`, in any letter case.
FrameSearch::Test containing(const std::string& text);

}  // namespace mewlink::ui
