#pragma once

#include <algorithm>
#include <cmath>

#include "core/line/time.h"

namespace mewlink::ui {

/// The stretch of time that a timeline shows. Places in it run from 0 at the left to 1.
struct TimeWindow {
  static constexpr Duration narrowest = 100us;

  Instant start;
  Duration length = 1s;

  Instant end() const { return start + length; }
  Instant at(double place) const { return start + scaled(length, place); }
  double place_of(Instant time) const { return to_seconds(time - start) / to_seconds(length); }

  /// What is at `place` stays there.
  void zoom(double factor, double place, Duration least = narrowest) {
    const Instant fixed = at(place);
    length = std::clamp<Duration>(scaled(length, 1 / factor), least, 24h * 365);
    start = fixed - scaled(length, place);
  }

  /// Keeps the window on a recording.
  void confine(Instant first, Instant last) {
    length = std::min<Duration>(length, std::max<Duration>(last - first, 1s));
    start = std::clamp(start, first, std::max(last - length, first));
  }
};

}  // namespace mewlink::ui
