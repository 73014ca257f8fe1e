// What can be known of a PLC link's frames without their layout.
#pragma once

#include "analyzer/recognition/shape/framing.h"
#include "analyzer/recognition/shape/kinds.h"
#include "analyzer/recognition/shape/sizes.h"
#include "core/protocols/w0/codec.h"

namespace mewlink::analyzer {

struct Shape {
  Framing framing;
  Kinds kinds;

  /// Fields that tell the stations apart, the one most like a unit number first.
  std::vector<ColumnField> sender_fields;

  /// Whether the first of them rises from station to station, so that it shows who is first.
  bool senders_rise = false;

  Sizes sizes;
  std::vector<std::string> differences;  ///< From the manual, in clauses.

  /// Of a data frame. The same for all if there is no sender field.
  SenderKey sender_of(ByteView frame) const {
    return SenderKey{sender_fields.empty() ? 0 : sender_fields.front().value(frame)};
  }

  /// What a frame's kind and size say.
  w0::Message message_of(FrameKind kind, ByteView frame) const;
};

}  // namespace mewlink::analyzer
