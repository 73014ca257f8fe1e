#include "emulator/polled/poller.h"

#include "core/network/polled_bus.h"
#include "core/protocols/mewtocol/devices.h"
#include "core/protocols/mewtocol/mewtocol.h"

namespace mewlink::emulator {
namespace {

// Each with the number that it had on earlier models.
constexpr std::array ready_relays = {913 * 16 + 0xC, 904 * 16 + 4};
constexpr std::array failed_relays = {913 * 16 + 0xD, 904 * 16 + 5};
constexpr int end_code_register = 90124;

Duration own_scan(const Network& network) {
  return network.master() != nullptr ? network.master()->scan() : 0s;
}

}  // namespace

Poller::Poller(const Network& network, Plc& plc)
    : network_(network),
      plc_(plc),
      deadline_(network.polls.empty() ? never : time_zero + own_scan(network)) {
  show(true, 0);
}

void Poller::show(bool is_ready, unsigned end_code) {
  for (const int relay : ready_relays) {
    plc_.set(mewtocol::at("R", relay), is_ready ? 1 : 0);
  }
  for (const int relay : is_ready ? std::span<const int>(failed_relays) : std::span<const int>()) {
    plc_.set(mewtocol::at("R", relay), end_code != 0 ? 1 : 0);
  }
  if (end_code != 0) {
    plc_.set(mewtocol::at("DT", end_code_register), end_code);
  }
}

void Poller::begin_poll() {
  const Poll& poll = network_.polls[poll_];
  std::vector<std::uint32_t> values;
  if (!poll.local.empty() && poll.action == Poll::Action::write) {
    const Span local{parse_address(mewtocol::devices, poll.local), poll.count};
    values = plc_.read({&local, 1});
  }
  dialect_ = dialect_for(network_, poll);
  requests_ = requests_of(network_, poll, values);
  values_read_ = 0;
}

Pauses Poller::pauses() const {
  const Station* slave = network_.find(network_.polls[poll_].unit);
  return dialect_->pauses(last_request_, slave != nullptr ? slave->scan() : network_.longest_scan(),
                          network_.line());
}

Duration Poller::answer_time(Duration scan) const {
  return dialect_ ? dialect_->pauses(last_request_, scan, network_.line()).before_answer : scan;
}

Bytes Poller::wake(Instant now) {
  if (!conversation_) {
    if (request_ == 0) {
      begin_poll();
    }
    last_request_ = requests_[request_].front();
    conversation_.emplace(*dialect_, requests_[request_], network_.line());
    show(false, 0);
  }
  Bytes frame = conversation_->speak();
  const Instant sent = now + network_.line().send_time(frame.size());
  deadline_ = sent + network_.timeout();
  if (conversation_->answer().result == Answer::Result::not_expected) {
    finish_request(sent + pauses().before_answer + pauses().after_answer);
  } else if (frame.empty() || conversation_->is_over()) {
    finish_request(sent);
  }
  return frame;
}

void Poller::hear(ByteView bytes, bool damaged, Instant now) {
  if (!conversation_) {
    return;
  }
  conversation_->hear(bytes, damaged ? ErrorMark::parity_error : ErrorMark::none);
  conversation_->settle();
  if (conversation_->has_something_to_say()) {
    deadline_ = now + pauses().after_answer;
  } else if (conversation_->is_over() ||
             conversation_->answer().result == Answer::Result::damaged) {
    finish_request(now + pauses().after_answer);
  }
}

void Poller::finish_request(Instant quiet_from) {
  const Answer& answer = conversation_->answer();
  const Poll& poll = network_.polls[poll_];
  unsigned end_code = answer.refusal.code;
  if (answer.result == Answer::Result::none || answer.result == Answer::Result::damaged) {
    end_code =
        answer.result == Answer::Result::none ? mewtocol::errors::time_out : mewtocol::errors::bcc;
  }
  show(true, end_code);
  if (!poll.local.empty() && poll.action == Poll::Action::read) {
    for (const Value& value : answer.dissection.values) {
      plc_.set(parse_address(mewtocol::devices, poll.local) + values_read_++, value.value);
    }
  }
  const Duration pause = pauses().before_next;
  conversation_.reset();
  if (++request_ == requests_.size() || end_code != 0) {
    request_ = 0;
    poll_ = (poll_ + 1) % network_.polls.size();
  }
  deadline_ = quiet_from + pause + own_scan(network_);
}

}  // namespace mewlink::emulator
