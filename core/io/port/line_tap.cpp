#include "core/io/port/line_tap.h"

#include <algorithm>
#include <utility>

#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr Duration heartbeat = 20ms;
constexpr Duration longest_timely_read = 2 * heartbeat;
constexpr Duration reopening_interval = 200ms;
constexpr Duration shortest_service = 300ms;
constexpr Duration longest_pause = 30s;
constexpr std::size_t longest_refusal = 100;

constexpr std::size_t doubtful_tail = 256;
constexpr std::size_t largest_backlog = std::size_t{8} << 20;

}  // namespace

LineTap::LineTap(Endpoint endpoint, const PortSetup& setup, const Warn& warn)
    : endpoint_(std::move(endpoint)),
      setup_(setup),
      warn_(warn),
      receiver_(open_receiver(endpoint_, setup, warn)) {
  const PortFacts facts = receiver_->facts();
  info_ = {.origin = "tap",
           .line = facts.line || !setup.chosen.baud ? facts.line : setup.line,
           .timestamps = Timestamps::read,
           .resolution = 1ms,
           .start = wall_time() - (clock_.now() - time_zero),
           .adapter = facts.adapter,
           .sees_errors = facts.sees_errors,
           .knows_baud = facts.line || setup.chosen.baud,
           .knows_format = facts.line || setup.chosen.format};
  info_.stamped_at_end = !info_.line;
  silent_limit_ = facts.silent_limit;
}

void LineTap::configure(const SerialSettings& settings) {
  if (receiver_) {
    receiver_->configure(settings);
    receiver_->read(0s);
  }
  info_.line = setup_.line = settings;
  chunks_.clear();
  next_chunk_ = 0;
  clock_ = {};
  watch_ = {};
  info_.start = wall_time();
  last_read_ = last_time_ = time_zero;
}

std::optional<Chunk> LineTap::next() {
  if (next_chunk_ == chunks_.size()) {
    chunks_.clear();
    next_chunk_ = 0;
    receiver_ ? listen() : reopen();
  }
  return chunks_[next_chunk_++];
}

/// Time stands still while the port is away, since nothing says that the line was quiet then.
void LineTap::reopen() {
  clock_.sleep_until(clock_.now() + reopening_interval);
  if (clock_.now() < next_opening_) {
    add({});
    return;
  }
  try {
    receiver_ = open_receiver(endpoint_, setup_, [](const std::string& /*said_before*/) {});
  } catch (const UserError&) {
    receiver_.reset();
  }
  opened_at_ = last_read_ = clock_.now();
  is_fresh_ = true;
  first_words_.clear();
  add({});
}

void LineTap::listen() {
  Reception reception = receiver_->read(heartbeat);
  // Bytes may have come while a server's settings were awaited.
  const bool is_late = (std::exchange(is_fresh_, false) && endpoint_.is_network()) ||
                       clock_.now() - last_read_ > longest_timely_read;
  const bool may_have_lost = is_late && catch_up(reception);
  last_read_ = clock_.now();
  const ClockWatch::Jump jump = watch_.take_jump();
  if (jump.has_slept) {
    add({.mark = ErrorMark::data_lost});
  }
  if (jump.step != 0ns) {
    add({.time = last_time_ + 1us, .clock_step = jump.step});
  }
  if (reception.overflowed && !may_have_lost) {
    add({.mark = ErrorMark::overflow});
  }
  if (!reception.bytes.empty()) {
    add_bytes(reception, last_read_, is_late);
    append(first_words_,
           ByteView(reception.bytes)
               .first(std::min(reception.bytes.size(), longest_refusal - first_words_.size())));
  } else if (!reception.closed) {
    add({last_read_ - reception.unconfirmed});
  }
  if (may_have_lost) {
    add({.mark = ErrorMark::overflow});
  }
  if (reception.closed) {
    receiver_.reset();
    add({.mark = ErrorMark::data_lost});
    back_off_if_refused();
  }
}

/// A serial server whose port is in use takes the connection, says why, and hangs up.
void LineTap::back_off_if_refused() {
  if (!endpoint_.is_network() || last_read_ - opened_at_ > shortest_service) {
    pause_ = 0s;
    return;
  }
  if (pause_ == 0s) {
    warn_(fmt::format("{} closes the connection at once, so its port may be in use. {}",
                      endpoint_.text,
                      first_words_.empty() ? "" : "The server says: " + to_readable(first_words_)));
  }
  pause_ = std::clamp(2 * pause_, reopening_interval, longest_pause);
  next_opening_ = last_read_ + pause_;
}

/// Adds all else that has piled up. Returns whether some of that may have been lost.
bool LineTap::catch_up(Reception& reception) {
  for (std::size_t size = reception.bytes.size();
       size > 0 && reception.bytes.size() < largest_backlog;) {
    const Reception more = receiver_->read(1ms);
    if (!more.marks.empty() || !reception.marks.empty()) {
      reception.marks.resize(reception.bytes.size());
      reception.marks.insert(reception.marks.end(), more.marks.begin(), more.marks.end());
      reception.marks.resize(reception.bytes.size() + more.bytes.size());
    }
    append(reception.bytes, more.bytes);
    reception.overflowed = reception.overflowed || more.overflowed;
    reception.closed = more.closed;
    size = more.bytes.size() > doubtful_tail ? more.bytes.size() : 0;
  }
  const bool may_have_lost = silent_limit_ && reception.bytes.size() >= *silent_limit_;
  if (may_have_lost) {
    // The last bytes are fresh ones, from after the loss.
    reception.bytes.resize(reception.bytes.size() - 2 * doubtful_tail);
  }
  return may_have_lost;
}

/// A chunk for each run of bytes that have the same mark.
void LineTap::add_bytes(const Reception& reception, Instant end, bool is_late) {
  const auto mark_at = [&reception](std::size_t at) {
    return reception.marks.empty() ? ErrorMark::none : reception.marks[at];
  };
  const ByteView bytes = reception.bytes;
  for (std::size_t from = 0, to = 1; from < bytes.size(); ++to) {
    if (to == bytes.size() || mark_at(to) != mark_at(from)) {
      add({.time = end - info_.send_time(bytes.size() - from),
           .bytes = bytes.subspan(from, to - from),
           .mark = mark_at(from),
           .is_late = is_late});
      from = to;
    }
  }
}

void LineTap::add(Chunk chunk) {
  chunk.time = last_time_ = std::max(last_time_, chunk.time);
  chunks_.add(chunk);
}

}  // namespace mewlink
