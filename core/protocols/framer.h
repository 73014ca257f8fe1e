// Cuts timed bytes into frames, by content first and by gaps only as a hint.
//
// Every byte ends up in exactly one frame or run of junk. Good frames are found first; only the
// bytes left between them are searched for damaged frames, so damage never costs a good frame.
#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "core/protocols/syntax.h"

namespace mewlink {

/// Whether a request on Ethernet came too soon after another to have waited for its answer.
inline bool is_pipelined(const SourceInfo& source, Duration apart) {
  return source.byte_time == 0ns && apart < 2ms;
}

/// It may fill in what it knows of the frame, such as its unit.
using FrameSink = std::function<void(Frame&)>;

class Framer {
 public:
  /// `syntax` must outlive the framer.
  Framer(const Syntax& syntax, SourceInfo source, FrameSink sink);
  Framer(const Framer&) = delete;
  Framer& operator=(const Framer&) = delete;

  void feed(const Chunk& chunk);

  /// Hands on what is still held, at the end of the recording.
  void finish();

  /// The same, where the line has only fallen quiet.
  void settle() { flush(false); }

  /// How many good frames began and ended with a chunk, as when a recorder writes one for each.
  std::int64_t whole_chunk_frames() const { return whole_chunk_frames_; }

  /// The longest wait between two reads that split a good frame: the reading interval.
  Duration read_interval() const { return read_interval_; }

 private:
  /// Where one chunk's bytes begin in the buffer.
  struct Piece {
    std::size_t offset;
    Instant time;
    Instant arrival;
    Direction direction;
    bool is_late;
  };

  bool follows_gap(const Chunk& chunk, Instant start) const;
  bool pass_whole(const Chunk& chunk, Instant start);
  void add(const Chunk& chunk, Instant start);
  std::size_t next_start(const std::array<bool, 256>& may_start, std::size_t from,
                         std::size_t last) const;
  void cut_frames(bool complete);
  void flush(bool cut_off);
  [[gnu::noinline]] void resolve_junk(std::size_t until, std::size_t limit, bool cut_off);
  void emit_junk(std::size_t until, bool cut_off);
  bool may_be_one_frame(std::size_t from, std::size_t to) const;
  void emit(const Match& match);
  bool has_own_mark(std::size_t first_piece, std::size_t last_piece, std::size_t end) const;
  [[gnu::always_inline]] inline void hand_on(const Match& match, Frame& frame);
  [[gnu::always_inline]] inline void remember(const Frame& frame);
  [[gnu::noinline]] bool moves_queue(const Frame& frame);
  [[gnu::noinline]] void remember_part(const Frame& frame);
  void note_chunking(std::size_t first_piece, std::size_t last_piece, std::size_t size);
  Window window_at(std::size_t offset, std::size_t limit) const;
  std::size_t piece_at(std::size_t offset) const;
  void drop_emitted();

  const Syntax& syntax_;
  SourceInfo source_;
  FrameSink sink_;
  Protocol protocol_;
  Duration byte_time_;
  Duration least_gap_;
  bool has_exact_times_;
  FrameNumber next_number_ = 1;
  std::array<bool, 256> may_start_frame_{};
  std::array<bool, 256> may_start_damage_{};

  Bytes bytes_;
  std::vector<ErrorMark> marks_;  // As far as the last marked byte.
  std::vector<Piece> pieces_;
  std::vector<std::size_t> gaps_;  // The offsets of bytes that follow idle time.
  std::size_t emitted_ = 0;        // Everything before this has been handed on.
  std::size_t emitted_piece_ = 0;  // The piece in which that lies.
  std::size_t passed_gaps_ = 0;    // How many gaps lie before it.
  std::size_t searched_ = 0;       // No good frame starts from `emitted_` up to here.
  Instant last_end_;
  std::optional<Direction> last_direction_;
  bool after_cut_ = true;
  bool last_was_cut_ = false;
  bool is_at_loss_ = false;  // Whether the last cut is that, and not the recording's own edge.
  Frame whole_;              // For pass_whole(). Clearing a new one each time shows in a profile.
  ByteView request_;         // Empty, or all of the next.
  Bytes request_bytes_;
  Instant request_time_;
  std::deque<Bytes> later_requests_;  // Sent without waiting for the answer to `request_`.
  Bytes earlier_;
  FrameKind before_ = FrameKind::junk;

  std::int64_t whole_chunk_frames_ = 0;
  Duration read_interval_{};
};

}  // namespace mewlink
