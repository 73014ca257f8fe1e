#pragma once

// How the bytes near either end of the data frames behave.

#include <map>

#include "analyzer/learn/traffic.h"

namespace mewlink::analyzer {

/// What one byte of one station's frames does over time.
struct ByteHistory {
  Byte first = 0;
  int changes = 0;
  bool steps = false;    ///< It goes up by the same amount in nearly every frame.
  bool carries = false;  ///< It only ever goes up a little, or back to 0.
};

/// Looks at no more than the first `frames_studied`.
ByteHistory history_of(const FrameList& frames, std::size_t offset);
inline constexpr std::size_t frames_studied = 300;

enum class Behaviour { constant, setting, per_station, counting, carry, irregular };

struct Columns {
  std::map<Column, Behaviour> behaviours;
  /// Two hex digits that match a setting in the network file, for every station.
  std::vector<std::pair<w0::Role, ColumnField>> settings;
};

Columns study_columns(const SortedFrames& traffic);

}  // namespace mewlink::analyzer
