#pragma once

#include <algorithm>
#include <deque>

#include "core/line/voltages.h"

namespace mewlink::analyzer {

/// The start of a scope's recording, kept in millivolts.
class Waveform {
 public:
  static constexpr std::size_t most_samples = std::size_t{32} << 20;

  explicit Waveform(Seconds sample_time) : sample_time_(sample_time) {}

  /// Samples that do not fit, or do not go on from the last, are left out.
  void add(Instant start, std::span<const float> volts);

  bool empty() const { return millivolts_.empty(); }
  bool is_whole() const { return is_whole_; }
  Seconds sample_time() const { return sample_time_; }
  Instant start() const { return start_; }
  Instant end() const { return time_of(size()); }
  std::ptrdiff_t size() const { return std::ssize(millivolts_); }

  Instant time_of(std::ptrdiff_t sample) const { return start_ + rounded(sample_time_ * sample); }
  /// In samples, with a fraction.
  double place_of(Instant time) const { return (time - start_) / sample_time_; }

  /// Beyond its ends it is level.
  double operator[](std::ptrdiff_t sample) const {
    return millivolts_[std::clamp<std::ptrdiff_t>(sample, 0, size() - 1)] / 1000.0;
  }
  /// Of the samples between two places, or of the nearest.
  double mean(double from, double to) const;

 private:
  Seconds sample_time_;
  Instant start_;
  std::deque<std::int16_t> millivolts_;
  bool is_whole_ = true;
};

}  // namespace mewlink::analyzer
