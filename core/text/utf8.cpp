#include "core/text/utf8.h"

#include <fmt/core.h>
#include <utf8proc.h>

namespace mewlink {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

/// Calls `visit` with each character and its bytes.
template <typename Visit>
void for_each_character(std::string_view text, Visit visit) {
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    visit(point, text.substr(0, point.length));
    text.remove_prefix(point.length);
  }
}

}  // namespace

CodePoint first_code_point(std::string_view text) {
  utf8proc_int32_t value = 0;
  const utf8proc_ssize_t length = utf8proc_iterate(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &value);
  if (length <= 0) {
    return {.value = replacement_character, .is_valid = false};
  }
  return {static_cast<char32_t>(value), static_cast<std::size_t>(length)};
}

std::size_t utf8_length(std::string_view text) {
  const CodePoint point = first_code_point(text);
  return point.is_valid ? point.length : 0;
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for_each_character(text, [&width](const CodePoint& point, std::string_view /*bytes*/) {
    width += utf8proc_charwidth(static_cast<utf8proc_int32_t>(point.value));
  });
  return width;
}

std::string narrowed(std::string_view text) {
  std::string narrow;
  for_each_character(text, [&narrow](const CodePoint& point, std::string_view bytes) {
    if (point.value >= U'！' && point.value <= U'｝') {
      narrow += static_cast<char>(point.value - U'！' + '!');
    } else {
      narrow += bytes;
    }
  });
  return narrow;
}

std::string printable(std::string_view text) {
  std::string safe;
  for_each_character(text, [&safe](const CodePoint& point, std::string_view bytes) {
    if (point.is_valid &&
        utf8proc_category(static_cast<utf8proc_int32_t>(point.value)) != UTF8PROC_CATEGORY_CC) {
      safe += bytes;
      return;
    }
    for (const char byte : bytes) {
      safe += fmt::format("\\x{:02X}", static_cast<unsigned char>(byte));
    }
  });
  return safe;
}

}  // namespace mewlink
