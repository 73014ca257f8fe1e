#include "core/line/clock_time.h"

#include <algorithm>
#include <array>
#include <ctime>
#include <mutex>

#include <fmt/core.h>

#include "core/text/text_buffer.h"

namespace mewlink {
namespace {

namespace chrono = std::chrono;

constexpr std::size_t most_settings = 10'000;

// Where the parts are in to_iso().
constexpr std::size_t time_place = 11;
constexpr std::size_t fraction_place = 20;
constexpr std::size_t zone_place = 23;
constexpr std::size_t iso_size = 29;

chrono::seconds utc_offset(WallTime time) {
  const auto second = chrono::floor<chrono::seconds>(std::max(time, WallTime(24h)));
  const std::time_t count = chrono::system_clock::to_time_t(second);
  static std::mutex mutex;  // For the result, which all threads share.
  const std::scoped_lock lock(mutex);
  const std::tm shown = *std::localtime(&count);
  const chrono::sys_days day =
      chrono::year(shown.tm_year + 1900) / (shown.tm_mon + 1) / shown.tm_mday;
  return day + 1h * shown.tm_hour + 1min * shown.tm_min + 1s * shown.tm_sec - second;
}

std::string iso_of_second(chrono::sys_seconds second) {
  const chrono::seconds offset = utc_offset(second);
  const auto day = chrono::floor<chrono::days>(second + offset);
  const chrono::year_month_day date(day);
  const chrono::seconds time = second + offset - day;
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.000{}{:02}:{:02}", int{date.year()},
                     unsigned{date.month()}, unsigned{date.day()}, time / 1h, time % 1h / 1min,
                     time % 1min / 1s, offset < 0s ? '-' : '+', chrono::abs(offset) / 1h,
                     chrono::abs(offset) % 1h / 1min);
}

}  // namespace

LocalTime to_local(WallTime time) {
  return LocalTime(time.time_since_epoch() + utc_offset(time));
}

WallTime from_local(LocalTime time) {
  const WallTime as_utc(time.time_since_epoch());
  const WallTime by_day_before = as_utc - utc_offset(as_utc - 24h);
  const WallTime by_day_after = as_utc - utc_offset(as_utc + 24h);
  return to_local(by_day_before) != time && to_local(by_day_after) == time ? by_day_after
                                                                           : by_day_before;
}

std::string to_iso(WallTime time) {
  TextBuffer text;
  append_iso(text, time);
  return std::string(text.view());
}

void append_iso(TextBuffer& text, WallTime time) {
  // A list of frames asks for the same second many times, and the zone is slow to look up.
  thread_local chrono::sys_seconds known_second = chrono::sys_seconds::min();
  // No string, since MinGW frees a thread's variables before it runs their destructors.
  thread_local std::array<char, iso_size> known_text{};
  const auto rounded = chrono::round<chrono::milliseconds>(time);
  const auto second = chrono::floor<chrono::seconds>(rounded);
  if (second != known_second) {
    known_second = second;
    iso_of_second(second).copy(known_text.data(), known_text.size());
  }
  const std::string_view known(known_text.data(), known_text.size());
  text.add(known.substr(0, fraction_place))
      .add_number((rounded - second).count(), zone_place - fraction_place, '0')
      .add(known.substr(zone_place));
}

std::string to_text(WallTime time) {
  std::string text = to_iso(time);
  text[time_place - 1] = ' ';
  text.insert(zone_place, 1, ' ');
  return text;
}

std::string time_of_day(WallTime time) {
  return to_iso(time).substr(time_place, zone_place - time_place);
}

Calendar::Calendar(std::optional<WallTime> at_time_zero) {
  if (at_time_zero) {
    settings_.push_back({Instant::min(), *at_time_zero});
  }
}

void Calendar::step(Instant time, Duration by) {
  if (settings_.empty()) {
    return;
  }
  const Setting next{time, settings_.back().at_time_zero + by};
  settings_.resize(std::min(settings_.size(), most_settings));
  settings_.push_back(next);
}

WallTime Calendar::time_zero_as_of(Instant time) const {
  return (std::ranges::upper_bound(settings_, time, {}, &Setting::from) - 1)->at_time_zero;
}

std::string Calendar::text(Instant time) const {
  const std::optional<WallTime> clock = at(time);
  return clock ? fmt::format("{} ({})", time_of_day(*clock), to_text(time)) : to_text(time);
}

std::string Calendar::dated_text(Instant time) const {
  const std::optional<WallTime> clock = at(time);
  return clock ? fmt::format("{} ({})", to_text(*clock), to_text(time)) : to_text(time);
}

}  // namespace mewlink
