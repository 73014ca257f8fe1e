#include "ui/dashboard/model/live_tap.h"

#include <algorithm>

#include "core/io/read_ahead.h"

namespace mewlink::ui {
namespace {

constexpr Duration look_while_stopped = 50ms;

}  // namespace

LiveTap::LiveTap(Opener open, Warn tell)
    : open_(std::move(open)),
      tell_(std::move(tell)),
      unread_(open_()),
      info_(unread_->info()),
      at_time_zero_(info_.start) {}

void LiveTap::find_settings(const LineHints& hints, const analyzer::Options& options,
                            const OnTrial& on_trial) {
  info_ = ui::find_settings(*unread_, hints, options, on_trial);
  at_time_zero_ = info_.start;
}

void LiveTap::open_again() {
  try {
    unread_ = open_();
    if (!info_.detected.empty()) {
      dynamic_cast<LineTap&>(*unread_).configure(*info_.line);
    }
    const std::optional<WallTime> start = unread_->info().start;
    offset_ =
        std::max(last_time_ - time_zero, start && at_time_zero_ ? *start - *at_time_zero_ : 0ns);
  } catch (const UserError& error) {
    unread_.reset();
    tell_("✗ " + capitalised(error.what()));
    is_stopped_ = true;
  }
}

std::optional<Chunk> LiveTap::next() {
  if (!is_stopped_ && !line_ && !unread_) {
    open_again();
  }
  if (unread_) {
    line_ = std::make_unique<ReadAhead>(std::move(unread_));
  }
  if (!line_) {
    Stopwatch().sleep_until(time_zero + look_while_stopped);
    return Chunk{last_time_};
  }
  if (is_stopped_) {
    line_.reset();
    return Chunk{.time = last_time_, .mark = ErrorMark::hole};
  }
  std::optional<Chunk> chunk = line_->next();
  if (chunk) {
    chunk->time += offset_;
    // A tap's time stands still while its port is away.
    is_away_ = chunk->mark == ErrorMark::data_lost || (is_away_ && chunk->time == last_time_);
    last_time_ = chunk->time;
    at_time_zero_ =
        at_time_zero_ ? std::optional(*at_time_zero_ + chunk->clock_step) : std::nullopt;
  }
  return chunk;
}

}  // namespace mewlink::ui
