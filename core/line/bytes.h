#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mewlink {

using Byte = std::uint8_t;
using Bytes = std::vector<Byte>;
using ByteView = std::span<const Byte>;

inline ByteView as_bytes(std::string_view text) {
  return {reinterpret_cast<const Byte*>(text.data()), text.size()};
}

inline std::string_view as_text(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline void append(Bytes& to, ByteView bytes) {
  to.insert(to.end(), bytes.begin(), bytes.end());
}

/// Quicker than the vector's own, for the few bytes of a frame. They must not be those of `to`.
inline void assign(Bytes& to, ByteView bytes) {
  constexpr std::size_t step = 8;
  to.resize(bytes.size());
  if (bytes.size() >= step && bytes.size() <= 2 * step) {
    std::memcpy(to.data(), bytes.data(), step);
    std::memcpy(to.data() + bytes.size() - step, bytes.last<step>().data(), step);
  } else if (!bytes.empty()) {
    std::memcpy(to.data(), bytes.data(), bytes.size());
  }
}

inline constexpr std::string_view hex_digits = "0123456789ABCDEF";

/// The value of each byte as a hex digit in either case, or `not_a_digit`.
inline constexpr Byte not_a_digit = 0xFF;
inline constexpr std::array<Byte, 256> digit_values = [] {
  std::array<Byte, 256> values{};
  values.fill(not_a_digit);
  for (Byte value = 0; value < 16; ++value) {
    values[hex_digits[value]] = value;
    values[hex_digits[value] | 0x20] = value;
  }
  return values;
}();

constexpr bool is_hex_digit(Byte byte) {
  return digit_values[byte] != not_a_digit;
}

/// How many hex digits `bytes` starts with.
constexpr std::size_t hex_run(ByteView bytes) {
  std::size_t run = 0;
  for (const Byte byte : bytes) {
    if (!is_hex_digit(byte)) {
      break;
    }
    ++run;
  }
  return run;
}

/// 1 for a byte that is no hex digit. With no table and no branch, a loop takes many at a step.
constexpr Byte non_hex_flag(Byte byte) {
  const Byte digit = static_cast<Byte>(byte - '0');
  const Byte letter = static_cast<Byte>((byte | 0x20) - 'a');
  return static_cast<Byte>((digit > 9 ? 1 : 0) & (letter > 5 ? 1 : 0));
}

/// Of up to 65,535 bytes.
inline int count_non_hex(ByteView bytes) {
  std::uint16_t count = 0;
  for (const Byte byte : bytes) {
    count += non_hex_flag(byte);
  }
  return count;
}

constexpr bool all_hex(ByteView bytes) {
  return hex_run(bytes) == bytes.size();
}

/// How many printable ASCII characters `bytes` starts with.
constexpr std::size_t printable_run(ByteView bytes) {
  std::size_t run = 0;
  while (run < bytes.size() && bytes[run] >= ' ' && bytes[run] <= '~') {
    ++run;
  }
  return run;
}

namespace ascii {
inline constexpr Byte stx = 0x02;
inline constexpr Byte etx = 0x03;
inline constexpr Byte eot = 0x04;
inline constexpr Byte enq = 0x05;
inline constexpr Byte ack = 0x06;
inline constexpr Byte lf = 0x0A;
inline constexpr Byte ff = 0x0C;
inline constexpr Byte cr = 0x0D;
inline constexpr Byte nak = 0x15;
}  // namespace ascii

/// "010300", or "01 03 00" with a space as the separator.
std::string to_hex(ByteView bytes, std::string_view separator = "");

/// Bus data as text that is safe to print: "%01#RT<CR>", with "<9F>" for other bytes.
std::string to_readable(ByteView bytes);

/// Reads "010300", "01 03 00", "0x01, 0x3" or "01-03". Empty unless all of it is such hex.
std::optional<Bytes> parse_hex(std::string_view text);

/// Reads text with control characters written as <STX>, <0D>, [CR], \r or \x02.
Bytes from_readable(std::string_view text);

}  // namespace mewlink
