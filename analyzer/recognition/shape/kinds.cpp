#include "analyzer/recognition/shape/kinds.h"

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {

Variety Kinds::variety_of(ByteView frame) const {
  for (std::uint32_t place = 1; const auto& [column, byte] : signs) {
    if (!column.fits(frame)) {
      return Variety{static_cast<std::uint32_t>(frame.size())};
    }
    if (column.in(frame) != byte) {
      // A command may differ from a link table only further in.
      const bool is_command = !is_binary && frame.size() < w0::link_table_overhead;
      return Variety{place << 16U |
                     (is_command ? static_cast<std::uint32_t>(frame.size()) << 8U : 0) |
                     column.in(frame)};
    }
    ++place;
  }
  const std::size_t remainder = frame.size() % w0::bytes_per_word;
  const bool is_data =
      frame.size() >= shortest_data && data_remainder.value_or(remainder) == remainder;
  return is_data ? usual_data : Variety{static_cast<std::uint32_t>(frame.size())};
}

FrameKind Kinds::kind_of(ByteView frame) const {
  const Variety variety = variety_of(frame);
  if (variety == usual_data) {
    return FrameKind::data;
  }
  if (const auto known = seen.find(variety); known != seen.end()) {
    return known->second == FrameKind::data && frame.size() < sender_end ? FrameKind::other
                                                                         : known->second;
  }
  if (frame.size() == w0::addition_size || frame.size() == w0::stop_size) {
    return is_binary                           ? FrameKind::other
           : frame.size() == w0::addition_size ? FrameKind::addition
                                               : FrameKind::stop;
  }
  // With nothing but its size to tell it by, a link table changes its variety with its stations.
  const bool tables_go_by_size = data_remainder && !is_binary && w0::units_in(frame.size());
  return tables_go_by_size ? FrameKind::link_table : FrameKind::other;
}

}  // namespace mewlink::analyzer
