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
  /// A bit for each of 64 frames, so that a filter that passes them all takes little memory.
  struct Matches {
    FrameNumber first = 0;
    std::int64_t before = 0;  ///< How many matches there have been before `first`.
    std::uint64_t bits = 0;
  };

  void add(FrameNumber number);
  std::int64_t matches_before(FrameNumber number) const;

  const FrameStore& store_;
  mutable std::mutex mutex_;
  std::deque<Matches> matches_;
  std::int64_t total_ = 0;
  mutable std::int64_t dropped_ = 0;  // With their frames, as of the last count().
  FrameWalk walk_;
};

/// Passes frames whose summary, text or hex holds `text`, in any letter case.
FrameSearch::Test containing(const std::string& text);

}  // namespace mewlink::ui
