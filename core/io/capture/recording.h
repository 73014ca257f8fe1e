// A recording that may lie in several files, or a part of one.
#pragma once

#include <variant>

#include "core/io/capture/capture_file.h"

namespace mewlink {

struct TimeOfDay {
  Duration since_midnight{};
  std::optional<Duration> utc_offset;  ///< Empty for this computer's zone.
};

/// An offset, a clock time, or one whose day has to be found.
using Moment = std::variant<Instant, WallTime, TimeOfDay>;

/// Reads "90s", "14:32", "14:32:05.5" or "2026-12-21 14:32", also as ISO 8601 with a zone.
std::optional<Moment> parse_moment(std::string_view text);

struct Period {
  std::optional<Moment> from;
  std::optional<Moment> until;
};

/// Opens captures, and those in folders, as one recording in time order. Of a `period`, the times
/// stay those of the whole.
std::unique_ptr<Source> open_recording(std::span<const std::string> paths,
                                       const CaptureOptions& options, const Period& period = {});

}  // namespace mewlink
