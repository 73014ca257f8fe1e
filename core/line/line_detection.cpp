#include "core/line/line_detection.h"

#include <algorithm>
#include <bitset>
#include <cmath>

namespace mewlink {
namespace {

constexpr std::size_t fewest_pulses = 12;
constexpr double longest_run_bits = 10.5;  // A longer pulse is idle time.
constexpr double glitch_bits = 0.4;
constexpr double snap_tolerance = 0.04;

// A format with parity fits a few different bytes by chance, each with even odds.
constexpr std::size_t fewest_values_for_parity = 7;
constexpr std::size_t bytes_to_judge_polarity = 100;

/// How pulses divide into bits of one length.
struct BitFit {
  double bit_seconds = 0;
  double share = 0;  ///< Of the pulses that could be within a character.
};

BitFit fit_bits(const std::vector<double>& pulses, double bit_seconds) {
  double fitting = 0;
  double judged = 0;
  double seconds = 0;
  double bits = 0;
  for (const double pulse : pulses) {
    const double length = pulse / bit_seconds;
    judged += length < longest_run_bits ? 1 : 0;
    if (length > glitch_bits && length < longest_run_bits &&
        std::abs(length - std::round(length)) < 0.3) {
      ++fitting;
      seconds += pulse;
      bits += std::round(length);
    }
  }
  // Glitches are short, so a bit that fits only them leaves most pulses unjudged.
  return {bits > 0 ? seconds / bits : bit_seconds,
          fitting / std::max(judged, static_cast<double>(pulses.size()) * 0.6)};
}

std::optional<int> baud_of(const BitFit& fit) {
  const double measured = fit.share > 0.7 ? 1 / fit.bit_seconds : 0;
  for (const int baud : standard_bauds) {
    if (std::abs(measured / baud - 1) < snap_tolerance) {
      return baud;
    }
  }
  const bool possible = measured >= lowest_baud && measured <= highest_baud;
  return possible ? std::optional(static_cast<int>(std::lround(measured))) : std::nullopt;
}

/// The one that the pulses fit best comes first.
std::vector<int> likely_bauds(const Edges& edges) {
  std::vector<double> pulses;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    pulses.push_back(to_seconds(edges[i] - edges[i - 1]));
  }
  if (pulses.size() < fewest_pulses) {
    return {};
  }
  std::ranges::sort(pulses);
  // One bit is among the shortest pulses, below which there are only glitches.
  BitFit best;
  std::vector<int> bauds;
  for (const std::size_t percentile : {50, 40, 30, 20, 12, 6, 2}) {
    BitFit fit{std::max(pulses[pulses.size() * percentile / 100], 1e-9)};
    for (int round = 0; round < 4; ++round) {
      fit = fit_bits(pulses, fit.bit_seconds);
    }
    const bool is_best = fit.share > best.share + 0.03;
    best = is_best ? fit : best;
    if (const std::optional<int> baud = baud_of(fit);
        baud && (is_best || std::ranges::count(bauds, *baud) == 0)) {
      bauds.insert(is_best ? bauds.begin() : bauds.end(), *baud);
    }
  }
  return baud_of(best) ? bauds : std::vector<int>();
}

/// A line that rings has a glitch at every edge. They are far shorter than its longer pulses.
Edges without_glitches(const Edges& edges) {
  std::vector<Duration> pulses;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    pulses.push_back(edges[i] - edges[i - 1]);
  }
  std::ranges::sort(pulses);
  const Duration longest_glitch = pulses.empty() ? 0ns : pulses[pulses.size() * 3 / 4] / 12;
  Edges kept;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (!kept.empty() && i + 1 < edges.size() && edges[i + 1] - kept.back() < 2 * longest_glitch) {
      ++i;
    } else {
      kept.push_back(edges[i]);
    }
  }
  return kept;
}

/// Whether the line rests low, to judge by the stretches that are too long for any character.
bool idles_low(const Trace& trace, const SerialSettings& settings) {
  const Duration longest_run = settings.bit_time(12);
  int balance = 0;
  Duration longest{};
  bool longest_is_high = trace.starts_high;
  Instant from = time_zero;
  for (std::size_t i = 0; i <= trace.edges.size(); ++i) {
    const Instant to = i < trace.edges.size() ? trace.edges[i] : trace.end;
    const bool high = (i % 2 == 0) == trace.starts_high;
    if (to - from > longest_run) {
      balance += high ? 1 : -1;
    }
    if (to - from > longest) {
      longest = to - from;
      longest_is_high = high;
    }
    from = to;
  }
  return balance < 0 || (balance == 0 && longest > longest_run && !longest_is_high);
}

TraceReading read_as(const Trace& trace, const SerialSettings& settings, bool inverted) {
  UartReceiver receiver(settings, trace.starts_high != inverted);
  for (const Instant edge : trace.edges) {
    receiver.add_edge(edge);
  }
  TraceReading reading{settings, inverted};
  while (const std::optional<UartByte> byte = receiver.next(trace.end + settings.bit_time())) {
    reading.bytes.push_back(*byte);
    reading.good_bytes += byte->mark == ErrorMark::none ? 1 : 0;
  }
  return reading;
}

double good_share(const TraceReading& reading) {
  return reading.good_bytes / std::max(1.0, static_cast<double>(reading.bytes.size()));
}

/// The share of good bytes, with a bonus for each thing that makes the reading likelier.
double score(const TraceReading& reading, bool rests_low) {
  std::bitset<256> values;
  for (const UartByte& byte : reading.bytes) {
    values[byte.value] = values[byte.value] || byte.mark == ErrorMark::none;
  }
  const CharacterFormat format = reading.settings.format;
  double score = good_share(reading);
  // A line without bias may rest low and yet be upright, which many bytes will show.
  const double resting_bonus = reading.bytes.size() < bytes_to_judge_polarity ? 0.3 : 0.03;
  score += reading.inverted == rests_low ? resting_bonus : 0;
  score += reading.inverted ? 0 : 0.01;
  if (format.parity != Parity::none) {
    score += values.count() >= fewest_values_for_parity ? 0.05 : -0.05;
  }
  return score + (format.data_bits == 8 ? 0.002 : 0);
}

TraceReading read_at(int baud, const Trace& trace, const LineHints& hints) {
  std::vector<CharacterFormat> formats = {{8, Parity::none}, {8, Parity::odd},  {8, Parity::even},
                                          {7, Parity::odd},  {7, Parity::even}, {7, Parity::none}};
  if (hints.format) {
    formats = {*hints.format};
  }
  const bool rests_low = idles_low(trace, {.baud = baud});
  std::optional<TraceReading> best;
  for (const bool inverted : {false, true}) {
    for (const CharacterFormat format : formats) {
      TraceReading reading = read_as(trace, {baud, format}, inverted);
      if (!best || score(reading, rests_low) > score(*best, rests_low)) {
        best = std::move(reading);
      }
    }
  }
  return *best;
}

}  // namespace

/// Pauses of half a bit between characters can make the pulses fit a wrong rate better.
std::optional<TraceReading> read_trace(const Trace& trace, const LineHints& hints) {
  constexpr double clearly_better = 0.05;
  std::optional<TraceReading> best;
  std::vector<int> bauds = hints.baud ? std::vector{*hints.baud} : likely_bauds(trace.edges);
  bauds = bauds.empty() ? likely_bauds(without_glitches(trace.edges)) : bauds;
  for (const int baud : bauds) {
    if (!best || good_share(*best) < 1 - clearly_better) {
      TraceReading reading = read_at(baud, trace, hints);
      best = !best || good_share(reading) > good_share(*best) + clearly_better
                 ? std::optional(std::move(reading))
                 : best;
    }
  }
  return best;
}

}  // namespace mewlink
