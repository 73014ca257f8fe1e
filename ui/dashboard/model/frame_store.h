#pragma once

// Every frame of a session, for one thread that adds and others that look.
//
// Frames are on disk, and are read when they are shown. Memory holds only the lanes' index.

#include <memory>
#include <mutex>

#include "core/io/scratch_file.h"
#include "core/protocols/syntax.h"
#include "ui/dashboard/model/lane_index.h"

namespace mewlink::ui {

/// A frame with the storage that its views refer to.
struct LoadedFrame {
  Frame frame;
  const Syntax* syntax = nullptr;
  Bytes bytes;
  std::vector<ErrorMark> marks;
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

  /// See LaneIndex.
  std::vector<Box> fold(SenderKey lane, const TimeWindow& window, Duration grain) const;

 private:
  struct Entry {
    Instant start;
    std::uint64_t offset : 48;
    std::uint64_t syntax : 13;
    bool has_marks : 1;
    bool was_sent : 1;
    bool has_unit : 1;
    FrameLength length;
    std::uint16_t size;
    std::uint16_t request_size;
    std::uint16_t earlier_size;
    std::uint16_t unit;
    FrameKind kind;
    Damage damage;
  };

  Entry entry_of(FrameNumber number) const;
  void drop_oldest();

  mutable std::mutex mutex_;
  History history_;
  ScratchFile bytes_;
  ScratchFile entries_;
  LaneIndex lanes_;
  FrameNumber first_ = 1;
  FrameNumber end_ = 1;
  std::uint64_t first_offset_ = 0;  // In `bytes_`.
  std::vector<std::shared_ptr<const Syntax>> syntaxes_;
};

}  // namespace mewlink::ui
