#include "core/protocols/w0/delimiters.h"

#include <algorithm>

#include "core/link/frame_sizes.h"

namespace mewlink::w0 {

bool Delimiters::at_boundary(const Window& window) const {
  const ByteView before = window.junk_before;
  if (before.empty() || (window.after_gap && window.exact_gaps) || window.bytes.front() == start) {
    return true;
  }
  // Stray bytes from an idle line may stand between the last frame and this one.
  constexpr std::size_t most_strays = 4;
  for (std::size_t strays = 0; strays <= most_strays; ++strays) {
    const std::size_t size = before.size() - strays;
    if (size == 0 || (size > after_end && before[size - 1 - after_end] == end)) {
      return true;
    }
    if (is_hex_digit(before[size - 1])) {
      break;
    }
  }
  return false;
}

std::size_t Delimiters::next_in(ByteView bytes, std::size_t from) const {
  std::string_view before = as_text(bytes);
  if (end) {
    before = before.substr(0, before.find(static_cast<char>(*end), from));
  }
  return start ? std::min(before.size(), before.find(static_cast<char>(*start), from))
               : before.size();
}

std::optional<std::size_t> Delimiters::delimited_size(ByteView bytes) const {
  const ByteView searched = bytes.first(std::min(bytes.size(), longest_frame + 1));
  const std::size_t at = next_in(searched, 1);
  if (at == searched.size()) {
    return std::nullopt;
  }
  return bytes[at] == start ? at : at + 1 + after_end;
}

std::optional<std::size_t> Delimiters::damaged_size(const Window& window) const {
  if (window.after_cut && window.bytes.front() != start) {
    return std::nullopt;
  }
  const std::size_t available = window.bytes.size();
  const std::size_t burst = window.exact_gaps ? std::min(window.until_gap, available) : available;
  const std::size_t delimited = delimited_size(window.bytes).value_or(Window::no_gap);
  if (delimited <= burst && (is_frame_size(delimited) || !is_frame_size(burst))) {
    return delimited;
  }
  if (burst == available && window.cut_off && delimited > available) {
    return std::nullopt;
  }
  return std::min(burst, longest_frame);
}

bool mostly_hex(ByteView bytes) {
  constexpr std::ptrdiff_t delimiters_and_type = 4;
  const std::ptrdiff_t others = count_non_hex(bytes);
  return others <= delimiters_and_type + std::ssize(bytes) / 5;
}

}  // namespace mewlink::w0
