#include "ui/dashboard/model/frame_list.h"

#include "core/text/error.h"

namespace mewlink::ui {

std::string FrameList::set_filter(const std::string& text, std::span<const Tag> tags) {
  try {
    filter_ = analyzer::FrameFilter(text, tags);
  } catch (const UserError& error) {
    return capitalised(error.what());
  }
  const auto passes = [filter = filter_](const Frame& frame, const Syntax& syntax) {
    return filter.matches(frame, syntax);
  };
  filtered_ = trim(text).empty()
                  ? nullptr
                  : std::make_unique<FrameSearch>(store_, passes, filter_.needs_bytes());
  set_search(search_text_);
  return {};
}

void FrameList::set_search(const std::string& text) {
  search_text_ = trim(text);
  const auto passes = [filter = filter_, holds = containing(search_text_)](const Frame& frame,
                                                                           const Syntax& syntax) {
    return filter.matches(frame, syntax) && holds(frame, syntax);
  };
  found_ = search_text_.empty() ? nullptr : std::make_unique<FrameSearch>(store_, passes, true);
}

std::int64_t FrameList::count() const {
  return filtered_ ? filtered_->count() : store_.end() - store_.first();
}

FrameNumber FrameList::frame_at(std::int64_t row) const {
  if (filtered_) {
    return filtered_->at(row);
  }
  return row >= 0 && row < count() ? store_.first() + row : 0;
}

std::int64_t FrameList::row_of(FrameNumber frame) const {
  return filtered_ ? filtered_->index_of(frame) : std::max<std::int64_t>(frame - store_.first(), 0);
}

std::optional<FrameNumber> FrameList::next_match(FrameNumber from, bool backwards) const {
  const std::int64_t matches = match_count().value_or(0);
  if (matches == 0) {
    return std::nullopt;
  }
  const std::int64_t index = backwards ? found_->index_of(from) - 1 : found_->index_of(from + 1);
  if ((index < 0 || index >= matches) && found_->progress() < 0.999) {
    return std::nullopt;
  }
  return found_->at((index + matches) % matches);
}

std::optional<std::int64_t> FrameList::match_count() const {
  return found_ ? std::optional(found_->count()) : std::nullopt;
}

double FrameList::progress() const {
  return std::min(filtered_ ? filtered_->progress() : 1, found_ ? found_->progress() : 1);
}

std::int64_t FrameList::top(std::int64_t visible) const {
  return std::min(row_of(top_frame_), std::max<std::int64_t>(count() - visible, 0));
}

void FrameList::scroll_to(std::int64_t row) {
  top_frame_ = frame_at(std::max<std::int64_t>(std::min(row, count() - 1), 0));
}

void FrameList::reveal(FrameNumber frame, std::int64_t visible) {
  const std::int64_t row = row_of(frame);
  const std::int64_t first = top(visible);
  if (row == first - 1 || row == first + visible) {
    scroll_to(row < first ? row : first + 1);
  } else if (row < first || row > first + visible) {
    scroll_to(row - visible / 2);
  }
}

}  // namespace mewlink::ui
