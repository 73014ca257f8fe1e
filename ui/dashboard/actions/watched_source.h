#pragma once

#include "ui/dashboard/dialogs/dialog.h"

namespace mewlink::ui {

/// A source that a task reads. It tells how far it has come, and throws when the task is cancelled.
class WatchedSource final : public Source {
 public:
  /// `control` must outlive it.
  WatchedSource(std::unique_ptr<Source> source, const TaskControl& control)
      : source_(std::move(source)), control_(control) {}

  const SourceInfo& info() const override { return source_->info(); }
  std::string cut_reason() const override { return source_->cut_reason(); }
  std::string skipped() const override { return source_->skipped(); }
  std::vector<std::string> account() const override { return source_->account(); }

  std::optional<Chunk> next() override {
    constexpr std::int64_t chunks_between_looks = 1024;
    if (control_.stop.stop_requested()) {
      fail("cancelled.");
    }
    if (++count_ % chunks_between_looks == 0) {
      control_.progress(source_->progress().value_or(0));
    }
    return source_->next();
  }

 private:
  std::unique_ptr<Source> source_;
  const TaskControl& control_;
  std::int64_t count_ = 0;
};

}  // namespace mewlink::ui
