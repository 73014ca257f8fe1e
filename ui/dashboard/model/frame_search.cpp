#include "ui/dashboard/model/frame_search.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace mewlink::ui {
namespace {

constexpr std::int64_t frames_per_word = 64;

}  // namespace

FrameSearch::FrameSearch(const FrameStore& store, Test test, bool needs_bytes)
    : store_(store),
      walk_(
          store,
          [this, test = std::move(test)](const Frame& frame, const Syntax& syntax) {
            if (test(frame, syntax)) {
              add(frame.number);
            }
          },
          needs_bytes) {}

void FrameSearch::add(FrameNumber number) {
  const std::scoped_lock lock(mutex_);
  if (matches_.empty() || number - matches_.back().first >= frames_per_word) {
    matches_.push_back({number, total_});
  }
  matches_.back().bits |= std::uint64_t{1} << (number - matches_.back().first);
  ++total_;
  while (matches_.size() > 1 && matches_[1].before <= dropped_) {
    matches_.pop_front();
  }
}

std::int64_t FrameSearch::matches_before(FrameNumber number) const {
  const auto next =
      std::ranges::upper_bound(matches_, number - frames_per_word, {}, &Matches::first);
  if (next == matches_.end()) {
    return total_;
  }
  const std::int64_t place = std::max<std::int64_t>(number - next->first, 0);
  return next->before + std::popcount(next->bits & ((std::uint64_t{1} << place) - 1));
}

std::int64_t FrameSearch::count() const {
  const std::scoped_lock lock(mutex_);
  dropped_ = matches_before(store_.first());
  return total_ - dropped_;
}

FrameNumber FrameSearch::at(std::int64_t index) const {
  const std::scoped_lock lock(mutex_);
  const std::int64_t wanted = dropped_ + index;
  if (index < 0 || wanted >= total_) {
    return 0;
  }
  const Matches& word = *(std::ranges::upper_bound(matches_, wanted, {}, &Matches::before) - 1);
  std::uint64_t bits = word.bits;
  for (std::int64_t passed = word.before; passed < wanted; ++passed) {
    bits &= bits - 1;
  }
  return word.first + std::countr_zero(bits);
}

std::int64_t FrameSearch::index_of(FrameNumber number) const {
  const std::scoped_lock lock(mutex_);
  return std::max<std::int64_t>(matches_before(number) - dropped_, 0);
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
