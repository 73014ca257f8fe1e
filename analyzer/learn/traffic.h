#pragma once

// A capture's good frames, sorted by kind and by sender.

#include <vector>

#include "analyzer/recognition/shape/shape.h"
#include "analyzer/recognition/trial.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

using FrameList = std::vector<ByteView>;

struct StationFrames {
  const Station* station = nullptr;
  FrameList frames;
};

struct SortedFrames {
  Shape shape;
  ColumnField unit_field;
  std::vector<w0::UnitCoding> codings;  ///< All that fit, the likeliest first.
  std::vector<StationFrames> senders;   ///< By rising unit.
  std::array<FrameList, w0::link_frame_kinds.size()> by_kind;
  std::int64_t damaged = 0;

  const FrameList& frames(FrameKind kind) const { return by_kind[static_cast<std::size_t>(kind)]; }
  const FoundCheck& check() const { return *shape.check(FrameKind::data); }
  UnitSet units() const;
};

/// The result refers to the sample's bytes and the network's stations. Throws a UserError unless
/// the capture shows frames, their check, and which unit sent each.
SortedFrames sort_traffic(const Sample& sample, const Network& network);

}  // namespace mewlink::analyzer
