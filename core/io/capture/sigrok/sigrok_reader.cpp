// The logic and the analog channels of sigrok's .sr.

#include "core/io/capture/sigrok/sigrok_reader.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/io/capture/logic/logic_recording.h"
#include "core/io/capture/scope/scope_recording.h"
#include "core/io/capture/sigrok/sigrok_archive.h"
#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

static_assert(std::endian::native == std::endian::little, "as sigrok stores its samples");

constexpr std::size_t unpacked_samples = std::size_t{1} << 17;

class SigrokLogic final : public LogicRecording {
 public:
  explicit SigrokLogic(const SigrokArchive& archive)
      : name_(archive.name()),
        sample_time_(archive.sample_time()),
        stream_(archive.stream("logic-1")) {
    std::map<std::string, std::string> metadata = archive.metadata();
    const std::int64_t unit_size = parse_integer(metadata["unitsize"]).value_or(1);
    if (unit_size < 1 || unit_size > std::int64_t{sizeof(std::uint64_t)}) {
      fail("{} has samples of {} bytes, and mewlink reads 1 to 8.", name_, unit_size);
    }
    unit_size_ = static_cast<std::size_t>(unit_size);
    for (int bit = 0; bit < unit_size * 8; ++bit) {
      const auto probe = metadata.find(fmt::format("probe{}", bit + 1));
      if (probe != metadata.end()) {
        channels_.push_back({probe->second, bit});
      }
    }
    if (channels_.empty() || stream_.empty()) {
      fail("{} holds no logic or analog channel.", name_);
    }
  }

  const std::vector<LogicChannel>& channels() const override { return channels_; }
  Duration resolution() const override { return std::chrono::ceil<Duration>(sample_time_); }
  std::optional<double> progress() const override { return stream_.progress(); }

  std::string cut_reason() const override {
    return stream_.is_damaged()
               ? fmt::format("{} is damaged after {}.", name_, to_text(time_of(samples_read_)))
               : "";
  }

  void rewind(std::uint64_t mask) override {
    mask_ = mask;
    stream_.rewind();
    samples_read_ = 0;
  }

  std::optional<Instant> read(std::vector<Levels>& changes) override {
    const std::size_t wanted = unpacked_samples * unit_size_;
    block_.resize(wanted + sizeof(std::uint64_t));  // load() reads past the last sample.
    const std::size_t samples = stream_.read(std::span(block_).first(wanted)) / unit_size_;
    if (samples == 0) {
      return std::nullopt;
    }
    // Most samples equal their neighbours, so a word's worth of them is passed over at a time.
    const std::size_t per_word = sizeof(std::uint64_t) / unit_size_;
    std::uint64_t spread = 0;
    for (std::size_t i = 0; i < per_word; ++i) {
      spread |= std::uint64_t{1} << (8 * unit_size_ * i);
    }
    if (samples_read_ == 0) {
      levels_ = load(0) & mask_;
      changes.push_back({time_zero, levels_});
    }
    for (std::size_t sample = 0; sample < samples;) {
      const std::uint64_t changed = (load(sample) ^ levels_ * spread) & mask_ * spread;
      sample += changed == 0 ? per_word : std::countr_zero(changed) / (8 * unit_size_);
      if (changed != 0 && sample < samples) {
        levels_ = load(sample) & mask_;
        changes.push_back({time_of(samples_read_ + sample), levels_});
      }
    }
    samples_read_ += samples;
    return time_of(samples_read_);
  }

 private:
  std::uint64_t load(std::size_t sample) const {
    std::uint64_t word = 0;
    std::memcpy(&word, &block_[sample * unit_size_], sizeof word);
    return word;
  }

  Instant time_of(std::size_t sample) const {
    return time_zero +
           std::chrono::duration_cast<Duration>(sample_time_ * static_cast<double>(sample));
  }

  std::string name_;
  std::chrono::duration<double, std::nano> sample_time_;
  SigrokArchive::Stream stream_;
  std::vector<LogicChannel> channels_;
  std::size_t unit_size_ = 1;

  Bytes block_;
  std::uint64_t mask_ = 0;
  std::uint64_t levels_ = 0;
  std::size_t samples_read_ = 0;
};

class SigrokAnalog final : public ScopeRecording {
 public:
  explicit SigrokAnalog(const SigrokArchive& archive)
      : name_(archive.name()), facts_{.sample_time = archive.sample_time()} {
    constexpr int most_probes = 128;
    for (int number = 1; number <= most_probes; ++number) {
      const auto name = archive.metadata().find(fmt::format("analog{}", number));
      if (name != archive.metadata().end() &&
          !archive.stream(fmt::format("analog-1-{}", number)).empty()) {
        facts_.channels.push_back(printable(name->second));
        streams_.push_back(archive.stream(fmt::format("analog-1-{}", number)));
      }
    }
  }

  const Facts& facts() const override { return facts_; }
  void rewind() override { std::ranges::for_each(streams_, &SigrokArchive::Stream::rewind); }
  std::optional<double> progress() const override { return streams_[0].progress(); }

  std::string cut_reason() const override {
    return std::ranges::any_of(streams_, &SigrokArchive::Stream::is_damaged)
               ? name_ + " is damaged."
               : "";
  }

  void read(std::size_t count, Samples& samples) override {
    const std::size_t before = samples[0].size();
    Bytes bytes(count * sizeof(float));
    for (std::size_t channel = 0; channel < streams_.size(); ++channel) {
      count = streams_[channel].read(std::span(bytes).first(count * sizeof(float))) / sizeof(float);
      for (std::size_t i = 0; i < count; ++i) {
        float volts = 0;
        std::memcpy(&volts, &bytes[i * sizeof volts], sizeof volts);
        samples[channel].push_back(usable_volts(volts));
      }
    }
    for (std::vector<float>& channel : samples) {
      channel.resize(before + count);
    }
  }

 private:
  std::string name_;
  Facts facts_;
  std::vector<SigrokArchive::Stream> streams_;
};

}  // namespace

/// Of a file with both, the logic channels are read, unless they are not the ones asked for or
/// carry no serial data.
std::unique_ptr<Source> open_sigrok(File file, const std::string& name,
                                    const CaptureOptions& options) {
  const SigrokArchive archive(std::move(file), name);
  auto analog = std::make_unique<SigrokAnalog>(archive);
  std::string logic_failure;
  try {
    return open_logic(std::make_unique<SigrokLogic>(archive), name, options);
  } catch (const UserError& error) {
    if (analog->facts().channels.empty()) {
      throw;
    }
    logic_failure = archive.stream("logic-1").empty()
                        ? ""
                        : std::string(error.what()) + " Of its analog channels: ";
  }
  try {
    return open_scope(std::move(analog), name, options);
  } catch (const UserError& error) {
    throw UserError(logic_failure + error.what());
  }
}

}  // namespace mewlink
