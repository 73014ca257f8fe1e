#pragma once

#include <string>
#include <string_view>

namespace mewlink {

struct CodePoint {
  char32_t value = 0;
  std::size_t length = 1;  ///< In bytes.
  bool is_valid = true;    ///< If not, this is one byte that starts no character.
};

/// The character that `text` starts with. It must not be empty.
CodePoint first_code_point(std::string_view text);

/// The length of the character that `text` starts with, or 0 if it is malformed.
std::size_t utf8_length(std::string_view text);

/// In a terminal's cells: two for a Japanese or Chinese character, none for a combining accent.
std::size_t display_width(std::string_view text);

/// Japanese and Chinese input methods type "ＷＬ２０" for "WL20".
std::string narrowed(std::string_view text);

/// The text with control characters and broken UTF-8 written as \xNN, so that a name from a file
/// cannot drive a terminal.
std::string printable(std::string_view text);

}  // namespace mewlink
