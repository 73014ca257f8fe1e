#include "ui/dashboard/model/value_history.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace mewlink::ui {
namespace {

using Step = ValueHistory::Step;

// Past this, neighbours are merged. A peak is never lost by that.
constexpr std::size_t most_steps = 500'000;

void merge(Step& into, const Step& next) {
  into = {into.start, std::min(into.least, next.least), std::max(into.most, next.most), next.last};
}

}  // namespace

ValueHistory::ValueHistory(const FrameStore& store, Tag tag)
    : tag_(std::move(tag)),
      follower_({tag_}),
      walk_(
          store, [this](const Frame& frame, const Syntax& syntax) { add(frame, syntax); }, true) {}

void ValueHistory::add(const Frame& frame, const Syntax& syntax) {
  for (const auto& [tag, unit, value] : follower_.follow(frame, syntax)) {
    const std::scoped_lock lock(mutex_);
    if (steps_.empty() && syntax.protocol() != Protocol::w0) {
      unit_ = unit;
    }
    if ((unit_ && unit != unit_) || !std::isfinite(value) ||
        (!steps_.empty() && steps_.back().last == value)) {
      continue;
    }
    changes_ += steps_.empty() ? 0 : 1;
    if (steps_.size() == most_steps) {
      for (std::size_t i = 0; i < most_steps / 2; ++i) {
        steps_[i] = steps_[2 * i];
        merge(steps_[i], steps_[2 * i + 1]);
      }
      steps_.resize(most_steps / 2);
    }
    steps_.push_back({std::max(frame.start, steps_.empty() ? time_zero : steps_.back().start),
                      value, value, value});
  }
}

std::string ValueHistory::title() const {
  const std::scoped_lock lock(mutex_);
  const bool names_unit = tag_.unit && tag_.name != tag_.address;
  return unit_ && !names_unit ? fmt::format("{}@{}", tag_.name, *unit_) : tag_.name;
}

std::int64_t ValueHistory::changes() const {
  const std::scoped_lock lock(mutex_);
  return changes_;
}

std::vector<Step> ValueHistory::fold(const TimeWindow& window, Duration grain) const {
  const std::scoped_lock lock(mutex_);
  auto step = std::ranges::upper_bound(steps_, window.start, {}, &Step::start);
  step -= step != steps_.begin() ? 1 : 0;
  std::vector<Step> folded;
  for (; step != steps_.end() && step->start <= window.end(); ++step) {
    if (!folded.empty() && step->start - folded.back().start < grain) {
      merge(folded.back(), *step);
    } else {
      folded.push_back(*step);
    }
  }
  return folded;
}

}  // namespace mewlink::ui
