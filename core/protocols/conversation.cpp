#include "core/protocols/conversation.h"

#include <utility>

namespace mewlink {

Conversation::Conversation(const Dialect& dialect, Message request, const SerialSettings& line)
    : dialect_(dialect),
      request_(std::move(request)),
      to_say_(request_.front()),
      framer_(dialect, {.line = line, .timestamps = Timestamps::read},
              [this](const Frame& frame) { observe(frame); }) {}

Bytes Conversation::speak() {
  Bytes said = std::exchange(to_say_, {});
  if (!said.empty()) {
    framer_.settle();
    framer_.feed({.bytes = said, .direction = Direction::sent});
    framer_.settle();
    if (frames_sent_ < request_.size() && ++frames_sent_ == request_.size() &&
        !dialect_.expects_answer(request_.front())) {
      answer_.result = Answer::Result::not_expected;
      is_answered_ = true;
    }
  }
  return said;
}

void Conversation::hear(ByteView bytes, ErrorMark mark) {
  framer_.feed({.bytes = bytes, .mark = mark});
}

void Conversation::observe(const Frame& frame) {
  if (frame.direction == Direction::sent) {
    unit_ = frame.unit;
    return;
  }
  const bool is_ours = !unit_ || !frame.unit || frame.unit == unit_;
  // A master takes no chance on whose byte an adapter meant to flag.
  const bool is_good = frame.ok() && frame.marks.empty();
  if ((frame.is_bad() || (frame.ok() && !is_good)) && !is_answered_) {
    answer_.result = Answer::Result::damaged;
  }
  // A request that comes in is our own, from an adapter that hears itself.
  if (is_answered_ || !is_good || frame.kind == FrameKind::request || !is_ours ||
      frame.part == Part::unasked) {
    return;
  }
  if (frame.part == Part::prompt) {
    to_say_ = frames_sent_ < request_.size() ? request_[frames_sent_] : Bytes();
    return;
  }
  if (answer_.bytes.empty() && !dialect_.fits(request_.front(), frame.bytes)) {
    return;
  }
  append(answer_.bytes, frame.bytes);
  to_say_ = dialect_.acknowledgement(frame);
  if (frame.part == Part::whole || frame.part == Part::last) {
    is_answered_ = true;
    answer_.dissection = describe(dialect_, frame);
    answer_.result =
        frame.kind == FrameKind::error ? Answer::Result::refused : Answer::Result::good;
    answer_.refusal = frame.kind == FrameKind::error ? dialect_.refusal(frame.bytes) : Refusal{};
  }
}

}  // namespace mewlink
