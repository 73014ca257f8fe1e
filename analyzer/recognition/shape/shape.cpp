#include "analyzer/recognition/shape/shape.h"

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {

w0::Message Shape::message_of(FrameKind kind, ByteView frame) const {
  const std::optional<int> items =
      kind == FrameKind::data ? sizes.words_in({1, frame.size()}) : w0::units_in(frame.size());
  return {.kind = kind, .items = items.value_or(0)};
}

}  // namespace mewlink::analyzer
