#include "analyzer/tracking/polled/exchange_tracker.h"

#include <algorithm>
#include <utility>

#include "core/network/cycle_time.h"
#include "core/protocols/framer.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t exchanges_kept = 128;
constexpr std::size_t most_slave_dropouts = 200;
constexpr std::size_t most_connections = 1024;
constexpr Duration echo_delay = 20ms;
constexpr Duration shortest_usual_timeout = 100ms;
// Without a plan, an answer is slow if it takes half of the time-out that most masters have.
constexpr Duration usual_slow_limit = 500ms;
// A recording that ends sooner after a request may just have missed the answer.
constexpr Duration longest_usual_wait = 2s;
constexpr int least_anchor_patience = 4;
constexpr int most_anchor_patience = 4096;

/// Most frames that differ do so in their check code, which spares the call to compare them.
bool is_copy(ByteView frame, ByteView other) {
  return frame.size() == other.size() && frame.back() == other.back() &&
         std::ranges::equal(frame, other);
}

void note_wrong_check(const Frame& frame, CheckCodes codes, Sent& sent) {
  sent.first_wrong = sent.wrong_checks.count == 0 ? codes : sent.first_wrong;
  sent.wrong_checks.add(frame);
  const CheckCodes& first = sent.first_wrong;
  sent.same_bits += (codes.found ^ codes.expected) == (first.found ^ first.expected) ? 1 : 0;
  sent.same_difference += static_cast<Byte>(codes.found - codes.expected) ==
                                  static_cast<Byte>(first.found - first.expected)
                              ? 1
                              : 0;
  sent.swapped += codes.found == ((codes.expected >> 8 | codes.expected << 8) & 0xFFFFU) ? 1 : 0;
}

void keep_exchange(const Frame& answer, Slave& slave) {
  // An answer to the same request as the last takes its place, so that rare ones are kept longer.
  const Exchange* last =
      slave.exchanges > 0 ? &slave.recent[(slave.exchanges - 1) % exchanges_kept] : nullptr;
  if (last == nullptr ||
      !is_copy(answer.request, ByteView(last->bytes).first(last->request_size))) {
    slave.recent.resize(std::min(++slave.exchanges, exchanges_kept));
  }
  Exchange& kept = slave.recent[(slave.exchanges - 1) % exchanges_kept];
  kept.request_size = answer.request.size();
  kept.earlier_size = answer.earlier.size();
  kept.bytes.resize(answer.request.size() + answer.earlier.size() + answer.bytes.size());
  auto at = kept.bytes.begin();
  for (const ByteView* part : {&answer.request, &answer.earlier, &answer.bytes}) {
    at = std::copy(part->begin(), part->end(), at);
  }
}

}  // namespace

ExchangeTracker::ExchangeTracker(const Dialect& dialect, SourceInfo source, const Network* network)
    : dialect_(dialect), source_(std::move(source)), network_(network) {
  if (network == nullptr) {
    return;
  }
  for (const StationTerm& term : cycle_time(*network).stations) {
    const Duration limit =
        std::min(2 * term.response + 50ms, network->timeout()) + source_.resolution;
    slow_limits_[term.unit] = std::max(slow_limits_[term.unit], limit);
  }
}

void ExchangeTracker::note_loss() {
  pending_.clear();
  anchor_.clear();
}

void ExchangeTracker::observe(Frame& frame) {
  if (pending_.size() > most_connections) {
    pending_.erase(pending_.begin());
  }
  Pending& pending = pending_[frame.stream];
  if (frame.is_bad()) {
    observe_damage(frame, pending);
  } else if (frame.ok()) {
    pending.in_damage = nullptr;
    if (is_copy(frame.bytes, pending.bytes)) {
      tell_copy_from_answer(frame, pending);
    }
    frame.kind == FrameKind::request ? observe_request(frame, pending)
                                     : observe_answer(frame, pending);
  }
}

Slave& ExchangeTracker::slave_at(std::optional<Unit> unit) {
  if (!unit) {
    return state_.slaves[unit];
  }
  Slave*& slave = slaves_by_number_[static_cast<Byte>(*unit)];
  slave = slave != nullptr ? slave : &state_.slaves[unit];
  return *slave;
}

/// Some answers repeat their request. So does an echo, and so does a retry.
void ExchangeTracker::tell_copy_from_answer(Frame& frame, Pending& pending) {
  const bool came_back = pending.was_sent && frame.direction == Direction::received;
  if (frame.kind == FrameKind::request) {
    if (came_back && pending.slave == nullptr && dialect_.answers_with_copy(frame.bytes)) {
      frame.kind = FrameKind::response;  // What was taken for the answer was the echo.
      line_echoes_ = true;
    }
    return;
  }
  const Duration wait = frame.start - pending.end;
  const bool is_too_soon = source_.has_exact_times() && source_.line && wait < 0ns;
  const bool is_echo = !pending.was_echoed && (line_echoes_ || is_too_soon);
  const bool is_retry =
      pending.was_sent ? !came_back : network_ != nullptr && wait >= network_->timeout();
  if (is_echo || is_retry) {
    frame.kind = FrameKind::request;
    frame.request = {};
  } else if (!pending.was_sent && network_ == nullptr && pending.slave != nullptr &&
             wait >= shortest_usual_timeout) {
    ++pending.slave->maybe_retries;
  }
}

void ExchangeTracker::miss(const Pending& pending, Slave& slave, std::int64_t round) {
  slave.first_silent_round = slave.silent_run == 0 ? round : slave.first_silent_round;
  const bool was_lost = slave.silent_run >= misses_to_lose;
  for (int copy = 0; copy <= pending.copies; ++copy) {
    slave.unanswered.add(pending.number + copy, pending.start, pending.end);
    ++slave.silent_run;
  }
  slave.requests += pending.copies;
  if (!was_lost && slave.silent_run >= misses_to_lose && slave.last_number != 0) {
    slave.dropouts.resize(std::min(slave.dropouts.size(), most_slave_dropouts - 1));
    slave.dropouts.push_back({.start = slave.last_heard,
                              .last_frame = slave.last_number,
                              .round = slave.first_silent_round});
    ++slave.dropout_count;
  }
}

void ExchangeTracker::observe_request(const Frame& frame, Pending& pending) {
  ++state_.master.frames;
  state_.master.bytes += std::ssize(frame.bytes);
  const bool repeats = pending.slave != nullptr && is_copy(frame.bytes, pending.bytes);
  const bool is_echo = pending.was_sent
                           ? frame.direction == Direction::received
                           : source_.can_time_frames() && frame.start - pending.end < echo_delay;
  if (repeats && (is_echo || !source_.can_time_frames())) {
    pending.copies += is_echo ? 0 : 1;
    pending.was_echoed = is_echo;
    line_echoes_ = line_echoes_ || is_echo;
    return;
  }
  if (pending.slave != nullptr && pending.unit == frame.unit &&
      is_pipelined(source_, frame.start - pending.start)) {
    ++pending.queued;
    ++pending.slave->requests;
    return;
  }
  const bool is_awaited = frame.part == Part::prompt || dialect_.expects_answer(frame.bytes);
  pending.given_up = pending.slave;
  if (pending.slave != nullptr) {
    miss(pending, *std::exchange(pending.slave, nullptr), round_);
  }
  if (!is_awaited) {
    return;
  }
  Slave& slave = slave_at(frame.unit);
  if (frame.part == Part::whole && !repeats && frame.stream == pending_.begin()->first) {
    measure_cycle(frame);
  }
  round_ += slave.polled_in_round == round_ && last_polled_ != &slave ? 1 : 0;
  slave.polled_in_round = round_;
  last_polled_ = &slave;
  ++slave.requests;
  slave.exchanged_bytes += std::ssize(frame.bytes);
  pending.slave = &slave;
  pending.unit = frame.unit;
  pending.number = frame.number;
  pending.start = frame.start;
  pending.end = frame.end;
  pending.bytes.resize(frame.bytes.size());
  std::ranges::copy(frame.bytes, pending.bytes.data());
  pending.copies = pending.queued = 0;
  pending.was_sent = frame.direction == Direction::sent;
  line_echoes_ = line_echoes_ && (pending.was_echoed || pending.was_sent);
  pending.was_echoed = false;
}

void ExchangeTracker::measure_cycle(const Frame& request) {
  const bool is_anchor = is_copy(request.bytes, anchor_);
  if (is_anchor && source_.can_time_frames()) {
    state_.cycle.add(request.start - anchor_time_);
    state_.cycle_trend.add(request.start, request.start - anchor_time_);
  }
  ++requests_since_anchor_;
  if (is_anchor || anchor_.empty() || requests_since_anchor_ > anchor_patience_) {
    // The first request may have been made only once, or the cycle may be long.
    const int cycles_to_wait = is_anchor ? 8 : 2;
    anchor_patience_ = std::clamp(requests_since_anchor_ * cycles_to_wait, least_anchor_patience,
                                  most_anchor_patience);
    anchor_.assign(request.bytes.begin(), request.bytes.end());
    anchor_time_ = request.start;
    requests_since_anchor_ = 0;
  }
}

void ExchangeTracker::time_answer(const Frame& frame, const Pending& pending) {
  if (!source_.can_time_frames()) {
    return;
  }
  const Duration response = std::max(frame.start - pending.end, 0ns);
  if (!source_.knows_send_times()) {
    return;  // The wait cannot be told from the time that the request took to send.
  }
  pending.slave->response.add(response);
  const auto planned = pending.unit ? slow_limits_.find(*pending.unit) : slow_limits_.end();
  if (response > (planned != slow_limits_.end() ? planned->second : usual_slow_limit)) {
    pending.slave->slow.add(frame.number, pending.start, frame.end);
  }
}

void ExchangeTracker::observe_answer(const Frame& frame, Pending& pending) {
  const bool is_awaited = pending.slave != nullptr && frame.part != Part::unasked &&
                          (pending.unit == frame.unit || !pending.unit);
  Slave& slave = is_awaited ? *pending.slave : state_.slaves[frame.unit];
  if (is_awaited) {
    time_answer(frame, pending);
    pending.slave = pending.queued-- > 0 ? pending.slave : nullptr;
  } else if (pending.given_up == &slave && frame.part != Part::unasked) {
    slave.late.add(frame);
    pending.given_up = nullptr;
  }
  ++state_.answers;
  slave.first_heard = slave.last_number == 0 ? frame.start : slave.first_heard;
  slave.last_heard = frame.end;
  slave.last_number = frame.number;
  ++slave.sent.frames;
  slave.sent.bytes += std::ssize(frame.bytes);
  slave.exchanged_bytes += std::ssize(frame.bytes);
  if (std::exchange(slave.silent_run, 0) >= misses_to_lose && !slave.dropouts.empty() &&
      !slave.dropouts.back().end) {
    slave.dropouts.back().end = frame.start;
    slave.dropouts.back().return_frame = frame.number;
  }
  if (frame.kind == FrameKind::error) {
    Refusal refusal = dialect_.refusal(frame.bytes);
    Refusals& alike = slave.refusals[refusal.code];
    if (alike.evidence.count == 0) {
      alike = {std::move(refusal.text), {frame.request.begin(), frame.request.end()}};
    }
    alike.evidence.add(frame);
  } else if (is_awaited && !frame.request.empty() &&
             (frame.part == Part::whole || frame.part == Part::last)) {
    keep_exchange(frame, slave);
  }
}

/// Damage is the slave's while it is asked, and otherwise the master's.
void ExchangeTracker::observe_damage(const Frame& frame, Pending& pending) {
  const bool is_whole = frame.damage == Damage::check;
  const bool is_request = is_whole && frame.kind == FrameKind::request;
  if (pending.in_damage != nullptr && !is_whole) {
    return;
  }
  Slave* slave = is_request ? nullptr : pending.slave;
  if (slave == nullptr && is_whole && !is_request && state_.slaves.contains(frame.unit)) {
    slave = &state_.slaves[frame.unit];
  }
  Sent& sent = slave != nullptr ? slave->sent : state_.master;
  ++sent.frames;
  sent.bytes += std::ssize(frame.bytes);
  sent.damaged.add(frame);
  const auto marked = std::ssize(frame.marks) - std::ranges::count(frame.marks, Mark::none);
  sent.like_collisions += marked * 5 >= std::ssize(frame.bytes) ? 1 : 0;
  if (is_whole) {
    note_wrong_check(frame, dialect_.check_codes(frame.bytes), sent);
  }
  pending.slave = nullptr;
  pending.in_damage = &sent;
}

void ExchangeTracker::add_to(Report& report, const LineEvidence& line) const {
  std::optional<BusState> with_last_misses;
  for (const auto& [stream, pending] : pending_) {
    const bool is_overdue =
        time_zero + report.duration - pending.end > longest_usual_wait || pending.copies > 1;
    if (pending.slave != nullptr && is_overdue) {
      with_last_misses = with_last_misses ? std::move(with_last_misses) : state_;
      miss(pending, with_last_misses->slaves[pending.unit], round_);
    }
  }
  add_bus_report({with_last_misses ? *with_last_misses : state_, dialect_, line, network_}, report);
}

}  // namespace mewlink::analyzer
