#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>
#include <vector>

namespace mewlink {

/// Text that is written for every frame of a capture. Parsing a format each time would take longer
/// than the whole analysis.
class TextBuffer {
 public:
  TextBuffer() = default;
  TextBuffer(TextBuffer&& other) noexcept { *this = std::move(other); }
  TextBuffer& operator=(TextBuffer&& other) noexcept {
    storage_.swap(other.storage_);
    std::swap(end_, other.end_);
    return *this;
  }

  std::string_view view() const { return {storage_.data(), end_}; }
  void clear() { end_ = storage_.data(); }

  [[gnu::always_inline]] TextBuffer& add(std::string_view text) {
    text.copy(grow(text.size()), text.size());
    return *this;
  }

  /// Filled with spaces on the right.
  [[gnu::always_inline]] TextBuffer& add(std::string_view text, std::size_t width) {
    char* first = grow(std::max(width, text.size()));
    std::fill_n(first, width, ' ');
    text.copy(first, text.size());
    return *this;
  }

  /// Filled on the left, to a width of 1 to 9.
  [[gnu::always_inline]] TextBuffer& add_number(std::uint64_t value, std::size_t width = 1,
                                                char fill = ' ') {
    if (value >= powers_of_ten[width]) {
      return add_wide_number(value);
    }
    char* first = grow(width);
    auto rest = static_cast<std::uint32_t>(value);
    for (std::size_t left = width; left >= 2; left -= 2, rest /= 100) {
      std::memcpy(first + left - 2, digit_pairs[rest % 100].data(), 2);
    }
    if (width % 2 == 1) {
      *first = static_cast<char>('0' + rest);
    }
    for (std::size_t digits = width - 1; fill != '0' && digits > 0 && value < powers_of_ten[digits];
         --digits) {
      *first++ = fill;
    }
    return *this;
  }

  /// Four hex digits.
  [[gnu::always_inline]] TextBuffer& add_word(unsigned word) {
    char* first = grow(4);
    for (int place = 0; place < 4; ++place) {
      first[place] = "0123456789ABCDEF"[word >> (12 - 4 * place) & 0xFU];
    }
    return *this;
  }

 private:
  static constexpr auto powers_of_ten = [] {
    std::array<std::uint64_t, 10> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) {
      powers[i] = powers[i - 1] * 10;
    }
    return powers;
  }();

  static constexpr auto digit_pairs = [] {
    std::array<std::array<char, 2>, 100> pairs{};
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      pairs[i] = {static_cast<char>('0' + i / 10), static_cast<char>('0' + i % 10)};
    }
    return pairs;
  }();

  TextBuffer& add_wide_number(std::uint64_t value) {
    constexpr std::size_t most_digits = 20;
    char* first = grow(most_digits);
    end_ = std::to_chars(first, end_, value).ptr;
    return *this;
  }

  char* grow(std::size_t count) {
    if (count > static_cast<std::size_t>(storage_.data() + storage_.size() - end_)) {
      enlarge(count);
    }
    return std::exchange(end_, end_ + count);
  }

  [[gnu::cold, gnu::noinline]] void enlarge(std::size_t count) {
    const std::size_t size = view().size();
    storage_.resize(2 * (size + count));
    end_ = storage_.data() + size;
  }

  std::vector<char> storage_;
  char* end_ = nullptr;
};

}  // namespace mewlink
