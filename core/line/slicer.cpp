#include "core/line/slicer.h"

#include <algorithm>
#include <cmath>

namespace mewlink {
namespace {

constexpr std::size_t most_looked_at = 200'000;
constexpr double undriven_reach_v = 0.3;
constexpr double least_space_v = 0.15;

double median_within(std::span<const float> sorted, double from, double to) {
  const auto first = std::ranges::lower_bound(sorted, from);
  const auto last = std::ranges::upper_bound(sorted, to);
  return first < last ? first[(last - first) / 2] : (from + to) / 2;
}

std::vector<float> longest_run_near_zero(std::span<const float> volts, std::size_t step) {
  std::vector<float> longest;
  std::vector<float> run;
  for (std::size_t at = 0; at < volts.size() + step; at += step) {
    if (at < volts.size() && std::abs(volts[at]) < undriven_reach_v) {
      run.push_back(volts[at]);
      continue;
    }
    if (run.size() > longest.size()) {
      longest.swap(run);
    }
    run.clear();
  }
  return longest;
}

}  // namespace

Swing swing_of(std::span<const float> volts) {
  const std::size_t step = volts.size() / most_looked_at + 1;
  std::vector<float> sorted;
  for (std::size_t at = 0; at < volts.size(); at += step) {
    sorted.push_back(volts[at]);
  }
  std::ranges::sort(sorted);
  const std::size_t spikes = std::min<std::size_t>(8, sorted.size() / 200);
  const double least = sorted[spikes];
  const double most = sorted[sorted.size() - 1 - spikes];
  const double third = (most - least) / 3;
  Swing swing{median_within(sorted, least, least + third),
              median_within(sorted, most - third, most)};
  double squares = 0;
  double count = 0;
  for (std::size_t at = 1; at < volts.size(); at += step) {
    if (const double change = volts[at] - volts[at - 1]; std::abs(change) < third / 3) {
      squares += change * change;
      ++count;
    }
  }
  swing.noise = std::sqrt(squares / std::max(2 * count, 1.0));
  // A weak sender's spaces are near zero too, but never for long.
  if (std::vector<float> rest = longest_run_near_zero(volts, step);
      rest.size() * 200 > sorted.size() && third > undriven_reach_v) {
    std::ranges::sort(rest);
    swing.near_zero = rest[rest.size() / 2];
  }
  return swing;
}

Slicer Slicer::for_line(const Swing& swing, bool is_differential, bool is_mark_low) {
  const double to_space = is_mark_low ? 1 : -1;
  double rest = (swing.low + swing.high) / 2;
  double depth = swing.size() / 5;
  if (is_differential) {
    rest = is_mark_low ? std::max(swing.near_zero, 0.0) : std::min(swing.near_zero, 0.0);
    depth = std::min(std::max(least_space_v, 4 * swing.noise), depth);
  }
  const double becomes_space = rest + to_space * depth;
  const double becomes_mark = rest + to_space * depth / 2;
  Slicer slicer(std::min(becomes_space, becomes_mark), std::max(becomes_space, becomes_mark));
  slicer.rests_high_ = !is_mark_low;
  return slicer;
}

void Slicer::add(std::span<const float> volts, Seconds sample_time, Edges& edges) {
  if (count_ == 0 && !volts.empty()) {
    last_ = volts[0];
    starts_high_ = is_high_ = rests_high_ ? last_ >= falls_below_ : last_ > rises_above_;
  }
  for (const float now : volts) {
    if (is_high_ ? now < falls_below_ : now > rises_above_) {
      const double beyond = (now - (is_high_ ? falls_below_ : rises_above_)) / (now - last_);
      edges.push_back(time_zero + rounded(sample_time * (static_cast<double>(count_) - beyond)));
      is_high_ = !is_high_;
    }
    last_ = now;
    ++count_;
  }
}

Trace Slicer::trace_of(std::span<const float> volts, Seconds sample_time) const {
  Slicer fresh = *this;
  Trace trace{.end = time_zero + rounded(sample_time * volts.size())};
  fresh.add(volts, sample_time, trace.edges);
  trace.starts_high = fresh.starts_high();
  return trace;
}

}  // namespace mewlink
