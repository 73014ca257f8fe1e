// What can be known of a PLC link's frames without their layout.
#pragma once

#include "analyzer/recognition/shape/check_finder.h"
#include "analyzer/recognition/shape/column.h"
#include "core/protocols/w0/frame_marks.h"

namespace mewlink::analyzer {

/// A column in which link tables have one byte and data frames another.
struct TypeColumn {
  Column column;
  Byte in_data = 0;
  Byte in_table = 0;
};

struct Shape {
  w0::FrameMarks marks;
  std::vector<TypeColumn> type_columns;
  std::array<std::optional<FoundCheck>, w0::link_frame_kinds.size()> checks;

  /// Fields that tell the stations apart, the one most like a unit number first.
  std::vector<ColumnField> sender_fields;

  /// Whether the first of them rises from station to station, so that it shows who is first.
  bool senders_rise = false;

  /// By its size and, where a link table is as long as a data frame, by its type columns.
  FrameKind kind_of(ByteView frame) const;

  const std::optional<FoundCheck>& check(FrameKind kind) const {
    return checks[static_cast<std::size_t>(kind)];
  }
};

}  // namespace mewlink::analyzer
