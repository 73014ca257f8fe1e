// Bytes that a log writes as numbers, and the time stamps that must not pass for them.
#pragma once

#include "core/io/capture/log/run.h"
#include "core/line/time_stamp.h"

namespace mewlink::logs {

struct PlacedStamp {
  TimeStamp stamp;
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Numbers {
  std::vector<Run> runs;             ///< In the order of the line.
  std::optional<PlacedStamp> stamp;  ///< A run such as 09:03:04 may be in the same place.
};

/// `taken` are the line's other runs.
Numbers numbers_in(std::string_view line, std::span<const Run> taken);

}  // namespace mewlink::logs
