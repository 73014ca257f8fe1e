#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

namespace mewlink {

/// Text that is written for every frame of a capture. Parsing a format each time would take longer
/// than the whole analysis.
class TextBuffer {
 public:
  std::string_view view() const { return {storage_.data(), size_}; }
  void clear() { size_ = 0; }

  TextBuffer& add(std::string_view text) {
    text.copy(grow(text.size()), text.size());
    return *this;
  }

  /// Filled with spaces on the right.
  TextBuffer& add(std::string_view text, std::size_t width) {
    char* first = grow(std::max(width, text.size()));
    std::fill(std::copy(text.begin(), text.end(), first), storage_.data() + size_, ' ');
    return *this;
  }

  /// Filled on the left.
  template <unsigned Radix = 10>
  TextBuffer& add_number(std::uint64_t value, std::size_t width = 1, char fill = ' ') {
    std::size_t digits = 1;
    for (std::uint64_t limit = Radix; digits < 16 && value >= limit; limit *= Radix) {
      ++digits;
    }
    char* first = grow(std::max(width, digits));
    char* at = storage_.data() + size_;
    for (; digits > 0; --digits, value /= Radix) {
      *--at = "0123456789ABCDEF"[value % Radix];
    }
    while (at != first) {
      *--at = fill;
    }
    return *this;
  }

 private:
  char* grow(std::size_t count) {
    size_ += count;
    if (size_ > storage_.size()) {
      enlarge();
    }
    return storage_.data() + size_ - count;
  }

  [[gnu::cold, gnu::noinline]] void enlarge() { storage_.resize(2 * size_); }

  std::vector<char> storage_;
  std::size_t size_ = 0;
};

}  // namespace mewlink
