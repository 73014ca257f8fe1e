#pragma once

// Every frame of a session, for one thread that adds and others that look.
//
// A frame costs 48 bytes of memory. Its bytes are on disk, and are read when it is shown.

#include <deque>
#include <map>
#include <memory>
#include <mutex>

#include "core/io/scratch_file.h"
#include "core/protocols/syntax.h"
#include "ui/dashboard/model/time_window.h"

namespace mewlink::ui {

/// The lanes of the timeline, besides one for each station.
inline constexpr SenderKey master_lane{0xFFFE};
inline constexpr SenderKey damage_lane{0xFFFF};

/// A frame with the storage that its views refer to.
struct LoadedFrame {
  Frame frame;
  const Syntax* syntax = nullptr;
  Bytes bytes;
  std::vector<ErrorMark> marks;
};

/// A frame on a lane, or a stretch of frames that are each too narrow to see.
struct Box {
  Instant start;
  Instant end;
  FrameNumber first = 0;
  std::int64_t count = 0;
};

class FrameStore {
 public:
  enum class History { whole, bounded };
  static constexpr std::int64_t bounded_frames = 500'000;

  explicit FrameStore(History history);

  /// Frames must come in the order of their numbers, from 1.
  void add(const Frame& frame, const std::shared_ptr<const Syntax>& syntax);

  /// The numbers held are those from first() up to but not including end().
  FrameNumber first() const;
  FrameNumber end() const;

  /// Returns false if the frame is not held. Without its bytes, it loads much faster.
  bool load(FrameNumber number, LoadedFrame& into, bool with_bytes = true) const;

  /// What lies on a lane within `window`. Frames that start within one `grain` make one box.
  std::vector<Box> fold(SenderKey lane, const TimeWindow& window, Duration grain) const;

 private:
  using Length = std::chrono::duration<std::uint32_t, std::micro>;

  struct Entry {
    Instant start;
    std::uint64_t offset : 48;
    std::uint64_t syntax : 13;
    bool has_marks : 1;
    bool was_sent : 1;
    bool has_unit : 1;
    Length length;
    std::uint16_t size;
    std::uint16_t request_size;
    std::uint16_t earlier_size;
    std::uint8_t unit;
    FrameKind kind;
    Damage damage;
  };

  struct Turn {
    Instant start;
    FrameNumber number;
  };

  Instant end_of(FrameNumber number) const;
  void drop_oldest();

  mutable std::mutex mutex_;
  History history_;
  ScratchFile bytes_;
  std::deque<Entry> entries_;
  FrameNumber first_ = 1;
  std::map<SenderKey, std::deque<Turn>> lanes_;
  std::vector<std::shared_ptr<const Syntax>> syntaxes_;
};

}  // namespace mewlink::ui
