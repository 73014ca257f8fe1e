#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace mewlink {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;

/// For what is finer than a nanosecond, such as the time between a scope's samples.
using Seconds = std::chrono::duration<double>;

/// Counts from the start of a capture or an emulation. It has no now(): time is always an argument.
struct LineClock {};
using Instant = std::chrono::time_point<LineClock, Duration>;

inline constexpr Instant time_zero{};
inline constexpr Instant never = Instant::max();

constexpr double to_ms(Duration duration) {
  return std::chrono::duration<double, std::milli>(duration).count();
}

constexpr double to_seconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}

constexpr double to_seconds(Instant instant) {
  return to_seconds(instant - time_zero);
}

constexpr Duration from_ms(double milliseconds) {
  return std::chrono::round<Duration>(std::chrono::duration<double, std::milli>(milliseconds));
}

constexpr Duration scaled(Duration duration, double factor) {
  return std::chrono::round<Duration>(duration * factor);
}

constexpr Duration rounded(Seconds time) {
  return std::chrono::round<Duration>(time);
}

/// Reads "50ms", "1.5 s", "2min", "24h" or "250us". A number without a unit is not a duration.
std::optional<Duration> parse_duration(std::string_view text);

/// For sentences: "120 us", "5 ms", "67.7 ms", "6.4 s".
std::string to_text(Duration duration);

/// For sentences: "5.012 s".
std::string to_text(Instant instant);

}  // namespace mewlink
