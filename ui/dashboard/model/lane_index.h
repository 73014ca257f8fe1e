#pragma once

// When each sender spoke, for a timeline of any width. Memory holds a summary of every 64 turns of
// a lane. The turns themselves are on disk, and are read only where the summary hides a visible
// gap.

#include <deque>
#include <map>

#include "core/io/scratch_file.h"
#include "core/protocols/frame.h"
#include "ui/dashboard/model/time_window.h"

namespace mewlink::ui {

/// The lanes of the timeline, besides one for each station.
inline constexpr SenderKey master_lane{0xFFFE};
inline constexpr SenderKey damage_lane{0xFFFF};

/// A frame on a lane, or a stretch of frames that are each too narrow to see.
struct Box {
  Instant start;
  Instant end;
  FrameNumber first = 0;
  std::int64_t count = 0;
};

using FrameLength = std::chrono::duration<std::uint32_t, std::micro>;

inline FrameLength length_of(const Frame& frame) {
  return std::chrono::round<FrameLength>(std::max(frame.end - frame.start, 0ns));
}

class LaneIndex {
 public:
  /// It must be told to forget all but the last `most_frames`, if there is such a number.
  explicit LaneIndex(std::optional<std::int64_t> most_frames);

  void add(const Frame& frame);
  void forget_before(FrameNumber first);

  /// What lies on a lane within `window`. Frames that start less than a `grain` apart make one box.
  std::vector<Box> fold(SenderKey key, const TimeWindow& window, Duration grain) const;

 private:
  struct Turn {
    Instant start;
    FrameLength length;
    std::uint32_t after_first;  ///< Its frame's number, less that of the first in its run.
  };

  struct Run {
    Box box;
    Instant last_start;
    Duration widest_step{};  ///< From one start to the next.
    FrameNumber last = 0;
    std::uint64_t offset = 0;
  };

  struct Lane {
    std::deque<Run> runs;
    std::vector<Turn> open;  ///< The turns of the last run. Those of the others are on disk.
  };

  std::vector<Turn> turns_of(const Lane& lane, const Run& run) const;

  ScratchFile file_;
  std::map<SenderKey, Lane> lanes_;
  FrameNumber first_ = 1;
};

}  // namespace mewlink::ui
