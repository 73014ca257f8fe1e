#include "ui/dashboard/model/frame_search.h"

#include <algorithm>
#include <utility>

namespace mewlink::ui {

FrameSearch::FrameSearch(const FrameStore& store, Test test, bool needs_bytes)
    : store_(store),
      walk_(
          store,
          [this, test = std::move(test)](const Frame& frame, const Syntax& syntax) {
            if (test(frame, syntax)) {
              const std::scoped_lock lock(mutex_);
              matches_.push_back(frame.number);
            }
          },
          needs_bytes) {}

std::int64_t FrameSearch::count() const {
  const std::scoped_lock lock(mutex_);
  matches_.erase(matches_.begin(), std::ranges::lower_bound(matches_, store_.first()));
  return std::ssize(matches_);
}

FrameNumber FrameSearch::at(std::int64_t index) const {
  const std::scoped_lock lock(mutex_);
  return index >= 0 && index < std::ssize(matches_) ? matches_[index] : 0;
}

std::int64_t FrameSearch::index_of(FrameNumber number) const {
  const std::scoped_lock lock(mutex_);
  return std::ranges::lower_bound(matches_, number) - matches_.begin();
}

FrameSearch::Test containing(const std::string& text) {
  std::string hex = lower_case(text);
  std::erase(hex, ' ');
  return [wanted = lower_case(text), hex](const Frame& frame, const Syntax& syntax) {
    const auto holds = [](std::string_view within, const std::string& part) {
      return lower_case(within).find(part) != std::string::npos;
    };
    return holds(as_text(frame.bytes), wanted) || holds(to_hex(frame.bytes), hex) ||
           holds(row_of(frame_kinds, frame.kind).name, wanted) ||
           holds(describe(syntax, frame).summary, wanted);
  };
}

}  // namespace mewlink::ui
