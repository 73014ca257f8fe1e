#pragma once

// The rows of the frame list: which frames pass the filter, and which of them are in sight.
//
// The list scrolls by rows and not by pixels, which a float could not count for millions of frames.

#include "ui/dashboard/model/frame_search.h"

namespace mewlink::ui {

class FrameList {
 public:
  /// `store` must outlive the list.
  explicit FrameList(const FrameStore& store) : store_(store) {}

  /// Returns what is wrong with the text, in which case the filter stays as it was.
  std::string set_filter(const std::string& text, std::span<const Tag> tags = {});
  const analyzer::FrameFilter& filter() const { return filter_; }
  void set_search(const std::string& text);

  std::int64_t count() const;
  /// Zero past the end.
  FrameNumber frame_at(std::int64_t row) const;
  /// The frame's row, or that of the next one that passes the filter.
  std::int64_t row_of(FrameNumber frame) const;

  /// The nearest match of the search after or before `from`, going round. Empty if there is none
  /// so far.
  std::optional<FrameNumber> next_match(FrameNumber from, bool backwards) const;
  std::optional<std::int64_t> match_count() const;
  /// Of filtering and searching, from 0 to 1.
  double progress() const;

  /// The first row in sight, of `visible`.
  std::int64_t top(std::int64_t visible) const;
  void scroll_to(std::int64_t row);
  /// Scrolls only if the frame is out of sight.
  void reveal(FrameNumber frame, std::int64_t visible);

 private:
  const FrameStore& store_;
  analyzer::FrameFilter filter_{""};
  std::string search_text_;
  std::unique_ptr<FrameSearch> filtered_;
  std::unique_ptr<FrameSearch> found_;
  FrameNumber top_frame_ = 0;
};

}  // namespace mewlink::ui
