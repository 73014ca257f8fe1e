#include "analyzer/tracking/statistics.h"

#include <algorithm>
#include <bit>

namespace mewlink::analyzer {
namespace {

constexpr int significant_bits = 11;
constexpr std::size_t most_points = 2048;
constexpr std::size_t most_evidence_frames = 8;

}  // namespace

void Summary::add(Duration value) {
  add({1, value, value, value});
}

void Summary::add(const Summary& other) {
  count += other.count;
  sum += other.sum;
  min = std::min(min, other.min);
  max = std::max(max, other.max);
}

void Distribution::add(Duration value) {
  summary_.add(value);
  const auto ticks = static_cast<std::uint64_t>(std::max(value, 0ns).count());
  const int dropped = std::max(0, static_cast<int>(std::bit_width(ticks)) - significant_bits);
  bins_[Duration(ticks >> dropped << dropped)].add(value);
}

std::optional<Duration> Distribution::median() const {
  std::int64_t below = 0;
  for (const auto& [from, bin] : bins_) {
    below += bin.count;
    if (below * 2 >= summary_.count) {
      return estimate_ ? estimate_ : bin.mean();
    }
  }
  return std::nullopt;
}

std::vector<Summary> levels_of(const Distribution& values, Duration blur) {
  // Values this near each other are of one level, and levels are further apart than scan times
  // spread a cycle.
  constexpr double nearness = 0.03;
  constexpr double least_step = 1.1;
  // Coarse times put one level's values a whole step of their clock apart.
  constexpr double gap_in_blurs = 1.3;
  // Less than this are the cycles in which something changed, which must not join two levels.
  constexpr std::int64_t fewest_values = 2;
  constexpr double least_share_of_time = 0.04;
  const std::map<Duration, Summary>& bins = values.bins();
  std::vector<Summary> levels;
  for (const auto& [from, bin] : bins) {
    const Duration reach = std::max(scaled(from, nearness), blur);
    Summary near;
    for (auto other = bins.lower_bound(from - reach);
         other != bins.end() && other->first <= from + reach; ++other) {
      near.add(other->second);
    }
    if (near.count < fewest_values ||
        near.sum < scaled(values.summary().sum, least_share_of_time)) {
      continue;
    }
    const Duration least_gap = std::max(scaled(from, 2 * nearness), scaled(blur, gap_in_blurs));
    if (levels.empty() || (bin.min > levels.back().max + least_gap &&
                           *near.mean() > scaled(*levels.back().mean(), least_step))) {
      levels.emplace_back();
    }
    levels.back().add(bin);
  }
  return levels.size() > 1 ? levels : std::vector<Summary>();
}

void Trend::add(Instant time, Duration value) {
  if (points_.empty() || points_.back().values.count >= values_per_point_) {
    if (points_.size() == most_points) {
      for (std::size_t i = 0; i < most_points / 2; ++i) {
        points_[i] = points_[2 * i];
        points_[i].values.add(points_[2 * i + 1].values);
      }
      points_.resize(most_points / 2);
      values_per_point_ *= 2;
    }
    points_.push_back({time});
  }
  points_.back().values.add(value);
}

void Evidence::add(FrameNumber frame, Instant from, Instant to) {
  start = count++ == 0 ? from : std::min(start, from);
  end = std::max(end, to);
  if (frames.size() < most_evidence_frames && std::ranges::count(frames, frame) == 0) {
    frames.push_back(frame);
  }
}

void Evidence::add(const Evidence& other) {
  if (other.count == 0) {
    return;
  }
  start = count == 0 ? other.start : std::min(start, other.start);
  end = std::max(end, other.end);
  count += other.count;
  frames.insert(frames.end(), other.frames.begin(), other.frames.end());
  std::ranges::sort(frames);
  frames.erase(std::unique(frames.begin(), frames.end()), frames.end());
  frames.resize(std::min(frames.size(), most_evidence_frames));
}

Finding Evidence::cited_in(Finding finding) const {
  if (count > 0) {
    finding.start = start;
    finding.end = end;
    finding.frames = frames;
  }
  return finding;
}

}  // namespace mewlink::analyzer
