// The time on the wall. Intervals are never measured with it, since it can be set.
#pragma once

#include <vector>

#include "core/line/time.h"

namespace mewlink {

class TextBuffer;

using WallTime = std::chrono::sys_time<Duration>;
/// What a clock shows in this computer's time zone.
using LocalTime = std::chrono::local_time<Duration>;

LocalTime to_local(WallTime time);
/// Of an hour that comes twice, when summer time ends, this is the first.
WallTime from_local(LocalTime time);

/// A computer whose clock was never set counts from 1970.
constexpr bool is_date(WallTime time) {
  constexpr WallTime earliest = std::chrono::sys_days(std::chrono::year(1980) / 1 / 1);
  return time >= earliest;
}

// These are in local time.

/// "2026-12-21T14:32:05.123+01:00".
std::string to_iso(WallTime time);
void append_iso(TextBuffer& text, WallTime time);
/// "2026-12-21 14:32:05.123 +01:00".
std::string to_text(WallTime time);
/// "14:32:05.123".
std::string time_of_day(WallTime time);

/// The clock time of each instant of a recording.
class Calendar {
 public:
  Calendar() = default;
  explicit Calendar(std::optional<WallTime> at_time_zero);

  /// From `time` on, which must not be before the last step.
  void step(Instant time, Duration by);

  /// Empty where the recording has no date.
  std::optional<WallTime> at(Instant time) const {
    if (settings_.empty()) {
      return std::nullopt;
    }
    const WallTime clock =
        (settings_.size() == 1 ? settings_[0].at_time_zero : time_zero_as_of(time)) +
        (time - time_zero);
    return is_date(clock) ? std::optional(clock) : std::nullopt;
  }

  /// "14:32:05.123 (5.012 s)", or with no date "5.012 s".
  std::string text(Instant time) const;
  /// The same, with the day and the zone.
  std::string dated_text(Instant time) const;

 private:
  struct Setting {
    Instant from;
    WallTime at_time_zero;
  };

  WallTime time_zero_as_of(Instant time) const;

  std::vector<Setting> settings_;
};

}  // namespace mewlink
