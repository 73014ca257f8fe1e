#include "analyzer/signal/waveform.h"

#include <algorithm>
#include <cmath>

namespace mewlink::analyzer {

void Waveform::add(Instant start, std::span<const float> volts) {
  constexpr float most_volts = 32;
  start_ = empty() ? start : start_;
  is_whole_ =
      is_whole_ && (volts.empty() || (millivolts_.size() + volts.size() <= most_samples &&
                                      std::chrono::abs(start - end()) < sample_time_ + 2ns));
  for (const float value : is_whole_ ? volts : std::span<const float>()) {
    millivolts_.push_back(
        static_cast<std::int16_t>(std::lrint(std::clamp(value, -most_volts, most_volts) * 1000)));
  }
}

double Waveform::mean(double from, double to) const {
  const auto first = static_cast<std::ptrdiff_t>(std::ceil(from));
  const auto last = static_cast<std::ptrdiff_t>(std::floor(to));
  if (last < first) {
    return (*this)[std::lround((from + to) / 2)];
  }
  double sum = 0;
  for (std::ptrdiff_t sample = first; sample <= last; ++sample) {
    sum += (*this)[sample];
  }
  return sum / static_cast<double>(last - first + 1);
}

}  // namespace mewlink::analyzer
