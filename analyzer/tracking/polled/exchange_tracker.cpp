#include "analyzer/tracking/polled/exchange_tracker.h"

#include <algorithm>
#include <utility>

#include "core/network/cycle_time.h"
#include "core/protocols/framer.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t exchanges_kept = 128;
constexpr std::size_t most_connections = 1024;
constexpr Duration shortest_usual_timeout = 100ms;
// Without a plan, an answer is slow if it takes half of the time-out that most masters have.
constexpr Duration usual_slow_limit = 500ms;
constexpr int least_anchor_patience = 4;
constexpr int most_anchor_patience = 4096;

/// Most frames that differ do so in their check code, which spares the call to compare them.
bool is_copy(ByteView frame, ByteView other) {
  return frame.size() == other.size() && frame.back() == other.back() &&
         std::ranges::equal(frame, other);
}

void keep_exchange(const Frame& answer, Slave& slave) {
  // Of answers to one request in a row, two are kept. Then rare ones are kept longer.
  const auto kept = [&slave](std::size_t age) -> Exchange& {
    return slave.recent[(slave.exchanges - age) % exchanges_kept];
  };
  const bool repeats = slave.exchanges > 0 && is_copy(answer.request, kept(1).request);
  if (repeats && slave.last_two_are_alike) {
    kept(1).earlier.swap(kept(2).earlier);
    kept(1).answer.swap(kept(2).answer);
  } else {
    slave.recent.resize(std::min(++slave.exchanges, exchanges_kept));
    assign(kept(1).request, answer.request);
  }
  slave.last_two_are_alike = repeats;
  assign(kept(1).earlier, answer.earlier);
  assign(kept(1).answer, answer.bytes);
}

}  // namespace

ExchangeTracker::ExchangeTracker(const Dialect& dialect, const SourceInfo& source,
                                 const Network* network, SymptomLog& log)
    : dialect_(dialect),
      source_(source),
      network_(network),
      log_(log),
      master_(log.add_sender()),
      state_{dialect} {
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
  last_pending_ = pending_.end();
  anchor_.clear();
}

std::vector<SenderInfo> ExchangeTracker::senders() const {
  std::vector<SenderInfo> senders(log_.sound().size());
  senders[index_of(master_)] = {.name = "the master", .is_master = true};
  for (const auto& [unit, slave] : state_.slaves) {
    senders[index_of(slave.sender)] = {state_.name(unit, network_), unit};
  }
  return senders;
}

void ExchangeTracker::observe(Burst& burst, Frame* next) {
  if (!burst.empty()) {
    book_burst(burst, next);
  }
  if (next == nullptr) {
    return;
  }
  Pending& pending = pending_on(next->stream);
  if (is_copy(next->bytes, pending.bytes)) {
    tell_copy_from_answer(*next, pending);
  }
  if (next->kind == FrameKind::request) {
    observe_request(*next, pending);
  } else if (burst.empty() || state_.slaves.contains(next->unit) ||
             dialect_.is_standard(next->bytes)) {
    observe_answer(*next, pending);  // Amid damage, a short answer from nobody is more of the same.
  }
  pending.follows_damaged_request = false;
  last_end_ = next->end;
  ++whole_frames_;
}

ExchangeTracker::Pending& ExchangeTracker::look_up_pending(Stream stream) {
  if (pending_.size() > most_connections) {
    pending_.erase(pending_.begin());
  }
  last_pending_ = pending_.try_emplace(stream).first;
  return last_pending_->second;
}

Slave& ExchangeTracker::look_up_slave(std::optional<Unit> unit) {
  const auto [found, is_new] = state_.slaves.try_emplace(unit, Slave{.unit = unit});
  Slave& slave = found->second;
  slave.sender = is_new ? log_.add_sender() : slave.sender;
  if (unit) {
    slaves_by_number_[static_cast<Byte>(*unit)] = &slave;
  }
  return slave;
}

/// Some answers repeat their request. So does an echo, and so does a retry.
void ExchangeTracker::tell_copy_from_answer(Frame& frame, Pending& pending) {
  const bool came_back = pending.was_sent && frame.direction == Direction::received;
  if (frame.kind == FrameKind::request) {
    if (came_back && pending.slave == nullptr && dialect_.answers_with_copy(frame.bytes)) {
      frame.kind = FrameKind::response;  // What was taken for the answer was the echo.
      line_echoes_ = true;
      log_.note(symptom_at(Sign::copied, only(master_), frame));
    }
    return;
  }
  const Duration wait = frame.start - pending.end;
  const bool is_too_soon = source_.has_exact_times() && source_.line && wait < 0ns;
  const bool is_echo = !pending.was_echoed && (line_echoes_ || is_too_soon);
  const bool is_given_up =
      pending.slave == nullptr || (network_ != nullptr && wait >= network_->timeout());
  const bool is_retry = pending.was_sent ? !came_back : is_given_up;
  if (is_echo || is_retry) {
    frame.kind = FrameKind::request;
    frame.request = {};
  } else if (!pending.was_sent && network_ == nullptr && pending.slave != nullptr &&
             wait >= shortest_usual_timeout) {
    ++pending.slave->maybe_retries;
  }
}

/// Whether a request only repeats the pending one, as an echo or as what may be one.
bool ExchangeTracker::is_copy_of_pending(const Frame& frame, Pending& pending) {
  const bool is_last = last_sender_ == master_ && is_copy(frame.bytes, pending.bytes);
  if (!is_last) {
    return false;
  }
  const bool is_echo = pending.was_sent ? frame.direction == Direction::received
                                        : source_.can_time_frames() && !frame.is_late &&
                                              frame.start - pending.end < longest_echo_delay;
  if (is_echo) {
    pending.was_echoed = line_echoes_ = true;
    log_.note(symptom_at(Sign::copied, only(master_), frame));
    return true;
  }
  const bool may_be_echo =
      !source_.can_time_frames() && !pending.was_sent && pending.slave != nullptr;
  if (may_be_echo) {
    ++pending.copies;
  }
  return may_be_echo;
}

void ExchangeTracker::observe_request(const Frame& frame, Pending& pending) {
  // A lone control character may as well be a piece of damage, so it ends no wait.
  if (frame.bytes.size() < shortest_frame || is_copy_of_pending(frame, pending)) {
    return;
  }
  last_sender_ = master_;
  if (pending.master_sends && frame.direction == Direction::received &&
      !history_.contains(frame.bytes)) {
    log_.note(symptom_at(Sign::other_side, only(master_), frame));
  } else {
    log_.note_whole(master_, frame);
  }
  if (pending.slave != nullptr && pending.unit == frame.unit &&
      is_pipelined(source_, frame.start - pending.start)) {
    ++pending.queued;
    ++pending.slave->requests;
    return;
  }
  const bool repeats = pending.slave != nullptr && is_copy(frame.bytes, pending.bytes);
  const bool is_awaited = frame.part == Part::prompt || dialect_.expects_answer(frame.bytes);
  pending.given_up = pending.slave;
  pending.cuts_in = pending.slave != nullptr && !repeats && is_hurried(pending, frame);
  if (pending.slave != nullptr) {
    miss(pending, frame);
  }
  pending.master_sends = pending.master_sends || frame.direction == Direction::sent;
  if (!pending.master_sends || frame.direction == Direction::sent) {
    history_.add(frame.bytes, frame.unit, is_awaited && frame.part == Part::whole);
  }
  const bool follows_unknown = pending.follows_damaged_request || pending.bytes.empty();
  pending.unit = frame.unit;
  pending.number = frame.number;
  pending.start = frame.start;
  pending.end = frame.end;
  pending.is_late = frame.is_late;
  assign(pending.bytes, frame.bytes);
  pending.is_whole_message = frame.part == Part::whole;
  pending.may_be_answer = follows_unknown && frame.direction != Direction::sent &&
                          dialect_.answers_with_copy(frame.bytes);
  pending.copies = pending.queued = 0;
  pending.was_sent = frame.direction == Direction::sent;
  line_echoes_ = line_echoes_ && pending.was_echoed;
  pending.was_echoed = false;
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
  slave.request_bytes += std::ssize(frame.bytes);
  pending.slave = &slave;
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
    assign(anchor_, request.bytes);
    anchor_time_ = request.start;
    requests_since_anchor_ = 0;
  }
}

void ExchangeTracker::time_answer(const Frame& frame, const Pending& pending) {
  if (!source_.can_time_frames() || frame.is_late || pending.is_late) {
    return;
  }
  const Duration wait = std::max(frame.start - pending.end, 0ns);
  pending.slave->wait.add(wait);
  const auto planned = pending.unit ? slow_limits_.find(*pending.unit) : slow_limits_.end();
  if (wait > (planned != slow_limits_.end() ? planned->second : usual_slow_limit) &&
      source_.knows_send_times()) {
    pending.slave->slow.add(frame.number, pending.start, frame.end);
  }
}

void ExchangeTracker::observe_answer(const Frame& frame, Pending& pending) {
  const bool is_awaited = pending.slave != nullptr && frame.part != Part::unasked &&
                          (pending.unit == frame.unit || !pending.unit);
  Slave& slave = is_awaited ? *pending.slave : slave_at(frame.unit);
  if (is_awaited) {
    time_answer(frame, pending);
    pending.slave = pending.queued-- > 0 ? pending.slave : nullptr;
    for (; pending.copies > 0; --pending.copies) {
      log_.note({.sign = Sign::copied,
                 .suspects = only(master_) | only(slave.sender),
                 .frame = pending.number + pending.copies,
                 .may_be_retry = true});
    }
  } else if (pending.given_up == &slave && frame.part != Part::unasked) {
    const std::optional<Symptom> silence = log_.take_back_silence(slave.sender);
    // If both requests went to this slave, its first answer has closed the silence.
    const bool was_hurried = silence ? silence->is_hurried : pending.cuts_in;
    log_.note(symptom_at(was_hurried ? Sign::cut_in : Sign::late, only(slave.sender), frame));
    pending.given_up = nullptr;
  }
  log_.note_whole(slave.sender, frame);
  last_sender_ = slave.sender;
  ++state_.answers;
  slave.first_heard = slave.last_number == 0 ? frame.start : slave.first_heard;
  slave.last_heard = frame.end;
  slave.last_number = frame.number;
  ++slave.frames;
  slave.answer_bytes += std::ssize(frame.bytes);
  if (std::exchange(slave.silent_run, 0) >= misses_to_lose && !slave.dropouts.empty() &&
      !slave.dropouts.back().end) {
    slave.dropouts.back().end = frame.start;
  }
  if (frame.kind == FrameKind::error) {
    Refusal refusal = dialect_.refusal(frame.bytes);
    Refusals& alike = slave.refusals[refusal.code];
    if (alike.evidence.count == 0) {
      alike = {std::move(refusal.text), {frame.request.begin(), frame.request.end()}};
    }
    alike.evidence.add(frame);
    alike.of_damaged_requests += pending.follows_damaged_request ? 1 : 0;
  } else if (is_awaited && !frame.request.empty() &&
             (frame.part == Part::whole || frame.part == Part::last)) {
    keep_exchange(frame, slave);
  }
}

void ExchangeTracker::add_to(Traffic& traffic) const {
  traffic.basis = "the protocol's own framing";
  traffic.cycle = state_.cycle;
  traffic.cycle_trend = state_.cycle_trend;
  for (const auto& [unit, slave] : state_.slaves) {
    StationReport& station =
        traffic.stations.emplace_back(report_on(slave, state_, network_, source_));
    for (const auto& [stream, pending] : pending_) {
      const int overdue =
          pending.slave == &slave ? overdue_requests(pending, time_zero + traffic.duration) : 0;
      if (overdue > 0) {
        *station.requests += pending.copies;
        *station.unanswered += overdue;
        station.assured = slave.frames > 0 && slave.silent_run + overdue < misses_to_lose;
      }
    }
  }
}

}  // namespace mewlink::analyzer
