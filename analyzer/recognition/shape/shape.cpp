#include "analyzer/recognition/shape/shape.h"

#include "core/network/frame_sizes.h"

namespace mewlink::analyzer {

FrameKind Shape::kind_of(ByteView frame) const {
  const bool may_be_data = w0::words_in(frame.size()).has_value();
  const bool may_be_table = w0::units_in(frame.size()).has_value();
  if (may_be_data && may_be_table) {
    int votes = 0;
    for (const auto& [column, in_data, in_table] : type_columns) {
      votes += (column.in(frame) == in_table ? 1 : 0) - (column.in(frame) == in_data ? 1 : 0);
    }
    return votes > 0 ? FrameKind::link_table : FrameKind::data;
  }
  if (may_be_data || may_be_table) {
    return may_be_data ? FrameKind::data : FrameKind::link_table;
  }
  if (frame.size() == w0::addition_size) {
    return FrameKind::addition;
  }
  return frame.size() == w0::stop_size ? FrameKind::stop : FrameKind::junk;
}

}  // namespace mewlink::analyzer
