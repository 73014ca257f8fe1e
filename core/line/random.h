#pragma once

#include <cstdint>

#include "core/line/time.h"

namespace mewlink {

/// SplitMix64. The standard library's distributions differ between implementations, and a seed
/// must give the same bytes everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    state_ += 0x9E3779B97F4A7C15;
    std::uint64_t mixed = (state_ ^ state_ >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return mixed ^ mixed >> 31;
  }

  /// From 0 up to 1.
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }

  /// Nearly normal, with a deviation of 1.
  double scatter() { return (fraction() + fraction() + fraction() - 1.5) * 2; }

  bool chance(double probability) { return fraction() < probability; }

  /// Both ends included.
  int between(int lowest, int highest) {
    return lowest + static_cast<int>(fraction() * (highest - lowest + 1));
  }

  Duration between(Duration shortest, Duration longest) {
    return shortest + scaled(longest - shortest, fraction());
  }

 private:
  std::uint64_t state_;
};

}  // namespace mewlink
