// The sizes of a PLC link's frames in bytes (FP-XH manual, 4.3.1). They are all that Panasonic
// publishes about them.
#pragma once

#include <cstddef>
#include <optional>

#include "core/line/unit.h"
#include "core/link/link_area.h"

namespace mewlink::w0 {

inline constexpr std::size_t data_overhead = 23;
inline constexpr std::size_t bytes_per_word = 4;
inline constexpr std::size_t link_table_overhead = 13;
inline constexpr std::size_t bytes_per_unit = 2;
inline constexpr std::size_t addition_size = 10;
inline constexpr std::size_t stop_size = 7;

inline constexpr int most_words = area_facts.relays.block_words + area_facts.registers.block_words;

constexpr std::size_t data_size(int words) {
  return data_overhead + bytes_per_word * static_cast<std::size_t>(words);
}

constexpr std::size_t link_table_size(int units) {
  return link_table_overhead + bytes_per_unit * static_cast<std::size_t>(units);
}

/// A real link need not keep to the manual. This much of a frame may be other than words.
inline constexpr std::size_t most_overhead = 64;
inline constexpr std::size_t longest_frame = data_size(most_words) - data_overhead + most_overhead;

/// The words in a data frame of this size, if there can be one.
constexpr std::optional<int> words_in(std::size_t size) {
  if (size < data_overhead || size > longest_frame ||
      (size - data_overhead) % bytes_per_word != 0) {
    return std::nullopt;
  }
  return static_cast<int>((size - data_overhead) / bytes_per_word);
}

/// The units in a link table of this size, if there can be one.
constexpr std::optional<int> units_in(std::size_t size) {
  if (size < link_table_size(1) || size > link_table_size(most_link_units) ||
      (size - link_table_overhead) % bytes_per_unit != 0) {
    return std::nullopt;
  }
  return static_cast<int>((size - link_table_overhead) / bytes_per_unit);
}

constexpr bool is_frame_size(std::size_t size) {
  return size == addition_size || size == stop_size || words_in(size) || units_in(size);
}

}  // namespace mewlink::w0
