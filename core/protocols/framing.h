#pragma once

// General-purpose communication (FP-XH manual, chapter 7): messages with no protocol of their own.

#include "core/line/bytes.h"
#include "core/text/names.h"

namespace mewlink::generic {

/// The choices of system register 413, and LF, which many instruments send.
enum class Terminator { cr, cr_lf, lf, etx, idle };

inline constexpr auto terminators = std::to_array<Named<Terminator>>({
    {Terminator::cr, "cr"},
    {Terminator::cr_lf, "crlf"},
    {Terminator::lf, "lf"},
    {Terminator::etx, "etx"},
    {Terminator::idle, "idle"},
});

struct Framing {
  bool stx = false;
  Terminator terminator = Terminator::idle;

  /// Empty where idle time ends a message.
  ByteView ending() const;
  /// `data` with its start and end codes.
  Bytes seal(ByteView data) const;
  bool operator==(const Framing&) const = default;
};

/// The framing that a sample of traffic seems to have.
Framing guess_framing(ByteView sample);

}  // namespace mewlink::generic
