#include "core/io/capture/pcap/rtac_record.h"

#include <algorithm>
#include <map>

#include "core/text/error.h"
#include "core/text/names.h"
#include "core/text/utf8.h"

namespace mewlink::rtac {
namespace {

constexpr std::string_view signature = "mewlink;";
constexpr int format_version = 1;
constexpr Duration longest_step = std::chrono::years(100);

constexpr auto marked_events = std::to_array<std::pair<ErrorMark, Event>>({
    {ErrorMark::data_lost, Event::data_lost},
    {ErrorMark::framing_error, Event::framing_error},
    {ErrorMark::parity_error, Event::parity_error},
    {ErrorMark::line_break, Event::line_break},
    {ErrorMark::overflow, Event::overflow},
    {ErrorMark::snapped, Event::data_lost},
});

/// The KEY=VALUE items of a status record.
class Items {
 public:
  explicit Items(std::string_view text) {
    for (const std::string_view item : split(text, ';')) {
      const std::vector<std::string_view> sides = split(item, '=');
      values_[sides.front()] = sides.back();
    }
  }

  std::string_view text(std::string_view key) const {
    return values_.contains(key) ? values_.at(key) : "";
  }

  std::optional<bool> flag(std::string_view key) const {
    return values_.contains(key) ? std::optional(text(key) == "true") : std::nullopt;
  }

  std::optional<Duration> time(std::string_view key, Duration least, Duration most) const {
    const std::optional<std::int64_t> count = parse_integer(text(key));
    return count ? std::optional(std::clamp(Duration(*count), least, most)) : std::nullopt;
  }

 private:
  std::map<std::string_view, std::string_view> values_;
};

SourceInfo info_in(const Items& items) {
  SourceInfo info{
      .origin = printable(items.text("source").empty() ? "pcap" : items.text("source")),
      .inverted = items.flag("inverted"),
      .timestamps =
          value_named(timestamp_kinds, items.text("timestamps")).value_or(Timestamps::unstated),
      .resolution = items.time("resolution_ns", 1us, 1min).value_or(1us),
      .stamped_at_end = items.flag("stamped_at_end").value_or(false),
      .byte_time = items.time("byte_ns", 0s, 1s),
      .adapter = printable(items.text("adapter")),
      .sees_errors = items.flag("sees_errors"),
      .knows_baud = items.flag("knows_baud").value_or(true),
      .knows_format = items.flag("knows_format").value_or(true)};
  const std::int64_t baud = parse_integer(items.text("baud")).value_or(0);
  const std::optional<CharacterFormat> format = parse_format(items.text("format"));
  if (format && baud >= lowest_baud && baud <= highest_baud) {
    info.line = {static_cast<int>(baud), *format};
  }
  const std::optional<Duration> run = items.time("run_ns", 0s, longest_step);
  const std::optional<Duration> offset = items.time("offset_ns", 0s, longest_step);
  if (const std::int64_t number = parse_integer(items.text("part")).value_or(0);
      run && offset && number > 0) {
    info.part = {WallTime(*run), number, *offset};
  }
  return info;
}

}  // namespace

Event event_of(const Chunk& chunk) {
  for (const auto& [mark, event] : marked_events) {
    if (mark == chunk.mark) {
      return event;
    }
  }
  if (chunk.bytes.empty()) {
    return Event::status;
  }
  return chunk.direction == Direction::sent ? Event::sent : Event::received;
}

ErrorMark mark_of(Event event) {
  for (const auto& [mark, marked_event] : marked_events) {
    if (marked_event == event) {
      return mark;
    }
  }
  return ErrorMark::none;
}

std::string status_text(const SourceInfo& info) {
  std::string text = fmt::format(
      "{}version={};source={};timestamps={};resolution_ns={}", signature, format_version,
      info.origin, row_of(timestamp_kinds, info.timestamps).name, info.resolution.count());
  if (info.line) {
    text += fmt::format(";baud={};format={}", info.line->baud, to_text(info.line->format));
  }
  if (info.byte_time) {
    text += fmt::format(";byte_ns={}", info.byte_time->count());
  }
  const auto add_flag = [&text](std::string_view key, std::optional<bool> flag,
                                std::optional<bool> usual = std::nullopt) {
    text += flag != usual ? fmt::format(";{}={}", key, *flag) : "";
  };
  add_flag("inverted", info.inverted);
  add_flag("stamped_at_end", info.stamped_at_end, false);
  add_flag("knows_baud", info.knows_baud, true);
  add_flag("knows_format", info.knows_format, true);
  add_flag("sees_errors", info.sees_errors);
  text += info.adapter.empty() ? "" : ";adapter=" + info.adapter;
  if (info.part) {
    text +=
        fmt::format(";run_ns={};part={};offset_ns={}", info.part->run.time_since_epoch().count(),
                    info.part->number, info.part->offset.count());
  }
  return text;
}

std::string status_text(const News& news) {
  return fmt::format("{}version={};clock_step_ns={};hole={}", signature, format_version,
                     news.clock_step.count(), news.is_hole);
}

std::optional<Status> parse_status(std::string_view text, bool is_snapped,
                                   const std::string& name) {
  if (!text.starts_with(signature) && !(is_snapped && signature.starts_with(text))) {
    return std::nullopt;
  }
  const Items items(is_snapped ? text.substr(0, text.rfind(';')) : text);
  if (const std::string_view version = items.text("version");
      parse_integer(version) != format_version && !(is_snapped && version.empty())) {
    fail("{} is in capture format '{}', and this mewlink reads version {}. Use a newer mewlink.",
         name, version, format_version);
  }
  return Status{info_in(items),
                {items.time("clock_step_ns", -longest_step, longest_step).value_or(0ns),
                 items.flag("hole").value_or(false)}};
}

}  // namespace mewlink::rtac
