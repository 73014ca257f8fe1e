#include <algorithm>
#include <utility>

#include "core/io/capture/text_captures.h"
#include "core/protocols/digits.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr std::size_t dump_batch = std::size_t{1} << 16;
constexpr std::size_t longest_repeat = std::size_t{64} << 20;

/// Puts the lines of a log together into chunks.
class LogAssembler {
 public:
  struct Quirks {
    bool has_two_ports = false;
    bool pads_microseconds = false;  ///< socat 1.7.4 writes them in nine digits.
  };

  LogAssembler(const LogFormat& format, Quirks quirks) : format_(format), quirks_(quirks) {}

  /// Returns false if the line does not fit.
  bool add(const LogLine& line, ChunkLog& out) {
    const bool is_heading = line.stamp || line.direction;
    if ((format_.has_headings && !is_heading && !has_heading_) ||
        (!line.offset.empty() && !follows_on(line))) {
      return line.bytes.empty() && line.offset.empty();
    }
    repeats_ = line.repeats;
    if (line.has_start || line.direction.value_or(direction_) != direction_) {
      end_frame();
    }
    if (is_heading || (!line.is_dump && !line.bytes.empty()) || held_.size() > dump_batch) {
      hand_on(out);
    }
    if (line.stamp) {
      time_ = std::max(time_, time_zero + clock_.since_first(corrected(*line.stamp)));
    }
    first_port_ = first_port_.empty() ? line.port : first_port_;
    if (is_heading) {
      const bool is_first_port = quirks_.has_two_ports && line.port == first_port_;
      direction_ = line.direction.value_or(is_first_port ? Direction::sent : Direction::received);
    }
    has_heading_ = has_heading_ || is_heading;
    append(held_, line.bytes);
    lacks_end_ = (lacks_end_ || line.has_start) && (line.bytes.empty() || line.bytes.back() >= ' ');
    offset_ += line.bytes.size();
    last_line_ = line.bytes.empty() ? last_line_ : line.bytes;
    return true;
  }

  void finish(ChunkLog& out) {
    end_frame();
    hand_on(out);
  }

  TimeStamp corrected(TimeStamp stamp) const {
    if (quirks_.pads_microseconds) {
      stamp.time += stamp.time % 1s * 999;
      stamp.resolution = 1us;
    }
    return stamp;
  }

 private:
  /// A missing CR is added only now, since a frame may go on in the next line.
  void end_frame() {
    if (std::exchange(lacks_end_, false)) {
      held_.push_back(ascii::cr);
    }
  }

  void hand_on(ChunkLog& out) {
    if (!held_.empty()) {
      out.add({.time = time_, .bytes = held_, .direction = direction_});
    }
    held_.clear();
  }

  /// od counts in octal. A dump of words pads an odd last byte, which its last offset gives away.
  bool follows_on(const LogLine& line) {
    const ByteView digits = as_bytes(line.offset);
    if (!std::exchange(has_offset_, true)) {
      offset_ = *read_digits(digits);
      has_offset_ = offset_ % 16 == 0 && !line.bytes.empty();
      return has_offset_;
    }
    radix_ = offset_ > 8 && read_digits(digits, Radix::octal) == offset_ ? Radix::octal : radix_;
    const std::size_t stated = read_digits(digits, radix_).value_or(0);
    while (repeats_ && !last_line_.empty() && offset_ < stated &&
           stated - offset_ < longest_repeat) {
      append(held_, last_line_);
      offset_ += last_line_.size();
    }
    if (line.bytes.empty() && stated + 1 == offset_ && !held_.empty()) {
      held_.pop_back();
      return true;
    }
    const bool fits =
        stated == offset_ || (stated > offset_ && stated % 16 == 0 && !line.bytes.empty());
    offset_ = fits ? stated : offset_;
    return fits;
  }

  const LogFormat& format_;
  Quirks quirks_;
  LogClock clock_;
  Instant time_;
  Direction direction_ = Direction::received;
  std::string first_port_;
  bool has_heading_ = false;
  Bytes held_;
  Bytes last_line_;
  std::size_t offset_ = 0;
  Radix radix_ = Radix::hex;
  bool has_offset_ = false;
  bool repeats_ = false;
  bool lacks_end_ = false;
};

std::vector<LogLine> lines_read(const LogFormat& format, Head head) {
  std::vector<LogLine> lines;
  LogAssembler assembler(format, {});
  ChunkLog unused;
  for (const std::string_view text : head) {
    if (std::optional<LogLine> line = read_log_line(format, text);
        line && assembler.add(*line, unused)) {
      lines.push_back(std::move(*line));
    }
  }
  return lines;
}

LogAssembler::Quirks quirks_of(const LogFormat& format, std::span<const LogLine> lines) {
  LogAssembler::Quirks quirks{.pads_microseconds = format.name == "socat"};
  std::string_view port;
  for (const LogLine& line : lines) {
    port = port.empty() ? line.port : port;
    quirks.has_two_ports = quirks.has_two_ports || (!line.port.empty() && line.port != port);
    if (line.stamp && (line.stamp->resolution != 1ns || line.stamp->time % 1s >= 1ms)) {
      quirks.pads_microseconds = false;
    }
  }
  return quirks;
}

/// Our own table has the clock in its last column.
std::optional<WallTime> date_in_own_table(Head head) {
  std::string_view cell = head.size() > 1 ? head[1].substr(head[1].rfind(',') + 1) : "";
  const std::optional<TimeStamp> stamp = take_time_stamp(cell);
  return stamp && stamp->is_of_day ? clock_time_of(*stamp) : std::nullopt;
}

class LogReader final : public Source {
 public:
  LogReader(TextLines lines, const LogFormat& format, std::span<const LogLine> head,
            const CaptureOptions& options, std::optional<WallTime> start)
      : lines_(std::move(lines)),
        format_(format),
        assembler_(format, quirks_of(format, head)),
        info_{.origin = fmt::format("{} log", format.name),
              .line = with_hints({}, options.line),
              .timestamps = Timestamps::none,
              .resolution = 1s,
              .start = start,
              .sees_errors = false} {
    for (const LogLine& line : head) {
      if (line.stamp && !info_.has_times() && !start) {
        info_.start = clock_time_of(assembler_.corrected(*line.stamp));
      }
      if (line.stamp) {
        info_.timestamps = Timestamps::unstated;
        info_.resolution = std::clamp<Duration>(assembler_.corrected(*line.stamp).resolution, 1us,
                                                info_.resolution);
      }
    }
  }

  const SourceInfo& info() const override { return info_; }
  std::string skipped() const override { return lines_.skipped(); }
  std::optional<double> progress() const override { return lines_.progress(); }

  std::optional<Chunk> next() override {
    if (next_chunk_ == chunks_.size()) {
      chunks_.clear();
      next_chunk_ = 0;
    }
    for (bool has_more = true; chunks_.empty() && has_more;) {
      const std::optional<std::string_view> text = lines_.next();
      has_more = text.has_value();
      if (!text) {
        assembler_.finish(chunks_);
      } else if (!trim(*text).empty()) {
        const std::optional<LogLine> line = read_log_line(format_, *text);
        if (!line || !assembler_.add(*line, chunks_)) {
          lines_.skip();
        }
      }
    }
    return chunks_.empty() ? std::nullopt : std::optional(chunks_[next_chunk_++]);
  }

 private:
  TextLines lines_;
  const LogFormat& format_;
  LogAssembler assembler_;
  SourceInfo info_;
  ChunkLog chunks_;
  std::size_t next_chunk_ = 0;
};

}  // namespace

const LogFormat* guess_log_format(Head head, std::string_view name) {
  const LogFormat* best = nullptr;
  // A third of the lines will do, since a log may have a long preamble or many remarks.
  std::size_t best_count = name.empty() ? (head.size() - 1) / 3 : 0;
  for (const LogFormat& format : log_formats()) {
    std::vector<LogLine> lines =
        name.empty() || format.name == name ? lines_read(format, head) : std::vector<LogLine>();
    if (std::ranges::none_of(lines, &LogLine::shows_frame)) {
      std::erase_if(lines, [](const LogLine& line) { return line.may_be_numbers; });
    }
    const bool has_bytes =
        std::ranges::any_of(lines, [](const LogLine& line) { return !line.bytes.empty(); });
    if (has_bytes && lines.size() > best_count) {
      best = &format;
      best_count = lines.size();
    }
  }
  return best;
}

std::unique_ptr<Source> open_log(TextLines lines, const LogFormat& format, Head head,
                                 const CaptureOptions& options) {
  return std::make_unique<LogReader>(
      std::move(lines), format, lines_read(format, head), options,
      format.name == "mewlink-csv" ? date_in_own_table(head) : std::nullopt);
}

}  // namespace mewlink
