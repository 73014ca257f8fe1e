// Undoes one known way of spoiling a frame. If a good frame comes out, its check code vouches for
// the guess: that is how the frame was spoilt, and that is its protocol.
#pragma once

#include "core/protocols/syntax.h"

namespace mewlink::analyzer {

class Mender {
 public:
  /// `request` is the one that awaits its answer, if any. Both must outlive the mender.
  explicit Mender(const Syntax& syntax, ByteView request = {})
      : syntax_(syntax), request_(request) {}

  /// Whether `bytes` are one good frame of a standard form.
  bool is_sound(ByteView bytes) const;

  /// The last byte is missing, or its last bits read as an idle line.
  bool lacks_last_byte(ByteView heard) const;
  bool has_swapped_check(ByteView heard) const;
  bool lacks_leading_zero(ByteView heard) const;

  /// A POSIX port that marks errors doubles each FF, and a program may pass that on.
  bool has_doubled_ff(ByteView heard) const;

  bool can_mend(ByteView heard) const {
    return has_swapped_check(heard) || lacks_leading_zero(heard) || has_doubled_ff(heard) ||
           lacks_last_byte(heard);
  }

 private:
  const Syntax& syntax_;
  ByteView request_;
};

/// Whether `heard` starts with what a receiver makes of a short frame whose signal is upside down.
bool starts_upside_down(ByteView heard, CharacterFormat format, const Syntax& syntax);

}  // namespace mewlink::analyzer
