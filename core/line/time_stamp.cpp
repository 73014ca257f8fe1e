#include "core/line/time_stamp.h"

#include <algorithm>
#include <charconv>

#include "core/text/strings.h"

namespace mewlink {
namespace {

using std::chrono::sys_days;

constexpr std::string_view decimal_digits = "0123456789";

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of(decimal_digits));
  text.remove_prefix(digits.size());
  return digits;
}

bool take_one_of(std::string_view& text, std::string_view characters) {
  const bool found = text.find_first_of(characters) == 0;
  text.remove_prefix(found ? 1 : 0);
  return found;
}

/// Three numbers of up to four digits, with one of `separators` between them.
std::optional<std::array<int, 3>> take_three(std::string_view& text, std::string_view separators) {
  std::string_view rest = text;
  std::array<int, 3> numbers{};
  for (int& number : numbers) {
    const bool is_separated = &number == numbers.data() || take_one_of(rest, separators);
    const std::string_view digits = take_digits(rest);
    if (!is_separated || digits.empty() || digits.size() > 4) {
      return std::nullopt;
    }
    std::from_chars(digits.begin(), digits.end(), number);
  }
  text = rest;
  return numbers;
}

void take_fraction(std::string_view& text, TimeStamp& stamp) {
  stamp.resolution = 1s;
  const bool has_three_digits =
      std::min(text.find_first_not_of(decimal_digits, 1), text.size()) == 4;
  if (text.find_first_of(decimal_digits, 1) != 1 ||
      !take_one_of(text, has_three_digits ? ".,:" : ".,")) {
    return;
  }
  for (const char digit : take_digits(text).substr(0, 9)) {
    stamp.resolution /= 10;
    stamp.time += stamp.resolution * (digit - '0');
  }
}

void take_suffix(std::string_view& text, int hour, TimeStamp& stamp) {
  const std::string half = lower_case(text.substr(0, 3));
  if (half == " am" || half == " pm") {
    stamp.time += 1h * (hour % 12 - hour + (half == " pm" ? 12 : 0));
    text.remove_prefix(3);
  } else if (text.size() >= 6 && text.find_first_of("+-") == 0 && text[3] == ':') {
    const Duration offset = 1h * parse_integer(text.substr(1, 2)).value_or(0) +
                            1min * parse_integer(text.substr(4, 2)).value_or(0);
    stamp.utc_offset = text[0] == '-' ? -offset : offset;
    text.remove_prefix(6);
  } else if (take_one_of(text, "Z")) {
    stamp.utc_offset = 0s;
  }
}

std::optional<TimeStamp> take_time_of_day(std::string_view& text) {
  std::string_view rest = text;
  TimeStamp stamp{.is_of_day = true};
  if (take_three(rest, "./-")) {
    stamp.date = text.substr(0, text.size() - rest.size());
    rest.remove_prefix(std::min(rest.find_first_not_of("T_, "), rest.size()));
  }
  const std::optional<std::array<int, 3>> clock = take_three(rest, ":");
  if (!clock || (*clock)[0] > 23 || (*clock)[1] > 59 || (*clock)[2] > 60) {
    return std::nullopt;
  }
  stamp.time = 1h * (*clock)[0] + 1min * (*clock)[1] + 1s * (*clock)[2];
  take_fraction(rest, stamp);
  if (rest.starts_with(':') && rest.find_first_not_of(": ") == 1) {
    return std::nullopt;  // Bytes in hex, with colons between.
  }
  take_suffix(rest, (*clock)[0], stamp);
  text = rest;
  return stamp;
}

std::optional<TimeStamp> take_seconds(std::string_view& text, bool bare_seconds) {
  constexpr double most_seconds = 4e9;
  double seconds = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), seconds);
  const std::string_view number(text.begin(), end);
  const std::size_t point = number.find('.');
  if (error != std::errc() || !(std::abs(seconds) < most_seconds) ||
      (point == std::string_view::npos && !bare_seconds)) {
    return std::nullopt;
  }
  TimeStamp stamp{.time = scaled(1s, seconds), .resolution = 1s};
  for (std::size_t digit = std::min(point, number.size()) + 1;
       digit < number.size() && stamp.resolution > 1ns; ++digit) {
    stamp.resolution /= 10;
  }
  text.remove_prefix(number.size());
  take_one_of(text, "s");
  return stamp;
}

/// Day and month may be either way round.
std::optional<sys_days> day_of(std::string_view date, bool month_first) {
  std::array<int, 3> numbers = take_three(date, "./-").value_or(std::array<int, 3>{});
  if (numbers[2] > 1900) {
    numbers = {numbers[2], numbers[month_first ? 0 : 1], numbers[month_first ? 1 : 0]};
  }
  const std::chrono::year_month_day day = std::chrono::year(numbers[0]) / numbers[1] / numbers[2];
  return numbers[0] > 1969 && numbers[0] < 2100 && day.ok() ? std::optional(sys_days(day))
                                                            : std::nullopt;
}

/// The shortest step forward that the two dates can mean, or else one day.
Duration days_between(std::string_view earlier, std::string_view later) {
  std::optional<Duration> step;
  for (const bool month_first : {false, true}) {
    const std::optional<sys_days> from = day_of(earlier, month_first);
    const std::optional<sys_days> to = day_of(later, month_first);
    if (from && to && (!step || *step < 0s || (*to > *from && *to - *from < *step))) {
      step = *to - *from;
    }
  }
  return step.value_or(24h);
}

}  // namespace

std::optional<TimeStamp> take_time_stamp(std::string_view& text, bool bare_seconds) {
  std::string_view rest = text;
  const bool is_bracketed = take_one_of(rest, "[(");
  rest.remove_prefix(is_bracketed ? std::min(rest.find_first_not_of(' '), rest.size()) : 0);
  std::optional<TimeStamp> stamp = take_time_of_day(rest);
  stamp = stamp ? stamp : take_seconds(rest, bare_seconds);
  if (!stamp || (is_bracketed && !take_one_of(rest, "])"))) {
    return std::nullopt;
  }
  text = rest;
  return stamp;
}

std::optional<WallTime> clock_time_of(const TimeStamp& stamp) {
  if (!stamp.is_of_day) {
    constexpr Duration earliest_unix_time = 1'000'000'000s;
    return stamp.time > earliest_unix_time ? std::optional(WallTime(stamp.time)) : std::nullopt;
  }
  const std::optional<sys_days> day_first = day_of(stamp.date, false);
  const std::optional<sys_days> month_first = day_of(stamp.date, true);
  const bool has_dots = stamp.date.find('.') != std::string_view::npos;
  std::optional<sys_days> day = day_first ? day_first : month_first;
  if (day_first && month_first && day_first != month_first && !has_dots) {
    day.reset();
  }
  if (!day) {
    return std::nullopt;
  }
  const WallTime shown = *day + stamp.time;
  return stamp.utc_offset ? shown - *stamp.utc_offset
                          : from_local(LocalTime(shown.time_since_epoch()));
}

Duration LogClock::since_first(const TimeStamp& stamp) {
  constexpr Duration longest_log = 24h * 365 * 100;
  if (first_ && stamp.date != date_) {
    day_ += days_between(date_, stamp.date);
  } else if (stamp.is_of_day && stamp.date.empty() && stamp.time < last_time_ - 12h) {
    day_ += 24h;
  }
  day_ = std::clamp(day_, -longest_log / 10, longest_log / 10);
  date_ = stamp.date;
  last_time_ = stamp.time;
  first_ = first_.value_or(stamp.time);
  return day_ + std::clamp(stamp.time - *first_, -longest_log, longest_log);
}

}  // namespace mewlink
