// What the stations send to and from bytes, in any layout.
#pragma once

#include "core/line/uart.h"
#include "core/protocols/w0/layout_syntax.h"
#include "emulator/link/link_memory.h"

namespace mewlink::emulator {

/// What a station sent last.
struct Sent {
  LinkFrame frame;  ///< As those take it in who hear it undamaged.
  Bytes bytes;      ///< A layout may make several frames of one turn. They follow without a pause.
  unsigned turns = 0;

  // Of its last data frame.
  PerArea<std::vector<Word>> words;
  LinkSettings settings;
  std::uint64_t edition = 0;
};

class FrameCodec {
 public:
  /// `layout` may lack fields that stations need, such as the target of an addition command.
  explicit FrameCodec(w0::Layout layout) : syntax_(std::move(layout)) {}

  /// Makes `frame` what its sender has `sent`.
  void encode(const LinkFrame& frame, Sent& sent);

  /// What a station makes of the bytes from its UART.
  struct Reading {
    Bytes frames;  ///< The good ones.
    Counter error = Counter::format_errors;
  };

  Reading read(std::span<const UartByte> received) const;

 private:
  void encode_words(const w0::Message& message, std::size_t count, Sent& sent) const;
  void encode_extras(w0::Occasion now, const w0::Message& message, Sent& sent) const;

  w0::LayoutSyntax syntax_;
  std::uint64_t editions_ = 0;
};

}  // namespace mewlink::emulator
