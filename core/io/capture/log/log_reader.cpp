#include "core/io/capture/log/log_reader.h"

#include <algorithm>
#include <deque>

#include "core/io/capture/log/assembler.h"
#include "core/io/capture/log/checked_frames.h"
#include "core/text/csv.h"
#include "core/text/error.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

using logs::LogLine;
using logs::Role;
using logs::Sureness;

constexpr std::size_t most_sample_lines = 20'000;
constexpr std::size_t most_sample_text = std::size_t{4} << 20;

/// A logger, and some text that its lines have. It names the source in a report.
struct Logger {
  std::string_view name;
  std::array<std::string_view, 3> signs;
};

constexpr std::string_view own_table = "mewlink-csv";

constexpr auto loggers = std::to_array<Logger>({
    {own_table, {"n,time_s,direction,hex,"}},
    {"socat", {" from=0 to="}},
    {"port-monitor", {"Written data", "Read data"}},
    {"jpnevulator", {"0: /dev/tty"}},
    {"docklight", {"[TX] - ", "[RX] - "}},
    {"sscom", {"→◇", "←◆"}},
    {"modbus-poll", {"0-Tx:", "Tx:000"}},
    {"libmodbus", {"Waiting for a confirmation"}},
    {"xxd", {"00000000: "}},
    {"hexdump", {"00000000  "}},
    {"hex", {}},
    {"text", {}},
});

std::string_view logger_of(std::string_view line) {
  for (const auto& [name, signs] : loggers) {
    if (std::ranges::any_of(signs, [line](std::string_view sign) {
          return !sign.empty() && line.find(sign) != std::string_view::npos;
        })) {
      return name;
    }
  }
  return {};
}

/// Lines as the scanner takes them.
class Cleaner {
 public:
  /// A log from a mail or a bug report may have a quote mark before every line.
  explicit Cleaner(Head head)
      : is_quoted_(std::ranges::count_if(
                       head, [](std::string_view line) { return line.starts_with('>'); }) *
                           10 >
                       std::ssize(head) * 9 &&
                   std::ranges::none_of(head,
                                        [](std::string_view line) {
                                          return line.starts_with(">>") || line.starts_with(">@");
                                        }) &&
                   head.size() > 1) {}

  /// Valid until the next call.
  std::string_view clean(std::string_view line) {
    line.remove_prefix(is_quoted_ && line.starts_with('>') ? 1 : 0);
    is_own_table_ = is_own_table_ || line.starts_with(loggers[0].signs[0]);
    if (!is_own_table_) {
      return logs::without_colours(line, store_);
    }
    // Our own table shows each frame's bytes again, in its other columns.
    std::vector<std::string> cells = take_csv_record(line, ',');
    cells.resize(std::max<std::size_t>(cells.size(), 4));
    std::string_view clock = cells.back();
    const std::optional<TimeStamp> stamp = take_time_stamp(clock);
    if (!start_ && stamp && stamp->is_of_day) {
      start_ = clock_time_of(*stamp);
    }
    store_ = fmt::format("{} {}: {}", cells[1], cells[2], cells[3]);
    return store_;
  }

  std::optional<WallTime> start() const { return start_; }

 private:
  bool is_quoted_;
  std::string store_;
  bool is_own_table_ = false;
  std::optional<WallTime> start_;
};

struct Sample {
  std::deque<std::string> texts;  // The lines' stamps are views of them.
  std::vector<LogLine> lines;
  logs::LineScanner scanner;
  std::size_t size = 0;
  std::string_view logger;

  void add(std::string_view text) {
    if (!trim(text).empty()) {
      size += text.size();
      lines.push_back(scanner.scan(texts.emplace_back(text)));
    }
  }
  bool is_full() const { return lines.size() >= most_sample_lines || size >= most_sample_text; }
};

/// The runs that are traffic, each with the stamp and the heading that hold for it.
struct Sighting {
  const LogLine* line = nullptr;
  const logs::Run* run = nullptr;
  const LogLine* heading = nullptr;  // The line before, if that has no bytes.

  logs::DirectionHint hint() const {
    return run->hint || heading == nullptr ? run->hint : heading->hint;
  }
  std::string_view port() const {
    return !line->port.empty() || heading == nullptr ? line->port : heading->port;
  }
  const logs::PlacedStamp* stamp() const {
    if (line->stamp && line->stamp->begin != run->begin) {
      return &*line->stamp;
    }
    return heading != nullptr && heading->stamp ? &*heading->stamp : nullptr;
  }
};

std::vector<Sighting> sightings_in(const Sample& sample, const logs::Templates& templates) {
  std::vector<Sighting> sightings;
  const LogLine* heading = nullptr;
  for (const LogLine& line : sample.lines) {
    const std::size_t before = sightings.size();
    for (const logs::Run& run : line.runs) {
      if (templates.judge(run).role == Role::traffic) {
        sightings.push_back({&line, &run, heading});
      }
    }
    heading = sightings.size() == before ? &line : nullptr;
  }
  return sightings;
}

logs::Habits habits_of(std::span<const Sighting> sightings, std::string_view logger) {
  logs::Habits habits{.pads_microseconds = logger == "socat"};
  std::set<Direction> directions;
  std::set<Direction> bracketed;
  std::set<std::string_view> ports;
  std::size_t stamps = 0;
  std::size_t steps_back = 0;
  Duration last{};
  for (const Sighting& sighting : sightings) {
    if (const logs::DirectionHint hint = sighting.hint()) {
      (hint.sureness == Sureness::brackets ? bracketed : directions).insert(hint.direction);
    }
    ports.insert(sighting.port());
    if (const logs::PlacedStamp* placed = sighting.stamp()) {
      const TimeStamp& stamp = placed->stamp;
      steps_back += stamps++ > 0 && stamp.time < last && !stamp.is_of_day ? 1 : 0;
      last = stamp.time;
      habits.has_times_of_day = habits.has_times_of_day || stamp.is_of_day;
      habits.pads_microseconds =
          habits.pads_microseconds && stamp.resolution == 1ns && stamp.time % 1s < 1ms;
    }
  }
  // Fractions that go up and down are delays or readings.
  habits.has_times = stamps > 0 && steps_back * 5 < stamps;
  if (directions.size() > 1 || logger == "socat") {
    habits.least_trusted = Sureness::arrow;
  } else if (bracketed.size() > 1 || logger == "libmodbus") {
    habits.least_trusted = Sureness::brackets;
  }
  habits.has_two_ports = ports.size() - ports.count("") > 1;
  return habits;
}

/// Some libraries log a frame before they add its CRC, which shows by its being answered. A reply
/// that lacks both its bytes may have lost them on the line, unless the requests lack them too.
std::set<Direction> omitted_crcs(const ChunkLog& chunks) {
  struct Counts {
    std::size_t all = 0;
    std::size_t whole = 0;
    std::size_t lacking = 0;

    bool omits() const { return lacking * 5 > all * 4; }
  };
  Counts sent;
  Counts received;
  for (std::size_t i = 0; i < chunks.size(); ++i) {
    Counts& counts = chunks[i].direction == Direction::sent ? sent : received;
    ++counts.all;
    counts.whole += logs::is_checked(chunks[i].bytes) ? 1 : 0;
    counts.lacking += logs::lacks_only_crc(chunks[i].bytes) ? 1 : 0;
  }
  if (!sent.omits() || received.whole + received.lacking == 0) {
    return {};
  }
  return received.omits() ? std::set{Direction::sent, Direction::received}
                          : std::set{Direction::sent};
}

/// Lines of one kind, and the first of them.
struct Tally {
  std::int64_t count = 0;
  std::string first;

  void add(std::int64_t number, std::string_view line) {
    constexpr std::size_t most_shown = 100;
    if (count++ == 0) {
      line = trim(line);
      std::size_t shown = std::min(line.size(), most_shown);
      while (shown < line.size() && shown > 0 && utf8_length(line.substr(shown)) == 0) {
        --shown;
      }
      first = fmt::format("line {}: '{}'", number, printable(line.substr(0, shown)));
    }
  }
};

class LogReader final : public Source {
 public:
  LogReader(TextLines lines, logs::Templates templates, const Sample& sample,
            const CaptureOptions& options, const Cleaner& cleaner)
      : lines_(std::move(lines)),
        cleaner_(cleaner),
        templates_(std::move(templates)),
        info_{.line = with_hints({}, options.line),
              .timestamps = Timestamps::none,
              .resolution = 1s,

              .sees_errors = false} {
    const std::string_view usual_name = templates_.shows_numbers() ? "hex" : "text";
    const std::string_view name = sample.logger.empty() ? usual_name : sample.logger;
    info_.origin = fmt::format("{} log", options.format.empty() ? name : options.format);
    const std::vector<Sighting> sightings = sightings_in(sample, templates_);
    logs::Habits habits = habits_of(sightings, sample.logger);
    logs::Assembler trial(templates_, habits);
    ChunkLog chunks;
    for (const LogLine& line : sample.lines) {
      trial.add(line, chunks);
    }
    trial.finish(chunks);
    info_.start = cleaner.start() ? cleaner.start() : trial.start();
    habits.omitted_crcs = omitted_crcs(chunks);
    omitted_crcs_ = habits.omitted_crcs;
    assembler_.emplace(templates_, habits);
    for (const Sighting& sighting : sightings) {
      if (sighting.stamp() == nullptr || !habits.has_times) {
        continue;
      }
      const TimeStamp stamp = habits.corrected(sighting.stamp()->stamp);

      info_.timestamps = Timestamps::unstated;
      info_.resolution = std::clamp<Duration>(stamp.resolution, 1us, info_.resolution);
    }
    lines_.rewind();
  }

  const SourceInfo& info() const override { return info_; }
  std::optional<double> progress() const override { return lines_.progress(); }

  std::string skipped() const override {
    const Tally& dropped = tallies_[static_cast<std::size_t>(Role::doubtful)];
    if (dropped.count == 0) {
      return {};
    }
    return fmt::format(
        "{} of {} may hold bytes, but {} left out as different from the traffic. The first is {}.",
        counted(dropped.count, "line"), lines_.name(), dropped.count == 1 ? "was" : "were",
        dropped.first);
  }

  std::vector<std::string> account() const override {
    std::vector<std::string> sentences;
    for (const auto& [role, words] : {std::pair(Role::traffic, "Took the bytes of {}, such as {}."),
                                      {Role::copy, "Skipped the repeated bytes of {}, such as {}."},
                                      {Role::none, "Found no bytes in {}, such as {}."}}) {
      if (const Tally& tally = tallies_[static_cast<std::size_t>(role)]; tally.count > 0) {
        sentences.push_back(
            fmt::format(fmt::runtime(words), counted(tally.count, "line"), tally.first));
      }
    }
    if (!omitted_crcs_.empty()) {
      sentences.push_back(
          fmt::format("The log shows {} without a CRC, so the CRC was added and not checked.",
                      omitted_crcs_.size() > 1 ? "all frames" : "what was sent"));
    }
    return sentences;
  }

  std::optional<Chunk> next() override {
    if (next_chunk_ == chunks_.size()) {
      chunks_.clear();
      next_chunk_ = 0;
    }
    for (bool has_more = true; chunks_.empty() && has_more;) {
      const std::optional<std::string_view> text = lines_.next();
      has_more = text.has_value();
      if (!text) {
        assembler_->finish(chunks_);
      } else if (const std::string_view line = cleaner_.clean(*text); !trim(line).empty()) {
        const Role role = assembler_->add(scanner_.scan(line), chunks_);
        tallies_[static_cast<std::size_t>(role)].add(lines_.line_number(), line);
      }
    }
    return chunks_.empty() ? std::nullopt : std::optional(chunks_[next_chunk_++]);
  }

 private:
  TextLines lines_;
  Cleaner cleaner_;
  logs::LineScanner scanner_;
  logs::Templates templates_;
  std::optional<logs::Assembler> assembler_;
  SourceInfo info_;
  ChunkLog chunks_;
  std::size_t next_chunk_ = 0;
  std::set<Direction> omitted_crcs_;
  std::array<Tally, 4> tallies_;  // By role.
};

}  // namespace

std::vector<std::string_view> log_format_names() {
  std::vector<std::string_view> names;
  std::ranges::transform(loggers, std::back_inserter(names), &Logger::name);
  return names;
}

LogSign log_sign_in(Head head) {
  Sample sample;
  Cleaner cleaner(head);
  for (const std::string_view line : head) {
    sample.add(cleaner.clean(line));
  }
  const logs::Templates templates(sample.lines, logs::Insistence::none);
  const std::vector<Sighting> sightings = sightings_in(sample, templates);
  if (std::ranges::any_of(sightings, [](const Sighting& one) {
        return one.hint().sureness > logs::Sureness::arrow;
      })) {
    return LogSign::directions;
  }
  if (sightings.empty()) {
    return LogSign::none;
  }
  return templates.is_proven() || sightings[0].hint() ? LogSign::traffic : LogSign::bytes;
}

std::unique_ptr<Source> open_log(TextLines lines, Head head, const CaptureOptions& options) {
  logs::Insistence insistence =
      options.format == "hex" ? logs::Insistence::numbers : logs::Insistence::none;
  insistence = options.format == "text" ? logs::Insistence::text : insistence;
  Cleaner cleaner(head);
  // The traffic may begin only after a long start-up.
  for (bool has_more = true; has_more;) {
    Sample sample;
    while (has_more && !sample.is_full()) {
      const std::optional<std::string_view> line = lines.next();
      has_more = line.has_value();
      constexpr std::size_t lines_that_name = 100;
      if (sample.logger.empty() && sample.lines.size() < lines_that_name) {
        sample.logger = logger_of(line.value_or(""));
      }
      sample.add(cleaner.clean(line.value_or("")));
    }
    if (logs::Templates templates(sample.lines, insistence); templates.has_traffic()) {
      return std::make_unique<LogReader>(std::move(lines), std::move(templates), sample, options,
                                         cleaner);
    }
  }
  return nullptr;
}

}  // namespace mewlink
