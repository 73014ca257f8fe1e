#pragma once

#include "core/io/port/port.h"

namespace mewlink {

/// Undoes the terminal driver's PARMRK escapes: FF FF is the byte FF, and FF 00 X is the byte X
/// received with an error. FF 00 00 may also be a break. An escape may be split between reads.
class ErrorMarkDecoder {
 public:
  /// The escapes do not say which error it was, so the caller gives the mark for each case.
  void decode(ByteView escaped, ErrorMark error, ErrorMark zero_error, Reception& out);

 private:
  int escape_length_ = 0;
};

}  // namespace mewlink
