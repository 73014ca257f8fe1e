#include "ui/dashboard/model/lane_index.h"

#include <algorithm>

namespace mewlink::ui {
namespace {

constexpr std::int64_t turns_per_run = 64;

std::optional<SenderKey> lane_of(const Frame& frame) {
  if (!frame.ok()) {
    return frame.damage == Damage::cut ? std::nullopt : std::optional(damage_lane);
  }
  if (frame.kind == FrameKind::response || frame.kind == FrameKind::error) {
    return sender_key(frame.unit.value_or(Unit{}));
  }
  return frame.sender.value_or(master_lane);
}

}  // namespace

LaneIndex::LaneIndex(std::optional<std::int64_t> most_frames)
    // Twice the room, since a run is written some time after its first turn.
    : file_(most_frames ? 2 * *most_frames * sizeof(Turn) : ScratchFile::endless) {}

void LaneIndex::add(const Frame& frame) {
  const std::optional<SenderKey> key = lane_of(frame);
  if (!key) {
    return;
  }
  auto& [runs, open] = lanes_[*key];
  const Instant start = std::max(frame.start, runs.empty() ? time_zero : runs.back().last_start);
  if (std::ssize(open) == turns_per_run) {
    runs.back().offset = file_.size();
    file_.append_values<Turn>(open);
    open.clear();
  }
  if (open.empty()) {
    runs.push_back({.box = {.start = start, .first = frame.number}, .last_start = start});
  }
  Run& run = runs.back();
  open.push_back(
      {start, length_of(frame), static_cast<std::uint32_t>(frame.number - run.box.first)});
  run.widest_step = std::max(run.widest_step, start - run.last_start);
  run.last_start = start;
  run.last = frame.number;
  run.box.end = start + open.back().length;
  ++run.box.count;
}

void LaneIndex::forget_before(FrameNumber first) {
  first_ = first;
  for (auto& [key, lane] : lanes_) {
    lane.runs.erase(lane.runs.begin(), std::ranges::lower_bound(lane.runs, first, {}, &Run::last));
  }
  std::erase_if(lanes_, [](const auto& lane) { return lane.second.runs.empty(); });
}

std::vector<LaneIndex::Turn> LaneIndex::turns_of(const Lane& lane, const Run& run) const {
  if (&run == &lane.runs.back()) {
    return lane.open;
  }
  std::vector<Turn> turns(file_.still_holds(run.offset) ? turns_per_run : 0);
  file_.read_values<Turn>(run.offset, turns);
  return turns;
}

std::vector<Box> LaneIndex::fold(SenderKey key, const TimeWindow& window, Duration grain) const {
  std::vector<Box> boxes;
  const auto found = lanes_.find(key);
  if (found == lanes_.end()) {
    return boxes;
  }
  Instant last_start;
  const auto add_box = [&](const Box& box, Instant its_last_start) {
    if (!boxes.empty() && box.start - last_start < grain) {
      boxes.back().end = box.end;
      boxes.back().count += box.count;
    } else {
      boxes.push_back(box);
    }
    last_start = its_last_start;
  };
  const std::deque<Run>& runs = found->second.runs;
  auto run =
      std::ranges::upper_bound(runs, window.start, {}, [](const Run& one) { return one.box.end; });
  while (run != runs.end() && run->box.start < window.end()) {
    const bool is_all_there = run->box.first >= first_ && run->box.start >= window.start &&
                              run->last_start < window.end();
    if (is_all_there && run->widest_step < grain) {
      // Further runs within the same grain can hide no gap either.
      const Instant limit = std::min(run->box.start + grain, window.end());
      const auto last =
          std::ranges::lower_bound(run + 1, runs.end(), limit, {}, &Run::last_start) - 1;
      add_box({run->box.start, last->box.end, run->box.first,
               (last - run) * turns_per_run + last->box.count},
              last->last_start);
      run = last + 1;
      continue;
    }
    for (const auto& [start, length, after_first] : turns_of(found->second, *run)) {
      const FrameNumber number = run->box.first + after_first;
      if (number >= first_ && start < window.end() &&
          (start >= window.start || start + length > window.start)) {
        add_box({start, start + length, number, 1}, start);
      }
    }
    ++run;
  }
  return boxes;
}

}  // namespace mewlink::ui
