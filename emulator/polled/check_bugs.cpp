#include "emulator/polled/check_bugs.h"

#include <algorithm>

namespace mewlink::emulator {

Bytes with_bug(CheckBug bug, Protocol protocol, Bytes frame) {
  constexpr std::ptrdiff_t check_size = 2;
  // In a text protocol the check code is the last two digits. The FX's ACK and NAK have none.
  const bool is_text = protocol != Protocol::modbus;
  const auto end =
      is_text ? std::find_if(frame.rbegin(), frame.rend(), is_hex_digit).base() : frame.end();
  if (end - frame.begin() < check_size ||
      (is_text && (frame[0] == ascii::ack || frame[0] == ascii::nak))) {
    return frame;
  }
  const auto check = end - check_size;
  if (bug == CheckBug::swapped) {
    std::reverse(check, end);
  } else if (*check == '0') {
    frame.erase(check);
  }
  return frame;
}

}  // namespace mewlink::emulator
