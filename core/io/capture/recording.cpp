#include "core/io/capture/recording.h"

#include <algorithm>
#include <utility>

#include "core/io/capture/joined_files.h"
#include "core/io/disk.h"
#include "core/line/time_stamp.h"
#include "core/text/strings.h"

namespace mewlink {
namespace {

/// The chunks that start within a period, whose ends are offsets or full clock times.
class Excerpt final : public Source {
 public:
  Excerpt(std::unique_ptr<Source> whole, const Period& period)
      : whole_(std::move(whole)),
        info_(whole_->info()),
        until_(period.until),
        at_time_zero_(info_.start.value_or(WallTime())) {
    const Moment from = period.from.value_or(time_zero);
    while ((first_ = read()) && first_->time < instant_of(from)) {
      pass(*first_);
    }
    if (!first_ || is_past(is_in_hole_ ? first_->time : std::max(instant_of(from), time_zero))) {
      refuse(period.from);
    }
    // The clock's steps so far go into its setting at time zero.
    first_->clock_step = 0ns;
    info_.start = info_.start ? std::optional(at_time_zero_) : std::nullopt;
    info_.begin = is_in_hole_ ? first_->time : std::clamp(instant_of(from), reached_, first_->time);
    info_.part.reset();
  }

  const SourceInfo& info() const override { return info_; }
  std::string cut_reason() const override { return has_ended_ ? "" : whole_->cut_reason(); }
  std::string skipped() const override { return whole_->skipped(); }
  std::vector<std::string> account() const override { return whole_->account(); }
  std::optional<double> progress() const override { return whole_->progress(); }

  std::optional<Chunk> next() override {
    if (has_ended_) {
      return std::nullopt;
    }
    std::optional<Chunk> chunk = first_ ? std::exchange(first_, std::nullopt) : read();
    if (chunk && is_past(chunk->time)) {
      has_ended_ = true;
      return Chunk{is_in_hole_ ? reached_ : std::max(instant_of(*until_), reached_)};
    }
    if (chunk) {
      pass(*chunk);
    }
    return chunk;
  }

 private:
  std::optional<Chunk> read() {
    std::optional<Chunk> chunk = whole_->next();
    at_time_zero_ += chunk ? chunk->clock_step : 0ns;
    return chunk;
  }

  void pass(const Chunk& chunk) {
    is_in_hole_ = is_loss(chunk.mark) && chunk.bytes.empty();
    reached_ = chunk.time;
  }

  Instant instant_of(const Moment& moment) const {
    const auto* clock = std::get_if<WallTime>(&moment);
    return clock != nullptr ? time_zero + (*clock - at_time_zero_) : std::get<Instant>(moment);
  }

  bool is_past(Instant time) const { return until_ && time >= instant_of(*until_); }

  [[noreturn]] void refuse(const std::optional<Moment>& from) const {
    if (first_ && from && until_ && instant_of(*until_) <= instant_of(*from)) {
      fail("--until must be later than --from.");
    }
    const std::string start = Calendar(info_.start).dated_text(time_zero);
    const std::string end = Calendar(at_time_zero_).dated_text(reached_);
    if (!first_) {
      fail("--from lies after the recording, which lasts from {} to {}.", start, end);
    }
    fail(
        "nothing was recorded in the period that --from and --until select. The recording starts "
        "at "
        "{}.",
        start);
  }

  std::unique_ptr<Source> whole_;
  SourceInfo info_;
  std::optional<Moment> until_;
  WallTime at_time_zero_;
  std::optional<Chunk> first_;
  Instant reached_;
  bool is_in_hole_ = false;
  bool has_ended_ = false;
};

bool lasts_until(Source& source, WallTime time) {
  Calendar calendar(source.info().start);
  while (const std::optional<Chunk> chunk = source.next()) {
    if (chunk->clock_step != 0ns) {
      calendar.step(chunk->time, chunk->clock_step);
    }
    if (calendar.at(chunk->time) >= time) {
      return true;
    }
  }
  return false;
}

/// The first time from `start` on that the clock shows `time`. If the recording does not last so
/// long, the time before `start` is taken where that is nearer.
WallTime find_day(TimeOfDay time, WallTime start, const std::function<bool(WallTime)>& is_reached) {
  const auto on_day = [&](int days) {
    const Duration shown = time.utc_offset ? start.time_since_epoch() + *time.utc_offset
                                           : to_local(start).time_since_epoch();
    const Duration wanted =
        std::chrono::floor<std::chrono::days>(shown) + days * 24h + time.since_midnight;
    return time.utc_offset ? WallTime(wanted - *time.utc_offset) : from_local(LocalTime(wanted));
  };
  if (const WallTime again = on_day(0) + 1h; !time.utc_offset && on_day(0) + 1min <= start &&
                                             again >= start &&
                                             to_local(again) == to_local(on_day(0))) {
    return again;  // Summer time has ended.
  }
  const int day = on_day(0) < start ? 1 : 0;
  const WallTime before = on_day(day - 1);
  const WallTime after = on_day(day);
  // A time to the minute includes a start within that minute.
  const bool is_after =
      start - before >= 1min && (after - start < start - before || is_reached(after));
  return is_after ? after : before;
}

}  // namespace

std::optional<Moment> parse_moment(std::string_view text) {
  if (const std::optional<Duration> offset = parse_duration(text)) {
    return time_zero + *offset;
  }
  // Fills in what a log's stamp would have: the seconds, or after a date the whole time.
  std::string whole(trim(text));
  const std::size_t colon = whole.find(':');
  if (colon == std::string::npos) {
    whole += " 00:00:00";
  } else if (whole.size() >= colon + 3 && whole.find(':', colon + 1) != colon + 3) {
    whole.insert(colon + 3, ":00");
  }
  if (const std::size_t zone = std::min(whole.find(" +"), whole.find(" -"));
      zone != std::string::npos) {
    whole.erase(zone, 1);
  }
  std::string_view rest = whole;
  const std::optional<TimeStamp> stamp = take_time_stamp(rest);
  if (!stamp || !stamp->is_of_day || !rest.empty()) {
    return std::nullopt;
  }
  if (stamp->date.empty()) {
    return TimeOfDay{stamp->time, stamp->utc_offset};
  }
  const std::optional<WallTime> clock = clock_time_of(*stamp);
  return clock ? std::optional<Moment>(*clock) : std::nullopt;
}

std::unique_ptr<Source> open_recording(std::span<const std::string> paths,
                                       const CaptureOptions& options, const Period& period) {
  std::unique_ptr<Source> whole = join_files(paths, options);
  if (!period.from && !period.until) {
    return whole;
  }
  const SourceInfo info = whole->info();
  if (!info.has_times()) {
    fail("--from and --until need times, and {} has none.", input_name(paths.front()));
  }
  const bool can_reread = paths.front() != "-" && !disk::is_other(paths.front());
  const auto is_reached = [&](WallTime time) {
    return can_reread && lasts_until(*join_files(paths, options, time), time);
  };
  Period found = period;
  std::optional<WallTime> earliest = info.start;
  for (std::optional<Moment>* moment : {&found.from, &found.until}) {
    if (!*moment) {
      continue;
    }
    if (const auto* offset = std::get_if<Instant>(&**moment)) {
      earliest = Calendar(info.start).at(*offset);
      continue;
    }
    if (!earliest || !is_date(*earliest)) {
      fail("{} has no date, so --from and --until need an offset, such as 90s.",
           input_name(paths.front()));
    }
    if (const auto* time = std::get_if<TimeOfDay>(&**moment)) {
      *moment = find_day(*time, *earliest, is_reached);
    }
    earliest = std::get<WallTime>(**moment);
  }
  if (found.from && can_reread && info.start) {
    const auto* offset = std::get_if<Instant>(&*found.from);
    whole = offset != nullptr ? join_files(paths, options, *offset)
                              : join_files(paths, options, std::get<WallTime>(*found.from));
  }
  return std::make_unique<Excerpt>(std::move(whole), found);
}

}  // namespace mewlink
