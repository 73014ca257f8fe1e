#include "ui/dashboard/model/line_memory.h"

#include <algorithm>
#include <utility>

namespace mewlink::ui {
namespace {

constexpr std::size_t blocks = 64;

std::size_t size_of(const ChunkLog& log) {
  return log.bytes().size() + log.size() * sizeof(Chunk);
}

}  // namespace

class LineMemory::Replay final : public Source {
 public:
  explicit Replay(const LineMemory& memory)
      : info_(*memory.info_), blocks_(memory.full_), end_(memory.now_) {}

  const SourceInfo& info() const override { return info_; }

  std::optional<Chunk> next() override {
    if (!blocks_.empty() && next_ == blocks_.front()->size()) {
      blocks_.pop_front();
      next_ = 0;
    }
    if (!blocks_.empty()) {
      return (*blocks_.front())[next_++];
    }
    const std::optional<Instant> end = std::exchange(end_, std::nullopt);
    return end ? std::optional(Chunk{*end}) : std::nullopt;
  }

 private:
  SourceInfo info_;
  std::deque<std::shared_ptr<const ChunkLog>> blocks_;
  std::size_t next_ = 0;
  std::optional<Instant> end_;
};

LineMemory::~LineMemory() {
  stop_recording();
}

void LineMemory::begin(const SourceInfo& info) {
  const std::scoped_lock lock(mutex_);
  info_ = info;
}

void LineMemory::add(const Chunk& chunk) {
  const std::scoped_lock lock(mutex_);
  now_ = chunk.time;
  with_recorder([&chunk](Recorder& recorder) { recorder.write(chunk); });
  if (chunk.bytes.empty() && chunk.mark == ErrorMark::none && chunk.clock_step == 0ns) {
    return;
  }
  filling_.add(chunk);
  state_.has_bytes = state_.has_bytes || !chunk.bytes.empty();
  state_.is_unsaved = state_.is_unsaved || (!chunk.bytes.empty() && !(recorder_ && records_all_));
  if (size_of(filling_) >= capacity_ / blocks) {
    full_size_ += size_of(filling_);
    full_.push_back(std::make_shared<const ChunkLog>(std::exchange(filling_, {})));
  }
  while (full_size_ > capacity_ && full_.size() > 1) {
    forget_oldest();
  }
}

void LineMemory::forget_oldest() {
  const ChunkLog& oldest = *full_.front();
  for (std::size_t i = 0; i < oldest.size() && info_->start; ++i) {
    *info_->start += oldest[i].clock_step;
  }
  full_size_ -= size_of(oldest);
  full_.pop_front();
  info_->begin = (*full_.front())[0].time;
  state_.has_forgotten = true;
}

/// A full disk ends the recording, but not the listening.
void LineMemory::with_recorder(const std::function<void(Recorder&)>& action) {
  try {
    if (recorder_) {
      action(*recorder_);
    }
  } catch (const std::exception& error) {
    recorder_.reset();
    state_.recording.clear();
    state_.is_unsaved = true;
    state_.failure = fmt::format("The recording has stopped: {}", error.what());
  }
}

void LineMemory::look(const analyzer::Report& report, Duration interval) {
  const std::scoped_lock lock(mutex_);
  const std::optional<Duration> delay = trigger_.look(report, interval);
  troubles_.clear();
  for (const analyzer::Incident& incident : report.incidents) {
    troubles_.push_back(incident.start.value_or(time_zero));
    troubles_.push_back(incident.end.value_or(troubles_.back()));
  }
  with_recorder([&delay](Recorder& recorder) {
    if (delay) {
      recorder.trigger(*delay);
    }
    recorder.flush();
  });
}

LineMemory::State LineMemory::state() const {
  const std::scoped_lock lock(mutex_);
  return state_;
}

std::unique_ptr<Source> LineMemory::unlocked_replay() {
  if (!info_) {
    fail("the line's settings have not been found yet.");
  }
  if (!filling_.empty()) {
    full_size_ += size_of(filling_);
    full_.push_back(std::make_shared<const ChunkLog>(std::exchange(filling_, {})));
  }
  return std::make_unique<Replay>(*this);
}

std::unique_ptr<Source> LineMemory::replay() {
  const std::scoped_lock lock(mutex_);
  return unlocked_replay();
}

void LineMemory::save(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  write_capture(*unlocked_replay(), path);
  state_.is_unsaved = false;
  state_.failure.clear();
}

void LineMemory::start_recording(const Recorder::Settings& settings, const Warn& tell) {
  const std::scoped_lock lock(mutex_);
  const std::unique_ptr<Source> held = unlocked_replay();
  recorder_.emplace(settings, held->info(), tell);
  records_all_ = !settings.around && !settings.keep;
  state_.is_around_faults = settings.around.has_value();
  state_.recording = settings.path;
  state_.is_unsaved = state_.is_unsaved && !records_all_;
  state_.failure.clear();
  std::ranges::sort(troubles_);
  auto trouble = std::ranges::lower_bound(troubles_, held->info().begin);
  while (const std::optional<Chunk> chunk = held->next()) {
    with_recorder([&](Recorder& recorder) {
      recorder.write(*chunk);
      for (; trouble != troubles_.end() && *trouble <= chunk->time; ++trouble) {
        recorder.trigger(chunk->time - *trouble);
      }
    });
  }
}

std::string LineMemory::stop_recording() {
  const std::scoped_lock lock(mutex_);
  std::string result;
  with_recorder([&](Recorder& recorder) {
    recorder.finish(now_);
    const std::deque<std::string>& files = recorder.files();
    result =
        files.empty()
            ? "Nothing was recorded, since there was no fault to record around."
            : fmt::format("The recording is finished: {}{}", files.front(),
                          files.size() > 1 ? fmt::format(" and {} more.", files.size() - 1) : "");
  });
  recorder_.reset();
  state_.recording.clear();
  return result;
}

void write_capture(Source& source, const std::string& path) {
  PcapWriter file(path, source.info());
  Instant end = source.info().begin;
  while (const std::optional<Chunk> chunk = source.next()) {
    file.write(*chunk);
    end = chunk->time;
  }
  file.finish(end);
}

}  // namespace mewlink::ui
