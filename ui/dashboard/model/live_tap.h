#pragma once

#include <atomic>

#include "ui/input/tapping.h"

namespace mewlink::ui {

/// A tap that another thread may stop and start again. While it is stopped, its port is closed, and
/// that time is a hole in the recording.
class LiveTap final : public Source {
 public:
  using Opener = std::function<std::unique_ptr<Source>()>;

  /// Opens the port at once, and throws if that fails. Later failures go to `tell`.
  LiveTap(Opener open, Warn tell);

  /// Must come before the first chunk.
  void find_settings(const LineHints& hints, const analyzer::Options& options,
                     const OnTrial& on_trial);

  const SourceInfo& info() const override { return info_; }
  std::optional<Chunk> next() override;
  std::string cut_reason() const override { return line_ ? line_->cut_reason() : ""; }

  void set_stopped(bool is_stopped) { is_stopped_ = is_stopped; }
  bool is_stopped() const { return is_stopped_; }
  /// Whether the port has gone away, and is being waited for.
  bool is_away() const { return is_away_ && !is_stopped_; }

 private:
  void open_again();

  Opener open_;
  Warn tell_;
  std::unique_ptr<Source> unread_;  // Open, but not yet read ahead.
  std::unique_ptr<Source> line_;
  SourceInfo info_;
  std::optional<WallTime> at_time_zero_;  // With the clock's steps so far.
  Duration offset_{};
  Instant last_time_;
  std::atomic<bool> is_stopped_ = false;
  std::atomic<bool> is_away_ = false;
};

}  // namespace mewlink::ui
