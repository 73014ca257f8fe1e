#pragma once

// The times that logs put in front of their lines.

#include <optional>
#include <string>
#include <string_view>

#include "core/line/clock_time.h"

namespace mewlink {

struct TimeStamp {
  std::string_view date;  ///< As written, or empty.
  Duration time{};        ///< Of day, or from some start.
  Duration resolution{};
  bool is_of_day = false;
  std::optional<Duration> utc_offset;
};

/// Empty without a date, and if day and month could be either way round. A stamp that names no
/// zone is in this computer's.
std::optional<WallTime> clock_time_of(const TimeStamp& stamp);

/// Takes "09:15:20.100", "2026-11-03T09:15:20Z", "[03/11/2026 9:15:20 PM]", "-1.5e-3" or the like
/// from the front of `text`. Seconds alone need a point or an exponent, unless `bare_seconds`.
std::optional<TimeStamp> take_time_stamp(std::string_view& text, bool bare_seconds = false);

/// Makes one run of time out of a log's stamps, across midnight too.
class LogClock {
 public:
  /// From the first stamp. It may be negative.
  Duration since_first(const TimeStamp& stamp);

 private:
  std::optional<Duration> first_;
  std::string date_;
  Duration day_{};
  Duration last_time_{};
};

}  // namespace mewlink
