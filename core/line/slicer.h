// Voltages to the levels of a line.
#pragma once

#include "core/line/line_detection.h"

namespace mewlink {

/// Where a signal mostly is.
struct Swing {
  double low = 0;
  double high = 0;
  double noise = 0;      ///< Root mean square.
  double near_zero = 0;  ///< The level at which it rests around 0 V, if it does.

  double size() const { return high - low; }
  bool is_bipolar() const { return low < -size() / 5 && high > size() / 5; }
};

/// `volts` must not be empty.
Swing swing_of(std::span<const float> volts);

/// A comparator with hysteresis.
class Slicer {
 public:
  Slicer(double falls_below, double rises_above)
      : falls_below_(falls_below), rises_above_(rises_above) {}

  /// Like a fail-safe receiver, it takes an undriven line for a mark. A differential signal is
  /// sliced near 0 V, so that a weak sender is read as well as a strong one.
  static Slicer for_line(const Swing& swing, bool is_differential, bool is_mark_low);

  /// Appends the crossings in the next samples, which are `sample_time` apart.
  void add(std::span<const float> volts, Seconds sample_time, Edges& edges);
  Trace trace_of(std::span<const float> volts, Seconds sample_time) const;
  bool starts_high() const { return starts_high_; }

 private:
  double falls_below_;
  double rises_above_;
  bool rests_high_ = true;
  bool starts_high_ = true;
  bool is_high_ = true;
  float last_ = 0;
  std::size_t count_ = 0;
};

}  // namespace mewlink
