// Logic recordings that are text: a table of times and levels, and the Value Change Dump.

#include <algorithm>
#include <map>
#include <utility>

#include "core/io/capture/logic/logic_recording.h"
#include "core/io/capture/text/text_captures.h"
#include "core/text/csv.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr std::size_t most_logic_channels = 64;
constexpr int lines_at_once = 4096;

/// What the two have in common: lines that change some levels at some time.
class TextRecording : public LogicRecording {
 public:
  explicit TextRecording(TextLines lines) : lines_(std::move(lines)) {}

  const std::vector<LogicChannel>& channels() const override { return channels_; }
  Duration resolution() const override { return 1us; }
  std::string cut_reason() const override { return lines_.skipped(); }

  void rewind(std::uint64_t mask) override {
    lines_.rewind();
    channels_.clear();
    read_heading();
    if (channels_.empty()) {
      fail("{} holds no logic channel.", lines_.name());
    }
    mask_ = mask;
    told_.reset();
    now_ = {};
    first_.reset();
    ended_ = false;
  }

  std::optional<Instant> read(std::vector<Levels>& changes) override {
    if (ended_) {
      return std::nullopt;
    }
    changes_ = &changes;
    for (int count = 0; count < lines_at_once && !ended_; ++count) {
      const std::optional<std::string_view> line = lines_.next();
      ended_ = !line;
      if (line && !trim(*line).empty() && !read_line(*line)) {
        lines_.skip();
      }
    }
    if (ended_) {
      tell();
    }
    // These files may end with the last change, before its byte is over.
    return now_.time + (ended_ ? 50ms : 0ms);
  }

 protected:
  virtual void read_heading() = 0;
  /// Returns false if it makes no sense.
  virtual bool read_line(std::string_view line) = 0;

  TextLines& lines() { return lines_; }

  /// Returns its bit, unless there are too many.
  std::optional<int> add_channel(std::string_view name) {
    if (channels_.size() == most_logic_channels) {
      return std::nullopt;
    }
    return channels_
        .emplace_back(LogicChannel{std::string(name), static_cast<int>(channels_.size())})
        .bit;
  }

  void move_to(Duration time) {
    if (first_) {
      tell();
    }
    first_ = first_.value_or(time);
    now_.time = std::max(now_.time, time_zero + (time - *first_));
  }

  void set_level(int bit, bool high) {
    now_.bits = (now_.bits & ~(std::uint64_t{1} << bit)) | std::uint64_t{high ? 1U : 0U} << bit;
  }

 private:
  void tell() {
    if (std::exchange(told_, now_.bits & mask_) != (now_.bits & mask_)) {
      changes_->push_back({now_.time, *told_});
    }
  }

  TextLines lines_;
  std::vector<LogicChannel> channels_;
  std::uint64_t mask_ = 0;
  Levels now_;
  std::optional<Duration> first_;
  std::optional<std::uint64_t> told_;
  std::vector<Levels>* changes_ = nullptr;
  bool ended_ = false;
};

bool is_time_heading(std::string_view line) {
  return lower_case(trim(take_csv_record(line, separator_of(line)).front())).starts_with("time");
}

class LevelTable final : public TextRecording {
 public:
  using TextRecording::TextRecording;

 private:
  void read_heading() override {
    clock_ = {};
    std::optional<std::string_view> heading = lines().next();
    while (heading && !is_time_heading(*heading)) {
      heading = lines().next();
    }
    std::string_view rest = heading.value_or("");
    separator_ = separator_of(rest);
    const std::vector<std::string> names = take_csv_record(rest, separator_);
    for (const std::string& name : std::span(names).subspan(1)) {
      if (!trim(name).empty()) {
        add_channel(trim(name));
      }
    }
  }

  bool read_line(std::string_view line) override {
    std::vector<std::string> cells = take_csv_record(line, separator_);
    const std::optional<TimeStamp> stamp = time_in_cell(cells[0]);
    if (!stamp || cells.size() <= channels().size()) {
      return false;
    }
    move_to(clock_.since_first(*stamp));
    for (const LogicChannel& channel : channels()) {
      set_level(channel.bit, trim(cells[channel.bit + 1]) != "0");
    }
    return true;
  }

  char separator_ = ',';
  LogClock clock_;
};

class Vcd final : public TextRecording {
 public:
  using TextRecording::TextRecording;

 private:
  static std::vector<std::string_view> words_of(std::string_view line) {
    std::vector<std::string_view> words;
    while (!(line = trim(line)).empty()) {
      words.push_back(line.substr(0, line.find_first_of(" \t")));
      line.remove_prefix(words.back().size());
    }
    return words;
  }

  void read_heading() override {
    constexpr std::size_t most_words = 64;
    std::vector<std::string> section;
    bits_.clear();
    while (const std::optional<std::string_view> line = lines().next()) {
      for (const std::string_view word : words_of(*line)) {
        if (word == "$enddefinitions") {
          return;
        }
        if (word == "$end") {
          take_section(std::exchange(section, {}));
        } else if (section.size() < most_words && (!section.empty() || word.starts_with('$'))) {
          section.emplace_back(word);
        }
      }
    }
  }

  void take_section(std::span<const std::string> words) {
    constexpr auto units = std::to_array<Named<double>>(
        {{1, "s"}, {1e-3, "ms"}, {1e-6, "us"}, {1e-9, "ns"}, {1e-12, "ps"}, {1e-15, "fs"}});
    if (words.size() > 1 && words[0] == "$timescale") {
      const std::string scale = join(words.subspan(1), "");
      const std::size_t digits = std::min(scale.find_first_not_of("0123456789."), scale.size());
      tick_seconds_ = parse_number(scale.substr(0, digits)).value_or(0) *
                      value_named(units, scale.substr(digits)).value_or(0);
      if (tick_seconds_ <= 0) {
        fail("{}:{}: '{}' is not a time scale.", lines().name(), lines().line_number(), scale);
      }
    } else if (words.size() > 4 && words[0] == "$var" && words[2] == "1" &&
               !bits_.contains(words[3])) {
      if (const std::optional<int> bit = add_channel(join(words.subspan(4), " "))) {
        bits_[words[3]] = *bit;
      }
    }
  }

  /// A line that floats or is unknown counts as idle.
  bool read_line(std::string_view line) override {
    constexpr double most_seconds = 1e9;
    const std::vector<std::string_view> words = words_of(line);
    for (std::size_t i = 0; i < words.size(); ++i) {
      const std::string_view word = words[i];
      in_comment_ = (in_comment_ || word == "$comment") && word != "$end";
      if (in_comment_ || word[0] == '$') {
        continue;
      }
      if (word[0] == '#') {
        const double seconds = parse_number(word.substr(1)).value_or(-1) * tick_seconds_;
        if (seconds < 0 || seconds > most_seconds) {
          return false;
        }
        move_to(scaled(1s, seconds));
        continue;
      }
      const bool is_vector = word.find_first_of("bBrR") == 0 && i + 1 < words.size();
      if (!is_vector && word.find_first_of("01xXzZ") != 0) {
        return false;
      }
      if (const auto bit = bits_.find(is_vector ? words[++i] : word.substr(1));
          bit != bits_.end()) {
        set_level(bit->second, (is_vector ? word.back() : word.front()) != '0');
      }
    }
    return true;
  }

  std::map<std::string, int, std::less<>> bits_;
  double tick_seconds_ = 1e-9;
  bool in_comment_ = false;
};

std::unique_ptr<Source> open_text_recording(std::unique_ptr<LogicRecording> recording,
                                            const std::string& name,
                                            const CaptureOptions& options) {
  recording->rewind(0);
  return open_logic(std::move(recording), name, options);
}

}  // namespace

bool is_level_table(Head head) {
  const auto heading = std::ranges::find_if(head, is_time_heading);
  if (head.end() - heading < 2) {
    return false;
  }
  std::string_view row = *(heading + 1);
  std::vector<std::string> cells = take_csv_record(row, separator_of(*heading));
  const auto is_level = [](const std::string& cell) {
    return trim(cell) == "0" || trim(cell) == "1" || trim(cell).empty();
  };
  return cells.size() > 1 && time_in_cell(cells[0]) &&
         std::all_of(cells.begin() + 1, cells.end(), is_level);
}

std::unique_ptr<Source> open_level_table(TextLines lines, const CaptureOptions& options) {
  const std::string name = lines.name();
  return open_text_recording(std::make_unique<LevelTable>(std::move(lines)), name, options);
}

bool is_vcd(Head head) {
  return std::ranges::any_of(head,
                             [](std::string_view line) { return trim(line).starts_with("$var "); });
}

std::unique_ptr<Source> open_vcd(TextLines lines, const CaptureOptions& options) {
  const std::string name = lines.name();
  return open_text_recording(std::make_unique<Vcd>(std::move(lines)), name, options);
}

}  // namespace mewlink
