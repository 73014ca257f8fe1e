// Summaries that take any number of values in bounded memory.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/protocols/frame.h"

namespace mewlink::analyzer {

struct Summary {
  std::int64_t count = 0;
  Duration sum{};
  Duration min = Duration::max();
  Duration max = Duration::min();

  void add(Duration value);
  void add(const Summary& other);

  /// Empty without values.
  std::optional<Duration> mean() const {
    return count > 0 ? std::optional(sum / count) : std::nullopt;
  }
};

/// Keeps values in bins 0.1% wide, which bounds the error of the median.
class Distribution {
 public:
  void add(Duration value);

  const Summary& summary() const { return summary_; }
  std::optional<Duration> median() const;

  /// For values that were rounded to an adapter's interval, whose own median is rounded too.
  void estimate_median_as(Duration estimate) { estimate_ = estimate; }

  /// By rising value.
  const std::map<Duration, Summary>& bins() const { return bins_; }

 private:
  std::optional<Duration> estimate_;
  Summary summary_;
  std::map<Duration, Summary> bins_;
};

/// The groups that the values fall into, rising, such as the cycles before and after a break.
/// Values within `blur` of each other are not told apart. Empty unless there are several groups.
std::vector<Summary> levels_of(const Distribution& values, Duration blur);

/// Values over time. When the points get too many, neighbours are merged.
class Trend {
 public:
  struct Point {
    Instant time;
    Summary values;
  };

  void add(Instant time, Duration value);
  const std::vector<Point>& points() const { return points_; }

 private:
  std::vector<Point> points_;
  std::int64_t values_per_point_ = 1;
};

/// How often something was seen, over what time, and in which frames at first.
struct Evidence {
  std::int64_t count = 0;
  Instant start;
  Instant end;
  std::vector<FrameNumber> frames;

  void add(FrameNumber frame, Instant from, Instant to);
  void add(const Frame& frame) { add(frame.number, frame.start, frame.end); }
  void add(const Evidence& other);

  /// `finding`, with this time span and these frames.
  Finding cited_in(Finding finding) const;
};

}  // namespace mewlink::analyzer
