#include "analyzer/signal/edges.h"

#include <algorithm>
#include <cmath>

#include "core/line/uart.h"

namespace mewlink::analyzer {
namespace {

constexpr Seconds longest_echo = 40us;
constexpr double most_bins = 1500;
constexpr std::int64_t most_edges_averaged = 3000;
constexpr std::size_t most_eye_edges = 80;
constexpr std::size_t unsettled_edges = 2;  // Switching the driver on is a step too.

/// Of the steep part around time 0.
std::optional<Seconds> edge_time(const Curve& curve, Seconds sample_time) {
  const std::vector<double>& volts = curve.volts;
  const std::size_t reach = std::max<std::size_t>(std::lround(sample_time / curve.step / 2), 1);
  const auto slope = [&](std::size_t at) {
    return volts[std::min(at + reach, volts.size() - 1)] - volts[at - std::min(at, reach)];
  };
  std::size_t from = std::lround(-curve.start / curve.step);
  std::size_t to = from;
  double steepest = slope(from);
  for (; from > 0 && slope(from) > steepest / 8; --from) {
    steepest = std::max(steepest, slope(from));
  }
  for (; to + 1 < volts.size() && slope(to) > steepest / 8; ++to) {
    steepest = std::max(steepest, slope(to));
  }
  const auto crossing = [&](double share) {
    const double level = std::lerp(volts[from], volts[to], share);
    std::size_t at = from;
    while (at + 1 < to && volts[at + 1] < level) {
      ++at;
    }
    return curve.time_of(at) + curve.step * (level - volts[at]) / (volts[at + 1] - volts[at]);
  };
  return volts[to] > volts[from] ? std::optional(crossing(0.9) - crossing(0.1)) : std::nullopt;
}

}  // namespace

double median_of(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

EdgeMeter::EdgeMeter(const Waveform& waveform, const SerialSettings& line, bool is_mark_low)
    : waveform_(waveform),
      line_(line),
      polarity_(is_mark_low ? -1 : 1),
      bit_(Seconds(1.0 / line.baud) / waveform.sample_time()),
      before_(std::min(bit_ / 2, std::max(longest_echo / 8 / waveform.sample_time(), 4.0))),
      after_(std::min(bit_, std::max(longest_echo / waveform.sample_time(), 8.0))),
      bin_(std::max(0.5, (before_ + after_) / most_bins)),
      sums_(static_cast<std::size_t>((before_ + after_) / bin_) + 2),
      weights_(sums_.size()) {}

void EdgeMeter::add(std::span<const ByteTime> bytes) {
  std::vector<Edge> edges;
  for (const ByteTime& byte : bytes) {
    if (byte.is_good) {
      add_character(byte, edges);
    }
  }
  if (edge_.count >= most_edges_averaged) {
    return;
  }
  for (Edge& edge : edges) {
    edge.place = steepest_place(edge);
  }
  align(edges);
  for (std::size_t i = unsettled_edges; i < edges.size() && edge_.count < most_edges_averaged;
       ++i) {
    average(edges, i);
  }
}

void EdgeMeter::add_character(const ByteTime& byte, std::vector<Edge>& edges) {
  const double start = waveform_.place_of(byte.start);
  const Edges ideal = transmit({&byte.value, 1}, time_zero, line_);
  const int bits = line_.format.total_bits() - line_.format.stop_bits + 1;
  std::size_t passed = 0;
  for (int bit = 0; bit < bits; ++bit) {
    const double from = start + bit * bit_;
    const bool begins_run =
        passed < ideal.size() && ideal[passed] <= time_zero + line_.bit_time(bit);
    passed += begins_run ? 1 : 0;
    const int direction = (passed % 2 == 0 ? 1 : -1) * polarity_;
    if (begins_run) {
      edges.push_back({from, direction});
    }
    // The driver may let go within a last stop bit.
    if (bit + 1 < bits) {
      const double middle = waveform_.mean(from + 0.46 * bit_, from + 0.54 * bit_) * direction;
      weakest_ = std::min(weakest_.value_or(middle), middle);
      const bool is_settled = !begins_run;
      std::vector<double>& levels = direction == polarity_ ? marks_ : spaces_;
      if (is_settled || levels.empty()) {
        levels.push_back(waveform_.mean(from + 0.35 * bit_, from + 0.75 * bit_));
      }
    }
  }
}

/// The middle of the first steep part. An echo may be as steep, but comes later.
double EdgeMeter::steepest_place(const Edge& edge) const {
  const double reach = std::max(std::min(bit_ * 0.3, before_), 1.5);
  const std::ptrdiff_t first = std::lround(edge.place - reach);
  const std::ptrdiff_t lag = std::max<std::ptrdiff_t>(std::lround(reach / 50), 1);
  std::vector<double> slopes;
  for (std::ptrdiff_t at = first; at <= std::lround(edge.place + reach); ++at) {
    slopes.push_back((waveform_[at + lag] - waveform_[at - lag]) * edge.direction);
  }
  const double least = std::ranges::max(slopes) * 0.4;
  double sum = 0;
  double moment = 0;
  for (std::size_t i = 0; i < slopes.size() && (sum == 0 || slopes[i] > least); ++i) {
    const double weight = std::max(slopes[i] - least, 0.0);
    sum += weight;
    moment += weight * static_cast<double>(i);
  }
  return sum > 0 ? static_cast<double>(first) + moment / sum : edge.place;
}

/// A sender's edges keep to its bit clock. A straight line through them times each one to far less
/// than a sample, unless there are uneven pauses between the characters.
void EdgeMeter::align(std::span<Edge> edges) const {
  std::vector<double> bits(edges.size());
  double mean_bit = 0;
  double mean_place = 0;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    bits[i] = i == 0 ? 0 : bits[i - 1] + std::round((edges[i].place - edges[i - 1].place) / bit_);
    mean_bit += bits[i] / static_cast<double>(edges.size());
    mean_place += edges[i].place / static_cast<double>(edges.size());
  }
  double covariance = 0;
  double variance = 0;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    covariance += (bits[i] - mean_bit) * (edges[i].place - mean_place);
    variance += (bits[i] - mean_bit) * (bits[i] - mean_bit);
  }
  if (variance == 0) {
    return;
  }
  const auto on_clock = [&](std::size_t i) {
    return mean_place + (bits[i] - mean_bit) * covariance / variance;
  };
  std::vector<double> errors;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    errors.push_back(std::abs(edges[i].place - on_clock(i)));
  }
  if (median_of(errors) < std::max(0.7, bit_ / 200)) {
    for (std::size_t i = 0; i < edges.size(); ++i) {
      edges[i].place = on_clock(i);
    }
  }
}

void EdgeMeter::average(std::span<const Edge> edges, std::size_t index) {
  const auto [place, direction] = edges[index];
  // As many must rise as fall, so that the level between them cancels.
  if (index + 1 == edges.size() || imbalance_ == direction) {
    return;
  }
  imbalance_ += direction;
  ++edge_.count;
  for (auto sample = static_cast<std::ptrdiff_t>(std::ceil(place - before_));
       static_cast<double>(sample) < place + after_; ++sample) {
    const double bin = (static_cast<double>(sample) - place + before_) / bin_;
    const auto lower = static_cast<std::size_t>(bin);
    const double volts = waveform_[sample] * direction;
    const auto floor = static_cast<double>(lower);
    for (const auto& [at, weight] : {std::pair(lower, floor + 1 - bin), {lower + 1, bin - floor}}) {
      sums_[at] += weight * volts;
      weights_[at] += weight;
    }
  }
  for (std::size_t i = index + 1; i-- > 0;) {
    const auto bits =
        static_cast<std::size_t>(std::abs(std::lround((place - edges[i].place) / bit_)));
    if (bits >= edge_.earlier.size()) {
      break;
    }
    edge_.earlier[bits] += direction * edges[i].direction;
  }
  if (times_.size() < most_eye_edges) {
    times_.push_back(waveform_.start() + rounded(waveform_.sample_time() * place));
  }
}

/// Where the bit is a whole number of samples, some bins stay nearly empty.
Curve EdgeMeter::mean_curve() const {
  Curve curve{-before_ * waveform_.sample_time(), bin_ * waveform_.sample_time()};
  const double least = static_cast<double>(edge_.count) * bin_ / 3;
  for (std::size_t at = 0; at + 2 < sums_.size(); ++at) {
    double sum = sums_[at];
    double weight = weights_[at];
    if (weight < least) {
      sum += sums_[at + 1] + (at > 0 ? sums_[at - 1] : 0);
      weight += weights_[at + 1] + (at > 0 ? weights_[at - 1] : 0);
    }
    curve.volts.push_back(weight > 0 ? sum / weight : 0);
  }
  return curve;
}

void EdgeMeter::finish(SenderSignal& sender) const {
  SignalLevels& levels = sender.levels;
  levels.mark_v = marks_.empty() ? std::nullopt : std::optional(median_of(marks_));
  levels.space_v = spaces_.empty() ? std::nullopt : std::optional(median_of(spaces_));
  levels.margin_v = weakest_ ? std::optional(*weakest_ - receiver_threshold_v) : std::nullopt;
  if (edge_.count < 2 || levels.amplitude_v() == 0 || bit_ < 2) {
    return;
  }
  sender.edges = times_;
  sender.edge = edge_;
  sender.edge.curve = mean_curve();
  for (double& share : sender.edge.earlier) {
    share /= static_cast<double>(edge_.count);
  }
  const std::optional<Seconds> edge = edge_time(sender.edge.curve, waveform_.sample_time());
  levels.edge = edge > waveform_.sample_time() * 1.2 ? edge : std::nullopt;
  const double peak = std::ranges::max(sender.edge.curve.volts);
  levels.overshoot_percent = std::max(peak / levels.amplitude_v() - 1, 0.0) * 50;
}

}  // namespace mewlink::analyzer
