#include "core/io/capture/recorder.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/io/system_paths.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

// How long it may take to notice a fault.
constexpr Duration longest_delay = 10s;

std::string series_prefix(const std::string& path) {
  return disk::stem_of(path) + "-";
}

int highest_number(const std::string& path) {
  constexpr std::int64_t most_files = 999'999'999;
  std::int64_t highest = 0;
  for (const FolderEntry& entry : list_folder(disk::folder_of(disk::full_path(path)))) {
    const std::string stem =
        !disk::ending_of(path).empty() ? disk::stem_of(entry.name) : entry.name;
    if (stem.starts_with(series_prefix(path))) {
      highest =
          std::max(highest, parse_integer(stem.substr(series_prefix(path).size())).value_or(0));
    }
  }
  return static_cast<int>(std::min(highest, most_files));
}

}  // namespace

Recorder::Recorder(Settings settings, SourceInfo source, const Warn& tell)
    : settings_(std::move(settings)),
      source_(std::move(source)),
      at_time_zero_(
          std::chrono::floor<std::chrono::microseconds>(source_.start.value_or(WallTime()))),
      part_{at_time_zero_},
      last_number_(highest_number(settings_.path)) {
  if (const std::string aside = settings_.is_series() ? "" : move_aside(settings_.path);
      !aside.empty()) {
    tell(fmt::format("{} was there already, and is now {}.", settings_.path, aside));
  }
  if (settings_.around) {
    // Better to fail now than at the first fault.
    const OutputFile trial(settings_.path + ".trial");
  } else {
    open_file(source_.begin, at_time_zero_);
  }
}

void Recorder::open_file(Instant start, WallTime at_time_zero) {
  source_.start = at_time_zero;
  source_.begin = std::chrono::floor<std::chrono::microseconds>(start);  // As a stamp will be.
  std::string path = settings_.path;
  if (settings_.is_series()) {
    path = disk::joined(disk::folder_of(path), fmt::format("{}{:05}{}", series_prefix(path),
                                                           ++last_number_, disk::ending_of(path)));
    ++part_.number;
    part_.offset = source_.begin - time_zero;
    source_.part = part_;
  }
  file_.emplace(path, source_);
  file_->commit();
  written_.push_back(path);
  if (settings_.keep && std::ssize(written_) > *settings_.keep) {
    // On Windows, a file that another program has open stays until a later try.
    const auto kept = written_.end() - *settings_.keep;
    std::for_each(written_.begin(), kept, disk::remove);
    written_.erase(std::remove_if(written_.begin(), kept, std::not_fn(disk::exists)), kept);
  }
}

void Recorder::close_file(Instant end) {
  if (file_) {
    file_->finish(end);
  }
  file_.reset();
}

void Recorder::store(const Chunk& chunk, WallTime at_time_zero) {
  const bool is_too_old =
      settings_.rotate_time && chunk.time - source_.begin >= *settings_.rotate_time;
  if (file_ &&
      (is_too_old || (settings_.rotate_bytes && file_->size() >= *settings_.rotate_bytes))) {
    close_file(chunk.time);
  }
  if (!file_) {
    open_file(chunk.time, at_time_zero);
  }
  file_->write(chunk);
}

void Recorder::write(const Chunk& chunk) {
  now_ = chunk.time;
  const WallTime at_time_zero = std::exchange(at_time_zero_, at_time_zero_ + chunk.clock_step);
  if (!settings_.around || now_ <= wanted_until_) {
    store(chunk, at_time_zero);
    return;
  }
  close_file(wanted_until_.value_or(now_));
  held_.push_back({chunk, {chunk.bytes.begin(), chunk.bytes.end()}, at_time_zero});
  drop_held_before(now_ - *settings_.around - longest_delay);
}

void Recorder::drop_held_before(Instant time) {
  for (; !held_.empty() && held_.front().chunk.time < time; held_.pop_front()) {
    part_.number = source_.part ? source_.part->number + 1 : 0;  // A skipped number is a hole.
  }
}

void Recorder::trigger(Duration delay) {
  if (!settings_.around) {
    return;
  }
  drop_held_before(now_ - delay - *settings_.around);
  for (auto& [chunk, bytes, at_time_zero] : std::exchange(held_, {})) {
    chunk.bytes = bytes;
    store(chunk, at_time_zero);
  }
  wanted_until_ = now_ + *settings_.around;
}

void Recorder::flush() {
  if (file_) {
    file_->commit();
  }
}

void Recorder::finish(Instant end) {
  close_file(end);
}

}  // namespace mewlink
