#include "core/io/port/error_marks.h"

namespace mewlink {

void ErrorMarkDecoder::decode(ByteView escaped, ErrorMark error, ErrorMark zero_error,
                              Reception& out) {
  constexpr Byte escape = 0xFF;
  for (const Byte byte : escaped) {
    if ((escape_length_ == 0 && byte == escape) || (escape_length_ == 1 && byte == 0)) {
      ++escape_length_;
      continue;
    }
    if (escape_length_ == 1 && byte != escape) {
      out.bytes.push_back(escape);  // It was queued before marking was switched on.
    }
    if (escape_length_ == 2) {
      out.marks.resize(out.bytes.size(), ErrorMark::none);
      out.marks.push_back(byte == 0 ? zero_error : error);
    }
    out.bytes.push_back(byte);
    escape_length_ = 0;
  }
  if (!out.marks.empty()) {
    out.marks.resize(out.bytes.size(), ErrorMark::none);
  }
}

}  // namespace mewlink
