// The exchange tracker's handling of what lies between whole frames: damage, and answers that did
// not come.

#include <algorithm>
#include <utility>

#include "analyzer/tracking/polled/exchange_tracker.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_exchanges_in_burst = 4;

// A recording that ends sooner after a request may just have missed the answer.
constexpr Duration longest_usual_wait = 2s;

// No master's time-out is shorter than this many of the usual response times.
constexpr double least_patience = 1.5;

// Somebody chose the lines of a log this short, so its edges are no accident.
constexpr std::int64_t most_frames_in_excerpt = 4;

}  // namespace

Expectation ExchangeTracker::answer_to(ByteView request, const Slave& slave) const {
  std::vector<ByteView> answers;  // The latest first.
  for (std::size_t age = 1; age <= slave.recent.size() && answers.size() < 2; ++age) {
    const Exchange& exchange = slave.recent[(slave.exchanges - age) % slave.recent.size()];
    if (std::ranges::equal(exchange.request, request)) {
      answers.emplace_back(exchange.answer);
    }
  }
  Expectation expected;
  const std::size_t size = dialect_.answer_sizes(request).first;
  if (answers.size() == 2 && answers[0].size() == answers[1].size()) {
    expected = Expectation::like(answers[0], answers[1]);
  } else if (!answers.empty() && answers[0].size() == size) {
    append(expected.bytes, answers[0]);
  } else {
    expected.bytes.resize(size);
  }
  expected.steady.resize(expected.bytes.size());
  const Bytes head = dialect_.answer_head(request);
  for (std::size_t at = 0; at < std::min(head.size(), expected.bytes.size()); ++at) {
    expected.bytes[at] = head[at];
    expected.steady[at] = true;
  }
  return expected;
}

ExchangeTracker::Turns ExchangeTracker::turns_before(const Frame* next, const Pending& pending) {
  const auto in = pending.master_sends ? std::optional(Direction::received) : std::nullopt;
  const auto out = pending.master_sends ? std::optional(Direction::sent) : std::nullopt;
  Turns turns;
  using Request = RequestHistory::Request;
  const auto add_request = [&](const Request& request, bool is_due) {
    turns.slots.push_back({only(master_), Expectation::like(request.bytes, {}), is_due, out});
    turns.requests.push_back(request);
    turns.slaves.push_back(nullptr);
  };
  const auto add_answer = [&](const Request& request, Slave& slave, bool is_due) {
    turns.slots.push_back({only(slave.sender),
                           request.is_awaited ? answer_to(request.bytes, slave) : Expectation(),
                           is_due, in});
    turns.requests.push_back(request);
    turns.slaves.push_back(&slave);
  };
  const bool next_answers = next != nullptr && next->kind != FrameKind::request;
  if (pending.slave != nullptr) {
    if (next_answers && next->unit == pending.unit) {
      return turns;
    }
    const Request asked{pending.bytes, pending.unit, pending.is_whole_message};
    add_answer(asked, *pending.slave, true);
    add_request(asked, false);  // A retry.
  }
  const auto requests = history_.likely_next(most_exchanges_in_burst, next);
  for (const Request* request : requests) {
    const bool is_answered = next_answers && request == requests.back();
    add_request(*request, is_answered || (request == requests.front() && requests.size() == 1 &&
                                          next != nullptr));
    if (request->is_awaited && !is_answered) {
      add_answer(*request, slave_at(request->unit), false);
    }
  }
  if (requests.empty() && next_answers) {
    add_request({}, true);
  }
  return turns;
}

void ExchangeTracker::book_burst(Burst& burst, const Frame* next) {
  Pending& pending = pending_on(burst.pieces().front().frame.stream);
  const bool is_log = !source_.can_time_frames() || pending.master_sends;
  const Surroundings around{
      source_, last_end_, next != nullptr ? std::optional(next->start) : std::nullopt,
      shortest_frame, is_log && next == nullptr && whole_frames_ <= most_frames_in_excerpt};
  const Turns turns = turns_before(next, pending);
  for (Placed& placed : place(burst, turns.slots, around)) {
    Symptom& symptom = placed.symptom;
    symptom.follows = last_sender_;
    const bool came_back =
        pending.was_sent && placed.frames.front()->direction == Direction::received;
    if (Slave* slave = placed.slot ? turns.slaves[*placed.slot] : nullptr) {
      symptom.request = turns.requests[*placed.slot].bytes;
      ++slave->frames;
      ++slave->bad_frames;
      ++state_.answers;
      for (Frame* frame : placed.frames) {
        frame->unit = slave->unit;
      }
      pending.slave = slave == pending.slave ? nullptr : pending.slave;
      last_sender_ = slave->sender;
    } else if (came_back || (pending.slave != nullptr && !placed.slot)) {
      symptom.request = pending.bytes;
    }
    if (symptom.sign == Sign::damaged && !came_back &&
        (!placed.slot || turns.slaves[*placed.slot] == nullptr)) {
      book_request(placed,
                   placed.slot ? std::optional(turns.requests[*placed.slot]) : std::nullopt);
    }
    pending.follows_damaged_request = symptom.suspects == only(master_);
    log_.note(std::move(symptom));
  }
  if (burst.is_cut()) {
    pending.slave = nullptr;
  }
}

/// Damage outside a slave's turn is the master's if its place or its bytes say so.
void ExchangeTracker::book_request(Placed& placed, std::optional<RequestHistory::Request> request) {
  if (const RequestHistory::Request* alike = history_.most_like(placed.symptom.heard)) {
    request = *alike;
  }
  if (request || placed.frames.front()->kind == FrameKind::request) {
    placed.symptom.suspects = only(master_);
    last_sender_ = master_;
  }
  if (request && !request->bytes.empty()) {
    placed.symptom.expected = Expectation::like(request->bytes, {});
    history_.add(request->bytes, request->unit, request->is_awaited);
    for (Frame* frame : placed.frames) {
      frame->unit = request->unit;
    }
  }
}

bool ExchangeTracker::is_hurried(const Pending& pending, const Frame& next_request) const {
  if (pending.is_late || next_request.is_late) {
    return false;
  }
  Summary waits = pending.slave->wait;
  for (const auto& [unit, slave] : state_.slaves) {
    if (pending.slave->wait.count == 0) {
      waits.add(slave.wait);
    }
  }
  const bool is_serial = source_.byte_time != 0ns;
  return is_serial && waits.count > 0 &&
         next_request.start - pending.end <
             scaled(*waits.mean(), least_patience) + source_.resolution;
}

void ExchangeTracker::miss(Pending& pending, const Frame& next_request) {
  const bool was_hurried = is_hurried(pending, next_request);
  Slave& slave = *std::exchange(pending.slave, nullptr);
  if (pending.may_be_answer) {
    return;
  }
  for (int copy = 0; copy <= pending.copies; ++copy) {
    log_.note_silent(slave.sender,
                     {pending.number + copy, pending.start, pending.end, round_, was_hurried});
    ++slave.unanswered;
    if (++slave.silent_run == misses_to_lose && slave.last_number != 0) {
      begin_dropout(slave.dropouts, slave.last_heard);
      ++slave.dropout_count;
    }
  }
  slave.requests += pending.copies;
}

/// How many copies of a pending request count as unanswered, if the recording ends now. The last
/// may just have lost its answer to the end, unless it is all that the recording holds.
int ExchangeTracker::overdue_requests(const Pending& pending, Instant now) const {
  if (pending.slave == nullptr) {
    return 0;
  }
  const bool is_alone =
      state_.answers == 0 && state_.slaves.size() == 1 && pending.slave->requests == 1;
  if (is_alone || (now - pending.end > longest_usual_wait && !pending.may_be_answer)) {
    return pending.copies + 1;
  }
  return pending.copies > 1 ? pending.copies : 0;
}

void ExchangeTracker::note_overdue(Instant now, SymptomLog& log) const {
  for (const auto& [stream, pending] : pending_) {
    for (int copy = 0; copy < overdue_requests(pending, now); ++copy) {
      log.note_silent(pending.slave->sender,
                      {pending.number + copy, pending.start, pending.end, round_});
    }
  }
}

}  // namespace mewlink::analyzer
