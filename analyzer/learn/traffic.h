#pragma once

// A capture's good frames, sorted by kind and by sender.

#include <vector>

#include "analyzer/recognition/shape/cut.h"
#include "analyzer/recognition/shape/shape.h"
#include "analyzer/recognition/trial/trial.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

/// A station's data frames. Where its words take several, those that hold the same words.
struct StationFrames {
  const Station* station = nullptr;
  FrameList frames;
  WordRange words;  ///< Counted in the order of sending.
};

struct SortedFrames {
  Shape shape;
  ColumnField unit_field;
  std::vector<w0::UnitCoding> codings;  ///< All that fit, the likeliest first.
  std::vector<StationFrames> senders;   ///< By rising unit.
  std::array<FrameList, w0::link_frame_kinds.size()> by_kind;
  std::vector<FrameList> extras;  ///< Of kinds that the manual does not list, each of one size.
  w0::Habits habits;
  std::size_t cycles = 0;
  std::int64_t good = 0;
  std::int64_t damaged = 0;

  const FrameList& frames(FrameKind kind) const { return by_kind[static_cast<std::size_t>(kind)]; }
  const w0::Delimiters& delimiters() const { return shape.framing.delimiters; }
  const FoundCheck& check() const { return shape.framing.checks.front(); }
  /// The check that holds for these frames. May be null.
  const FoundCheck* check_of(const FrameList& alike) const;
  /// The bytes of a data frame that are not words.
  std::size_t overhead() const { return shape.sizes.formula->overhead; }
  /// In how many cycles one comes of frames that were seen so many times.
  int cycles_apart(std::size_t seen) const {
    return static_cast<int>(
        std::max<std::size_t>((cycles + seen / 2) / std::max<std::size_t>(seen, 1), 1));
  }
  UnitSet units() const;
};

/// The result refers to the sample's bytes and the network's stations. Throws a UserError unless
/// the capture shows frames, their check, and which unit sent each.
SortedFrames sort_traffic(const Sample& sample, const Network& network);

}  // namespace mewlink::analyzer
