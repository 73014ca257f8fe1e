#include "core/protocols/framer.h"

#include <algorithm>
#include <utility>

namespace mewlink {
namespace {

// No adapter or serial server holds back part of a frame for this long.
constexpr Duration longest_stall = 1s;
// A USB adapter hands over what it has every 16 ms, unless it is set to do so sooner.
constexpr Duration longest_latency = 20ms;

// A mark on a frame with no room for a check code means that it is no frame.
constexpr std::size_t shortest_checked = 4;

// Junk is held back this far, so that the longest damaged frame is still seen whole.
constexpr std::size_t junk_lookahead = 4096;
constexpr std::size_t longest_junk = 1024;
constexpr std::size_t most_queued = 256;
// More than all of an FP-XH's data registers in one answer.
constexpr std::size_t longest_message = std::size_t{1} << 19;

// Emitted bytes are dropped in batches, which is faster than after every frame.
constexpr std::size_t batch_bytes = 4096;

}  // namespace

Framer::Framer(const Syntax& syntax, SourceInfo source, FrameSink sink)
    : syntax_(syntax),
      source_(std::move(source)),
      sink_(std::move(sink)),
      protocol_(syntax.protocol()),
      byte_time_(source_.send_time(1)),
      least_gap_(source_.can_time_frames() ? byte_time_ * 3 / 2 : Duration::min()),
      has_exact_times_(source_.has_exact_times()) {
  for (std::size_t byte = 0; byte < may_start_frame_.size(); ++byte) {
    may_start_frame_[byte] = syntax_.may_start_frame(static_cast<Byte>(byte));
    may_start_damage_[byte] = syntax_.may_start_damage(static_cast<Byte>(byte));
  }
}

void Framer::feed(const Chunk& chunk) {
  const Duration sending = source_.stamped_at_end ? byte_time_ * std::ssize(chunk.bytes) : 0ns;
  const Instant start = std::max(chunk.time - sending, time_zero);
  if (is_loss(chunk.mark)) {
    is_at_loss_ = true;
    flush(true);
  } else if (start - last_end_ > longest_stall && !chunk.is_late && emitted_ < bytes_.size()) {
    flush(false);
  }
  if (chunk.bytes.empty()) {
    return;
  }
  if (!pass_whole(chunk, start)) {
    add(chunk, start);
    cut_frames(false);
    drop_emitted();
  }
  last_end_ = start + byte_time_ * std::ssize(chunk.bytes);
  last_direction_ = chunk.direction;
}

void Framer::finish() {
  is_at_loss_ = is_at_loss_ && after_cut_;
  flush(true);
}

bool Framer::follows_gap(const Chunk& chunk, Instant start) const {
  return last_direction_ != chunk.direction || start - last_end_ > least_gap_;
}

/// A short cut for the usual chunk, which is one good frame and needs no buffering.
bool Framer::pass_whole(const Chunk& chunk, Instant start) {
  if (emitted_ != bytes_.size() || chunk.mark != ErrorMark::none || !has_exact_times_) {
    return false;
  }
  const Match match = syntax_.match({.bytes = chunk.bytes,
                                     .request = request_,
                                     .earlier = earlier_,
                                     .before = before_,
                                     .after_gap = follows_gap(chunk, start),
                                     .exact_gaps = true});
  if (match.undecided || match.size != chunk.bytes.size() || match.damage != Damage::none) {
    return false;
  }
  whole_.direction = chunk.direction;
  whole_.sender.reset();
  whole_.start = whole_.arrival = start;
  whole_.end = start + byte_time_ * std::ssize(chunk.bytes);
  whole_.bytes = chunk.bytes;
  ++whole_chunk_frames_;
  hand_on(match, whole_);
  return true;
}

void Framer::add(const Chunk& chunk, Instant start) {
  const Instant end = start + byte_time_ * std::ssize(chunk.bytes);
  if (follows_gap(chunk, start)) {
    gaps_.push_back(bytes_.size());
  }
  pieces_.push_back(
      {bytes_.size(), start, has_exact_times_ ? start : end, chunk.direction, chunk.is_late});
  if (chunk.mark != ErrorMark::none && !is_loss(chunk.mark)) {
    marks_.resize(bytes_.size(), ErrorMark::none);
    marks_.resize(bytes_.size() + chunk.bytes.size(), chunk.mark);
  }
  append(bytes_, chunk.bytes);
}

/// The first offset from `from` on at which `may_start` holds, or else `last`.
std::size_t Framer::next_start(const std::array<bool, 256>& may_start, std::size_t from,
                               std::size_t last) const {
  while (from < last && !may_start[bytes_[from]]) {
    ++from;
  }
  return from;
}

[[gnu::flatten]] void Framer::cut_frames(bool complete) {
  while (searched_ < bytes_.size()) {
    // Up to the byte at which junk is next handed on, at most.
    const std::size_t last = std::min(bytes_.size(), emitted_ + 2 * junk_lookahead) - 1;
    searched_ = next_start(may_start_frame_, searched_, last);
    Window window = window_at(searched_, bytes_.size());
    window.complete = complete;
    const Match match = syntax_.match(window);
    if (match.undecided) {
      return;
    }
    if (match.size != 0) {
      if (searched_ != emitted_) {
        resolve_junk(searched_, searched_, false);
      }
      emit(match);
      searched_ = emitted_;
    } else if (++searched_ - emitted_ >= 2 * junk_lookahead) {
      resolve_junk(searched_ - junk_lookahead, searched_, false);
    }
  }
}

void Framer::flush(bool cut_off) {
  cut_frames(true);
  resolve_junk(bytes_.size(), bytes_.size(), cut_off);
  after_cut_ = cut_off;
  if (cut_off) {
    later_requests_.clear();
    request_ = {};
    earlier_.clear();
  }
}

/// Hands on the bytes before `until` as damaged frames and junk. A frame may reach up to `limit`.
void Framer::resolve_junk(std::size_t until, std::size_t limit, bool cut_off) {
  for (std::size_t offset = emitted_; offset < until;) {
    offset = next_start(may_start_damage_, offset, until - 1);
    Window window = window_at(offset, limit);
    window.complete = true;
    window.cut_off = cut_off;
    // What a recording starts with is most likely the rest of a frame.
    window.after_cut = after_cut_ && offset == emitted_ && marks_.empty();
    const Match match = syntax_.salvage(window);
    // Beside a loss, what looks like a frame with a wrong check code is more likely part of one.
    const bool is_beside_loss =
        is_at_loss_ && (window.after_cut || (cut_off && offset + match.size == limit));
    if (match.size == 0 || is_beside_loss || (window.after_cut && match.damage != Damage::check)) {
      ++offset;
      continue;
    }
    emit_junk(offset, false);
    emit(match);
    offset = emitted_;
  }
  emit_junk(until, cut_off);
}

void Framer::emit_junk(std::size_t until, bool cut_off) {
  const std::size_t first = emitted_;
  const bool after_cut = after_cut_;
  while (emitted_ < until) {
    const std::size_t rest = until - emitted_;
    const std::size_t size = std::min({rest, window_at(emitted_, until).until_gap, longest_junk});
    const bool cut = (after_cut && may_be_one_frame(first, emitted_)) ||
                     (cut_off && (size == rest || may_be_one_frame(emitted_, until - 1)));
    emit({.size = size, .damage = cut ? Damage::cut : Damage::format});
  }
}

/// Reads can split one frame into several runs, but they come at the adapter's pace.
bool Framer::may_be_one_frame(std::size_t from, std::size_t to) const {
  if (from == to || !source_.can_time_frames() || has_exact_times_ || to - from > longest_junk) {
    return from == to;
  }
  const auto piece_of = [this](std::size_t offset) {
    return std::ranges::upper_bound(pieces_, offset, {}, &Piece::offset) - 1;
  };
  return std::adjacent_find(piece_of(from), piece_of(to) + 1, [](const Piece& a, const Piece& b) {
           return b.time - a.arrival > longest_latency;
         }) == piece_of(to) + 1;
}

void Framer::emit(const Match& match) {
  const std::size_t end = emitted_ + match.size;
  const std::size_t first_piece = piece_at(emitted_);
  const std::size_t last_piece = piece_at(end - 1);
  const Piece& first = pieces_[first_piece];
  const Piece& last = pieces_[last_piece];
  Frame frame{.damage = match.damage,
              .direction = first.direction,
              .start = first.time + byte_time_ * static_cast<int>(emitted_ - first.offset),
              .end = last.time + byte_time_ * static_cast<int>(end - last.offset),
              .bytes = ByteView(bytes_).subspan(emitted_, match.size)};
  frame.arrival = has_exact_times_ ? frame.start : first.arrival;
  if (marks_.size() > emitted_) {
    marks_.resize(std::max(marks_.size(), end), ErrorMark::none);
    const auto marks = std::span<const ErrorMark>(marks_).subspan(emitted_, match.size);
    if (std::ranges::count(marks, ErrorMark::none) != std::ssize(marks)) {
      frame.marks = marks;
      if (!frame.ok() || match.size < shortest_checked) {
        frame.damage = frame.damage == Damage::cut ? Damage::cut : Damage::transmission;
      } else if (has_own_mark(first_piece, last_piece, end)) {
        frame.damage = Damage::flagged;
      }
    }
  }
  if (frame.is_whole()) {
    note_chunking(first_piece, last_piece, match.size);
  } else {
    frame.after_gap = std::ranges::binary_search(gaps_, emitted_);
  }
  hand_on(match, frame);
  emitted_ = end;
  emitted_piece_ = last_piece;
  while (passed_gaps_ < gaps_.size() && gaps_[passed_gaps_] < emitted_) {
    ++passed_gaps_;
  }
}

/// An FTDI chip flags all of a USB packet for one bad byte. So a mark is surely a frame's own only
/// if the marked read holds nothing else.
bool Framer::has_own_mark(std::size_t first_piece, std::size_t last_piece, std::size_t end) const {
  if (source_.timestamps == Timestamps::wire) {
    return true;
  }
  for (std::size_t piece = first_piece; piece <= last_piece; ++piece) {
    const std::size_t from = pieces_[piece].offset;
    const std::size_t to = piece + 1 < pieces_.size() ? pieces_[piece + 1].offset : bytes_.size();
    if (from >= emitted_ && to <= end && marks_[from] != ErrorMark::none) {
      return true;
    }
  }
  return false;
}

void Framer::hand_on(const Match& match, Frame& frame) {
  frame.number = next_number_++;
  frame.protocol = protocol_;
  frame.kind = match.kind;
  frame.part = match.part;
  frame.unit = match.unit ? std::optional(*match.unit) : std::nullopt;  // Copied whole, it stalls.
  const bool is_answer = match.kind == FrameKind::response || match.kind == FrameKind::error;
  frame.request = is_answer && match.part != Part::unasked ? request_ : ByteView();
  frame.earlier =
      match.part == Part::middle || match.part == Part::last ? ByteView(earlier_) : ByteView();
  sink_(frame);
  remember(frame);
  // A byte that passes for a lone ACK may be one of a frame whose start is cut off.
  const bool is_lone_byte = frame.kind == FrameKind::other && frame.bytes.size() <= 2;
  after_cut_ = is_lone_byte && (after_cut_ || last_was_cut_);
  last_was_cut_ = frame.damage == Damage::cut;
}

/// Keeps what it takes to understand the frames that follow.
void Framer::remember(const Frame& frame) {
  before_ = frame.is_whole() ? frame.kind : before_;
  if (frame.kind == FrameKind::junk || frame.part == Part::prompt || frame.part == Part::unasked ||
      (is_pipelined(source_, 0ns) && moves_queue(frame))) {
    return;
  }
  if (frame.part != Part::whole) {
    remember_part(frame);
    return;
  }
  earlier_.clear();
  request_ = {};
  if (frame.kind == FrameKind::request && frame.is_whole()) {
    assign(request_bytes_, frame.bytes);
    request_ = request_bytes_;
  }
}

/// Whether the frame joins the requests that wait behind `request_`, or lets the next one move up.
bool Framer::moves_queue(const Frame& frame) {
  if (frame.kind == FrameKind::request) {
    const bool is_queued = !request_.empty() &&
                           is_pipelined(source_, frame.start - request_time_) &&
                           frame.part == Part::whole && frame.is_whole();
    request_time_ = frame.start;
    if (is_queued && later_requests_.size() < most_queued) {
      later_requests_.emplace_back(frame.bytes.begin(), frame.bytes.end());
      return true;
    }
    later_requests_.clear();
  } else if (!later_requests_.empty() && frame.part == Part::whole) {
    request_ = request_bytes_ = std::move(later_requests_.front());
    later_requests_.pop_front();
    return true;
  }
  return false;
}

void Framer::remember_part(const Frame& frame) {
  const bool goes_on = frame.part == Part::first || frame.part == Part::middle;
  if (frame.earlier.empty() || earlier_.size() > longest_message || !frame.is_whole()) {
    earlier_.clear();
  }
  if (frame.kind == FrameKind::request || !goes_on) {
    request_ = {};
  }
  if (goes_on && frame.is_whole()) {
    append(earlier_, frame.bytes);
    return;
  }
  if (frame.kind == FrameKind::request && frame.is_whole()) {
    request_bytes_.swap(earlier_);
    append(request_bytes_, frame.bytes);
    request_ = request_bytes_;
  }
  earlier_.clear();
}

void Framer::note_chunking(std::size_t first_piece, std::size_t last_piece, std::size_t size) {
  const std::size_t next_offset =
      last_piece + 1 < pieces_.size() ? pieces_[last_piece + 1].offset : bytes_.size();
  if (first_piece != last_piece) {
    const Piece& last = pieces_[last_piece];
    read_interval_ = std::max(read_interval_,
                              last.is_late ? 0ns : last.arrival - pieces_[last_piece - 1].arrival);
  } else if (pieces_[first_piece].offset == emitted_ && next_offset == emitted_ + size) {
    ++whole_chunk_frames_;
  }
}

Window Framer::window_at(std::size_t offset, std::size_t limit) const {
  const ByteView bytes = bytes_;
  Window window{.bytes = bytes.subspan(offset, limit - offset),
                .junk_before = bytes.subspan(emitted_, offset - emitted_),
                .request = request_,
                .earlier = earlier_,
                .before = before_,
                .exact_gaps = has_exact_times_};
  auto gap = gaps_.begin() + static_cast<std::ptrdiff_t>(passed_gaps_);
  if (gap != gaps_.end() && *gap < offset) {
    gap = std::lower_bound(gap, gaps_.end(), offset);
  }
  window.after_gap = gap != gaps_.end() && *gap == offset;
  gap += window.after_gap ? 1 : 0;
  if (gap != gaps_.end() && *gap <= limit) {
    window.until_gap = *gap - offset;
  }
  return window;
}

std::size_t Framer::piece_at(std::size_t offset) const {
  std::size_t piece = emitted_piece_;
  while (piece + 1 < pieces_.size() && pieces_[piece + 1].offset <= offset) {
    ++piece;
  }
  return piece;
}

void Framer::drop_emitted() {
  const std::size_t dropped = pieces_[emitted_piece_].offset;
  if (dropped < batch_bytes) {
    return;
  }
  const auto drop_front = [](auto& list, std::size_t count) {
    list.erase(list.begin(),
               list.begin() + static_cast<std::ptrdiff_t>(std::min(count, list.size())));
  };
  drop_front(bytes_, dropped);
  drop_front(marks_, dropped);
  drop_front(pieces_, emitted_piece_);
  drop_front(gaps_, std::exchange(passed_gaps_, 0));
  for (Piece& piece : pieces_) {
    piece.offset -= dropped;
  }
  for (std::size_t& gap : gaps_) {
    gap -= dropped;
  }
  emitted_ -= dropped;
  searched_ -= dropped;
  emitted_piece_ = 0;
}

}  // namespace mewlink
