#pragma once

#include <bit>
#include <compare>
#include <optional>
#include <vector>

#include "core/line/bytes.h"

namespace mewlink::analyzer {

/// The same place in frames of different lengths: counted from the start for a header, and from the
/// end for a trailer.
struct Column {
  std::size_t distance = 0;
  bool from_end = false;

  /// Of the first of `width` bytes. The frame must be long enough.
  std::size_t offset(std::size_t frame_size, std::size_t width = 1) const {
    return from_end ? frame_size - distance - width : distance;
  }

  bool fits(ByteView frame, std::size_t width = 1) const {
    return distance + width <= frame.size();
  }
  Byte in(ByteView frame) const { return frame[offset(frame.size())]; }

  bool operator==(const Column&) const = default;
  bool operator<(const Column& other) const {
    return std::pair(distance, from_end) < std::pair(other.distance, other.from_end);
  }
};

/// One or two neighbouring bytes, or half of one.
struct ColumnField {
  Column column;
  std::size_t width = 1;
  Byte mask = 0xFF;

  bool fits(ByteView frame) const { return column.fits(frame, width); }
  bool covers(Column other) const {
    return other.from_end == column.from_end && other.distance >= column.distance &&
           other.distance < column.distance + width;
  }

  /// The bytes as one number. The frame must be long enough.
  unsigned value(ByteView frame) const {
    const ByteView bytes = in(frame);
    const unsigned last = (bytes.back() & mask) >> std::countr_zero(mask);
    return width == 1 ? last : bytes.front() << 8U | last;
  }

  ByteView in(ByteView frame) const {
    return frame.subspan(column.offset(frame.size(), width), width);
  }
};

/// The columns within `depth` of either end, the outermost first.
inline std::vector<Column> edge_columns(std::size_t depth) {
  std::vector<Column> columns;
  for (std::size_t distance = 0; distance < depth; ++distance) {
    columns.push_back({distance, false});
    columns.push_back({distance, true});
  }
  return columns;
}

/// The byte that nearly all of `frames` have in a column. The rest may be damaged.
inline std::optional<Byte> usual_byte(std::span<const ByteView> frames, Column column) {
  std::array<std::size_t, 256> counts{};
  for (const ByteView frame : frames) {
    if (column.fits(frame) && ++counts[column.in(frame)] * 100 >= frames.size() * 96) {
      return column.in(frame);
    }
  }
  return std::nullopt;
}

}  // namespace mewlink::analyzer
