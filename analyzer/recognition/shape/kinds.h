// Tells a link's data frames from the rest, and labels the rest as far as the manual's sizes can.
#pragma once

#include <map>

#include "analyzer/recognition/shape/column.h"
#include "core/protocols/frame.h"

namespace mewlink::analyzer {

/// The same for all frames of one kind, including the kinds that the manual does not list.
enum class Variety : std::uint32_t {};

/// A byte that the usual data frames all have.
struct DataSign {
  Column column;
  Byte byte = 0;
};

struct Kinds {
  std::vector<DataSign> signs;
  std::map<Variety, FrameKind> seen;
  std::size_t sender_end = 0;     ///< A shorter frame has no sender field.
  std::size_t shortest_data = 0;  ///< Of the usual variety.
  /// Where the signs cannot tell: what a data frame's size leaves over when divided by a word's.
  std::optional<std::size_t> data_remainder;
  bool is_binary = false;

  /// Which sign is the first that a frame lacks, and what it has there. For a frame with them all,
  /// it is `usual_data` or its size.
  Variety variety_of(ByteView frame) const;
  FrameKind kind_of(ByteView frame) const;

  static constexpr Variety usual_data{};
};

}  // namespace mewlink::analyzer
