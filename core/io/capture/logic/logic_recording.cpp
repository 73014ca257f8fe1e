#include "core/io/capture/logic/logic_recording.h"

#include <algorithm>
#include <utility>

#include "core/io/capture/logic/logic_channels.h"

namespace mewlink {
namespace {

class LogicSource final : public Source {
 public:
  LogicSource(std::unique_ptr<LogicRecording> recording, const std::string& name,
              const CaptureOptions& options)
      : recording_(std::move(recording)) {
    const std::vector<SerialChannel> chosen = choose_channels(*recording_, name, options);
    info_ = {.origin = "logic recording",
             .line = chosen.front().reading.settings,
             .inverted = chosen.front().reading.inverted,
             .timestamps = Timestamps::wire,
             .resolution = recording_->resolution()};
    std::uint64_t mask = 0;
    std::vector<std::string> names;
    for (const auto& [channel, starts_high, reading] : chosen) {
      const std::uint64_t bit = std::uint64_t{1} << channel.bit;
      lines_.push_back(
          {bit, starts_high, UartReceiver(*info_.line, starts_high != reading.inverted)});
      mask |= bit;
      names.push_back(channel.name);
    }
    info_.channel = join(names, ",");
    for (const auto& [given, what] :
         {std::pair(!options.channels.empty(), "channel"),
          std::pair(options.line.baud.has_value(), "baud rate"),
          std::pair(options.line.format.has_value(), "format"), std::pair(false, "polarity")}) {
      if (!given) {
        info_.detected.emplace_back(what);
      }
    }
    if (recording_->may_be_silent() && !options.line.baud) {
      info_.line.reset();
      info_.detected.clear();
    }
    recording_->rewind(mask);
    recording_->describe(info_);
  }

  const SourceInfo& info() const override { return info_; }
  std::string cut_reason() const override { return recording_->cut_reason(); }
  std::string skipped() const override { return recording_->skipped(); }
  std::optional<double> progress() const override { return recording_->progress(); }

  std::optional<Chunk> next() override {
    while (next_chunk_ == chunks_.size() && !ended_) {
      receive_more();
      if (const Voltages* voltages = recording_->voltages_before(last_time_)) {
        return Chunk{.time = last_time_, .voltages = voltages};
      }
    }
    if (next_chunk_ == chunks_.size()) {
      return std::exchange(told_end_, true) ? std::nullopt : std::optional(Chunk{known_until_});
    }
    last_time_ = chunks_[next_chunk_].time;
    return chunks_[next_chunk_++];
  }

 private:
  struct Line {
    std::uint64_t bit;
    bool high;
    UartReceiver receiver;
    std::vector<UartByte> received;
  };

  void receive_more() {
    changes_.clear();
    const std::optional<Instant> known = recording_->read(changes_);
    ended_ = !known;
    known_until_ = known.value_or(known_until_);
    for (Line& line : lines_) {
      line.received.clear();
      for (const Levels& levels : changes_) {
        if (((levels.bits & line.bit) != 0) != line.high) {
          line.high = !line.high;
          line.receiver.add_edge(levels.time);
        }
      }
      // A recording may stop within the last stop bit.
      const Instant until =
          known_until_ + (ended_ ? info_.line.value_or(SerialSettings{}).bit_time() : 0ns);
      while (const std::optional<UartByte> byte = line.receiver.next(until)) {
        line.received.push_back(*byte);
      }
    }
    merge_lines();
  }

  /// Of several lines, the one that speaks first counts as the master's.
  void merge_lines() {
    chunks_.clear();
    next_chunk_ = 0;
    std::vector<std::span<const UartByte>> rests;
    rests.reserve(lines_.size());
    for (const Line& line : lines_) {
      rests.emplace_back(line.received);
    }
    const auto first_time = [](std::span<const UartByte> rest) {
      return rest.empty() ? never : rest.front().time;
    };
    for (;;) {
      const auto earliest = std::ranges::min_element(rests, {}, first_time);
      const std::span<const UartByte> bytes = std::exchange(*earliest, {});
      if (bytes.empty()) {
        return;
      }
      const Instant other = first_time(std::ranges::min(rests, {}, first_time));
      const auto end = std::ranges::upper_bound(bytes, other, {}, &UartByte::time);
      const bool sends = rests.size() > 1 && earliest == rests.begin();
      // Voltages are measured bit by bit, so there a byte must be where its chunk says.
      add_as_chunks({bytes.begin(), end}, info_.send_time(1),
                    sends ? Direction::sent : Direction::received, chunks_,
                    info_.scope
                        ? std::optional(info_.line.value_or(SerialSettings{}).bit_time() / 16)
                        : std::nullopt);
      *earliest = {end, bytes.end()};
    }
  }

  std::unique_ptr<LogicRecording> recording_;
  SourceInfo info_;
  std::vector<Line> lines_;
  std::vector<Levels> changes_;
  ChunkLog chunks_;
  std::size_t next_chunk_ = 0;
  Instant known_until_;
  Instant last_time_;
  bool ended_ = false;
  bool told_end_ = false;
};

}  // namespace

std::unique_ptr<Source> open_logic(std::unique_ptr<LogicRecording> recording,
                                   const std::string& name, const CaptureOptions& options) {
  return std::make_unique<LogicSource>(std::move(recording), name, options);
}

}  // namespace mewlink
