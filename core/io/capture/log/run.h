// A stretch of a log's line that may be bytes, and the ways to read it.
#pragma once

#include "core/io/capture/log/directions.h"
#include "core/protocols/digits.h"

namespace mewlink::logs {

enum class Form : std::uint8_t {
  numbers,  ///< 01 03 00, 0x1 0x3 or 010300.
  text,     ///< %01#RT01<CR> or "\x01\x03".
  plain,    ///< Whatever follows a word such as TX. Only the other lines can tell what it is.
};

struct Run {
  std::size_t begin = 0;
  std::size_t end = 0;
  Form form = Form::numbers;
  /// The digits of each number with a space between, or the bytes of a text.
  std::string content;
  std::string style;  ///< The numbers' prefix and separator.

  bool is_evident = false;  ///< It is written as only traffic is, however short.
  bool starts_frame = false;
  std::string_view lacking_end;  ///< What ends such a frame, where the log leaves that out.
  bool has_mirror = false;       ///< A dump's column of characters follows.

  // What stands around it.
  std::string label;      ///< The last words and marks before it, without any numbers.
  std::string next_word;  ///< In lower case.
  DirectionHint hint;
  bool is_under_heading = false;  ///< It is a dump's row, with the label and hint of its heading.
  bool is_tagged = false;         ///< The line has only a direction, a time or the like besides.

  bool overlaps(const Run& other) const { return begin < other.end && other.begin < end; }
};

struct Reading {
  Radix radix = Radix::hex;
  std::size_t skipped_first = 0;  ///< Numbers in front that are an offset, a count or the like.
  std::size_t skipped_last = 0;
  bool swaps_words = false;  ///< hexdump shows 16-bit words, low byte last.
};

/// Empty if the run cannot be read that way.
std::optional<Bytes> bytes_of(const Run& run, const Reading& reading);

/// The numbers of a run, as they are written.
std::vector<std::string_view> numbers_of(const Run& run);

inline constexpr std::size_t npos = std::string_view::npos;

inline bool is_alphanumeric(char one) {
  return (one >= '0' && one <= '9') || ((one | 0x20) >= 'a' && (one | 0x20) <= 'z');
}

}  // namespace mewlink::logs
