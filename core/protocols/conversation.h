#pragma once

// One request and its answer, from the master's side. It does no I/O and keeps no time-out, so the
// real master and the emulated one share it.

#include "core/protocols/dialect.h"
#include "core/protocols/framer.h"

namespace mewlink {

struct Answer {
  enum class Result { none, damaged, refused, good, not_expected };

  Result result = Result::none;
  Bytes bytes;  ///< Of all its frames.
  Dissection dissection;
  Refusal refusal;
};

class Conversation {
 public:
  /// `dialect` must outlive the conversation.
  Conversation(const Dialect& dialect, Message request, const SerialSettings& line);
  Conversation(const Conversation&) = delete;
  Conversation& operator=(const Conversation&) = delete;

  /// The frame to send now, which counts as sent. Empty while there is none.
  Bytes speak();
  bool has_something_to_say() const { return !to_say_.empty(); }
  void hear(ByteView bytes, ErrorMark mark = ErrorMark::none);
  /// The line has fallen quiet, so what has been heard is all there is.
  void settle() { framer_.settle(); }

  bool is_over() const { return is_answered_ && to_say_.empty(); }
  const Answer& answer() const { return answer_; }

 private:
  void observe(const Frame& frame);

  const Dialect& dialect_;
  Message request_;
  std::size_t frames_sent_ = 0;
  Bytes to_say_;
  std::optional<Unit> unit_;
  bool is_answered_ = false;
  Answer answer_;
  Framer framer_;
};

}  // namespace mewlink
