#include "analyzer/tracking/plain/sequence_tracker.h"

#include <algorithm>

#include "analyzer/tracking/placement.h"
#include "core/link/frame_sizes.h"
#include "core/protocols/w0/delimiters.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t messages_kept = 400;
constexpr std::size_t longest_period = 40;
constexpr std::size_t fewest_repeats = 3;
constexpr Byte modbus_ascii_start = ':';
constexpr std::size_t shortest_message = 4;

bool is_text(ByteView bytes) {
  return std::ranges::all_of(bytes, [](Byte byte) {
    return (byte >= ' ' && byte <= '~') || (byte >= ascii::stx && byte <= ascii::cr);
  });
}

}  // namespace

SequenceTracker::SequenceTracker(const SourceInfo& source, bool is_misread, SymptomLog& log)
    : source_(source), is_misread_(is_misread), log_(log), anyone_(log.add_sender()) {}

void SequenceTracker::observe(Burst& burst, Frame* next) {
  if (!burst.empty()) {
    const auto next_start = next != nullptr ? std::optional(next->start) : std::nullopt;
    for (Placed& placed : place(burst, {}, {source_, last_end_, next_start, shortest_message})) {
      placed.symptom.sign = is_misread_ ? Sign::damaged : placed.symptom.sign;
      log_.note(std::move(placed.symptom));
    }
  }
  if (next != nullptr) {
    book(*next);
    count(*next);
    last_end_ = next->end;
  }
}

/// With no check code, only the receiver's marks tell that a message is damaged.
void SequenceTracker::book(const Frame& message) {
  const bool came_back = message.direction == Direction::received && last_end_ &&
                         message.start - *last_end_ < longest_echo_delay &&
                         std::ranges::equal(message.bytes, last_sent_);
  last_sent_.clear();
  if (message.direction == Direction::sent) {
    append(last_sent_, message.bytes);
  }
  if (is_misread_ || (!message.ok() && !is_text(message.bytes))) {
    const bool is_stray = !is_misread_ && message.bytes.size() < shortest_message;
    log_.note(symptom_at(is_stray ? Sign::stray : Sign::damaged, {}, message));
  } else if (came_back) {
    log_.note(symptom_at(Sign::copied, {}, message));
  } else {
    log_.note_whole(anyone_, message);
  }
}

void SequenceTracker::count(const Frame& frame) {
  state_.messages.add(frame);
  const bool is_hex =
      frame.bytes.size() >= w0::stop_size && w0::mostly_hex(frame.bytes) &&
      std::ranges::count_if(frame.bytes, is_hex_digit) * 2 > std::ssize(frame.bytes);
  state_.hex_messages += is_hex && frame.bytes.front() != modbus_ascii_start ? 1 : 0;
  recent_.push_back({frame.bytes.size(), frame.start});
  if (recent_.size() > messages_kept) {
    recent_.pop_front();
  }
}

std::optional<Sequence> SequenceTracker::find_sequence() const {
  std::optional<Sequence> best;
  double best_share = 0.8;
  for (std::size_t period = 1; period <= std::min(longest_period, recent_.size() / fewest_repeats);
       ++period) {
    Summary alike;
    std::size_t run = 0;
    std::optional<std::size_t> clean_end;
    for (std::size_t i = period; i < recent_.size(); ++i) {
      run = recent_[i].size == recent_[i - period].size ? run + 1 : 0;
      if (run > 0) {
        alike.add(recent_[i].start - recent_[i - period].start);
      }
      clean_end = !clean_end && run >= period ? i + 1 - period : clean_end;
    }
    // Many equal sizes make a short period look fair, so a longer one wins if it is clearly better.
    const double share =
        static_cast<double>(alike.count) / static_cast<double>(recent_.size() - period);
    if (clean_end && share > best_share) {
      best_share = share + 0.05;
      best = Sequence{.period = *alike.mean()};
      for (std::size_t i = *clean_end - period; i < *clean_end; ++i) {
        best->sizes.push_back(recent_[i].size);
      }
    }
  }
  return best;
}

void SequenceTracker::add_to(Traffic& traffic) const {
  traffic.sequence = find_sequence();
  if (traffic.sequence && !source_.can_time_frames()) {
    traffic.sequence->period.reset();
  }
  for (const Counter counter : {Counter::checksum_errors, Counter::undefined_commands}) {
    traffic.counters[counter].reset();
  }
}

}  // namespace mewlink::analyzer
