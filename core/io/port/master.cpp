#include "core/io/port/master.h"

#include <algorithm>

#include "core/protocols/catalog/catalog.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr Duration longest_read = 50ms;
// If what looks like an answer was an echo, the real one follows within about this time.
constexpr Duration wait_after_copy = 100ms;
// A line that never falls quiet must not hold a request for ever.
constexpr std::size_t most_bytes_unanswered = 16384;

}  // namespace

Master::Master(std::unique_ptr<Port> port, const Settings& settings)
    : port_(std::move(port)), settings_(settings), dialect_(make_dialect(settings.variant)) {}

Reception Master::receive(Duration timeout) {
  Reception heard = port_->read(timeout);
  if (heard.closed) {
    fail("the other side closed the connection.");
  }
  if (stops_at_interrupt_ && interrupted()) {
    fail("cancelled.");
  }
  if (!heard.bytes.empty()) {
    listener_({clock_.now(), heard.bytes});
  }
  return heard;
}

Answer Master::ask(const Message& request, int retries) {
  Answer answer = ask_once(request);
  bool is_owed_more = false;
  for (; retries > 0 &&
         (answer.result == Answer::Result::none || answer.result == Answer::Result::damaged);
       --retries) {
    is_owed_more = true;
    answer = ask_once(request);
  }
  // That may have been an earlier try's answer. This one's must not pass for the next request's.
  if (is_owed_more && answer.result != Answer::Result::none) {
    for (std::size_t dropped = 0, size = 1; size > 0 && dropped < most_bytes_unanswered;
         dropped += size) {
      size = receive(settings_.timeout).bytes.size();
    }
  }
  return answer;
}

Answer Master::ask_once(const Message& request) {
  clock_.sleep_until(quiet_until_);
  receive(0s);  // A late answer to the request before is not this one's.
  Conversation conversation(*dialect_, request, settings_.line);
  const Duration usual_scan = 10ms;
  const Pauses pauses = dialect_->pauses(request.front(), usual_scan, settings_.line);
  const bool may_be_echo = !settings_.has_echo && dialect_->answers_with_copy(request.front());
  while (!conversation.is_over()) {
    const Bytes frame = conversation.speak();
    listener_({.time = clock_.now(), .bytes = frame, .direction = Direction::sent});
    port_->write(frame, std::nullopt);
    echo_.expect(may_be_echo ? ByteView() : frame);
    listen(conversation, settings_.line.send_time(frame.size()) + settings_.variant.message_wait +
                             settings_.timeout);
    if (!conversation.has_something_to_say()) {
      break;
    }
    clock_.sleep_until(clock_.now() + pauses.after_answer);
  }
  Answer answer = conversation.answer();
  if (may_be_echo && answer.bytes == request.front()) {
    Conversation second(*dialect_, request, settings_.line);
    second.speak();
    second.hear(ByteView(heard_).subspan(std::min(answer.bytes.size(), heard_.size())));
    listen(second, wait_after_copy);
    answer = second.answer().bytes.empty() ? answer : second.answer();
  }
  const bool was_broadcast = answer.result == Answer::Result::not_expected;
  quiet_until_ =
      clock_.now() +
      (was_broadcast ? settings_.line.send_time(request.back().size()) + pauses.before_answer
                     : pauses.after_answer) +
      pauses.before_next;
  return answer;
}

void Master::listen(Conversation& conversation, Duration patience) {
  const bool ends_by_time =
      settings_.variant.protocol == Protocol::generic && settings_.variant.framing.ending().empty();
  heard_.clear();
  for (Instant deadline = clock_.now() + patience;
       !conversation.is_over() && !conversation.has_something_to_say();) {
    const Reception heard = receive(std::min(deadline - clock_.now(), longest_read));
    if (!heard.bytes.empty()) {
      const bool damaged =
          std::ranges::count(heard.marks, ErrorMark::none) != std::ssize(heard.marks);
      conversation.hear(echo_.pass(heard.bytes),
                        damaged ? ErrorMark::parity_error : ErrorMark::none);
      append(heard_, heard.bytes);
      deadline = std::max(deadline, clock_.now() + settings_.timeout);
    }
    const bool gives_up = clock_.now() >= deadline || heard_.size() > most_bytes_unanswered;
    if (gives_up || (ends_by_time && heard.bytes.empty())) {
      conversation.hear(echo_.release());
      conversation.settle();
    }
    if (gives_up) {
      return;
    }
  }
}

}  // namespace mewlink
