#include "core/io/capture/scope/scope_recording.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "core/io/capture/logic/logic_channels.h"
#include "core/io/capture/scope/probes.h"

namespace mewlink {
namespace {

constexpr std::size_t samples_surveyed = std::size_t{8} << 20;  // Over all channels.
constexpr std::size_t block_samples = std::size_t{1} << 16;
constexpr std::size_t most_channels = 16;
constexpr int bytes_to_be_sure = 20;

/// A recording whose start has been read already, and is not read twice.
class Blocks {
 public:
  explicit Blocks(std::unique_ptr<ScopeRecording> recording) : recording_(std::move(recording)) {}

  ScopeRecording& recording() const { return *recording_; }

  /// Looks through the recording, a stretch at a time, until one shows a serial line.
  std::vector<Probe> survey(const std::string& name, const CaptureOptions& options) {
    const std::size_t channels = recording_->facts().channels.size();
    std::vector<Probe> best;
    const auto bytes_of = [](std::span<const Probe> probes) {
      return probes.empty() ? -1 : std::ranges::max(probes, {}, &Probe::good_bytes).good_bytes;
    };
    for (bool has_more = true; has_more && bytes_of(best) < bytes_to_be_sure; ++stretches_) {
      stretch_.assign(channels, {});
      for (std::vector<float>& channel : stretch_) {
        channel.reserve(samples_surveyed / channels);
      }
      recording_->read(samples_surveyed / channels, stretch_);
      has_more = stretch_[0].size() == samples_surveyed / channels;
      if (std::vector<Probe> found =
              stretch_[0].empty() ? std::vector<Probe>()
                                  : find_probes(stretch_, recording_->facts(), name, options);
          bytes_of(found) > bytes_of(best)) {
        best = std::move(found);
      }
    }
    return best;
  }

  void rewind() {
    if (stretches_ != 1) {
      stretch_.assign(stretch_.size(), {});
      recording_->rewind();
    }
    given_ = 0;
  }

  /// Its channels are empty at the end.
  const Samples& next() {
    block_.assign(stretch_.size(), {});
    const std::size_t count = std::min(block_samples, stretch_[0].size() - given_);
    for (std::size_t i = 0; i < block_.size(); ++i) {
      const std::span<const float> part = std::span(stretch_[i]).subspan(given_, count);
      block_[i].assign(part.begin(), part.end());
    }
    given_ += count;
    if (count == 0) {
      recording_->read(block_samples, block_);
      stretches_ += block_[0].empty() ? 0 : 1;
    }
    return block_;
  }

 private:
  std::unique_ptr<ScopeRecording> recording_;
  Samples stretch_;
  std::size_t stretches_ = 0;
  std::size_t given_ = 0;
  Samples block_;
};

/// The probes' levels, as the channels of a logic recording.
class SlicedRecording final : public LogicRecording {
 public:
  SlicedRecording(Blocks blocks, std::vector<Probe> probes)
      : blocks_(std::move(blocks)), probes_(std::move(probes)) {
    for (const Probe& probe : probes_) {
      channels_.push_back({probe.name, static_cast<int>(channels_.size())});
    }
  }

  const std::vector<LogicChannel>& channels() const override { return channels_; }
  Duration resolution() const override { return std::chrono::ceil<Duration>(facts().sample_time); }
  std::string cut_reason() const override { return blocks_.recording().cut_reason(); }
  std::string skipped() const override { return blocks_.recording().skipped(); }
  std::optional<double> progress() const override { return blocks_.recording().progress(); }

  void describe(SourceInfo& info) const override {
    info.origin = "scope recording";
    info.start = facts().start;
    info.scope = {facts().sample_time, facts().channels, shown().kind};
  }

  bool may_be_silent() const override { return probes_.front().good_bytes == 0; }

  void rewind(std::uint64_t mask) override {
    blocks_.rewind();
    mask_ = mask;
    slicers_.clear();
    std::ranges::transform(probes_, std::back_inserter(slicers_), &Probe::slicer);
    samples_read_ = 0;
    levels_ = 0;
  }

  std::optional<Instant> read(std::vector<Levels>& changes) override {
    const Samples& block = blocks_.next();
    keep_voltages(block);
    std::vector<std::pair<Instant, std::uint64_t>> flips;
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      if (const std::uint64_t bit = std::uint64_t{1} << i & mask_; bit != 0) {
        Edges edges;
        slicers_[i].add(probes_[i].volts_in(block), facts().sample_time, edges);
        levels_ |= samples_read_ == 0 && slicers_[i].starts_high() ? bit : 0;
        for (const Instant edge : edges) {
          flips.emplace_back(edge, bit);
        }
      }
    }
    if (samples_read_ == 0) {
      changes.push_back({time_zero, levels_});
    }
    std::ranges::sort(flips);
    for (const auto& [time, bit] : flips) {
      changes.push_back({time, levels_ ^= bit});
    }
    samples_read_ += block[0].size();
    return block[0].empty() ? std::nullopt : std::optional(time_of(samples_read_ - 1));
  }

  const Voltages* voltages_before(Instant now) override {
    voltages_ = {now - time_of(samples_read_ - volts_.size()), volts_, common_mode_};
    return &voltages_;
  }

 private:
  const ScopeRecording::Facts& facts() const { return blocks_.recording().facts(); }
  const Probe& shown() const { return probes_[std::countr_zero(mask_)]; }
  Instant time_of(std::size_t sample) const {
    return time_zero + rounded(facts().sample_time * sample);
  }

  void keep_voltages(const Samples& block) {
    const Probe& probe = shown();
    volts_ = probe.volts_in(block);
    common_mode_.clear();
    if (probe.minus) {
      std::ranges::transform(block[probe.plus], block[*probe.minus],
                             std::back_inserter(common_mode_),
                             [](float a, float b) { return (a + b) / 2; });
    }
  }

  Blocks blocks_;
  std::vector<Probe> probes_;
  std::vector<LogicChannel> channels_;
  std::uint64_t mask_ = 1;
  std::vector<Slicer> slicers_;
  std::uint64_t levels_ = 0;
  std::size_t samples_read_ = 0;
  std::vector<float> volts_;
  std::vector<float> common_mode_;
  Voltages voltages_;
};

}  // namespace

std::unique_ptr<Source> open_scope(std::unique_ptr<ScopeRecording> recording,
                                   const std::string& name, const CaptureOptions& options) {
  const ScopeRecording::Facts facts = recording->facts();
  if (facts.channels.empty() ||
      std::max(facts.channels.size(), options.channels.size()) > most_channels) {
    fail("{} has {} channels of voltages, and mewlink reads 1 to {}.", name, facts.channels.size(),
         most_channels);
  }
  if (std::isnan(facts.sample_time.count()) || facts.sample_time < Seconds(1e-13) ||
      facts.sample_time > 10s) {
    fail("{} gives no usable time between its samples.", name);
  }
  Blocks blocks(std::move(recording));
  std::vector<Probe> probes = blocks.survey(name, options);
  if (probes.empty()) {
    fail(
        "found no serial signal in {}. {} A line needs four samples per bit and a few bytes. With "
        "fewer, give --channel and --baud.",
        name, channels_text(facts));
  }
  CaptureOptions sliced = options;
  sliced.channels.clear();
  if (!options.channels.empty()) {
    std::ranges::transform(probes, std::back_inserter(sliced.channels), &Probe::name);
  }
  return open_logic(std::make_unique<SlicedRecording>(std::move(blocks), std::move(probes)), name,
                    sliced);
}

}  // namespace mewlink
