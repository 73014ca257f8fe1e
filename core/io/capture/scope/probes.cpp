#include "core/io/capture/scope/probes.h"

#include <algorithm>
#include <numeric>

#include "core/io/capture/logic/logic_channels.h"
#include "core/text/strings.h"

namespace mewlink {
namespace {

constexpr std::size_t most_edges_read = 4000;
constexpr double least_samples_per_bit = 3;
constexpr double least_rs232_v = 4.5;

/// Whether the two move against each other, as the wires of a pair do.
bool is_pair(const Probe& probe, const Samples& samples, Seconds sample_time) {
  const std::vector<float> volts = probe.volts_in(samples);
  const Swing swing = swing_of(volts);
  const Slicer slicer(swing.low + swing.size() * 0.25, swing.low + swing.size() * 0.4);
  const Trace trace = slicer.trace_of(volts, sample_time);
  const auto index_of = [&](Instant time) {
    return std::min(static_cast<std::size_t>((time - time_zero) / sample_time), volts.size() - 1);
  };
  std::size_t opposed = 0;
  const std::size_t count = std::min(trace.edges.size(), most_edges_read);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t edge = index_of(trace.edges[i]);
    const std::size_t next = index_of(i + 1 < trace.edges.size() ? trace.edges[i + 1] : trace.end);
    const std::size_t reach = std::max<std::size_t>(
        std::min(edge - (i > 0 ? index_of(trace.edges[i - 1]) : 0), next - edge) / 2, 1);
    const std::size_t before = edge - std::min(reach, edge);
    const std::size_t after = std::min(edge + reach, volts.size() - 1);
    const std::vector<float>& plus = samples[probe.plus];
    const double share = (plus[after] - plus[before]) / (volts[after] - volts[before]);
    opposed += share > 0.2 && share < 0.8 ? 1 : 0;
  }
  return swing.size() > 8 * swing.noise && opposed * 10 > count * 7;
}

/// A clock or a sine wave gives bytes too, but its pulses are all alike.
bool has_varied_pulses(const Edges& edges) {
  std::size_t unlike = 0;
  for (std::size_t i = 3; i < edges.size(); ++i) {
    const double ratio =
        to_seconds(edges[i] - edges[i - 1]) / to_seconds(edges[i - 2] - edges[i - 3]);
    unlike += ratio > 1.3 || ratio < 1 / 1.3 ? 1 : 0;
  }
  return unlike * 12 > edges.size();
}

/// Some rate and format will give a few bytes of any signal.
bool is_beyond_chance(const TraceReading& reading, const Trace& trace, Seconds sample_time) {
  constexpr int fewest_bytes = 3;
  constexpr int many_bytes = 30;
  const bool is_clean = reading.good_bytes * 10 >= std::ssize(reading.bytes) * 9 ||
                        reading.good_bytes + 1 >= std::ssize(reading.bytes);
  return reading.good_bytes >= (is_clean ? fewest_bytes : many_bytes) &&
         has_varied_pulses(trace.edges) &&
         reading.settings.bit_time() >= sample_time * least_samples_per_bit;
}

/// Sets the probe's slicer, the way up in which more bytes are good. Returns whether a mark is low.
bool try_reading(Probe& probe, const Samples& samples, Seconds sample_time,
                 const LineHints& hints) {
  const std::vector<float> volts = probe.volts_in(samples);
  const Swing swing = swing_of(volts);
  const bool is_differential = probe.minus || swing.is_bipolar();
  bool is_best_low = !swing.is_bipolar() && -swing.low > swing.high;
  probe.slicer = Slicer::for_line(swing, is_differential, is_best_low);
  double best = 0;
  for (const bool is_mark_low : {false, true}) {
    const Slicer slicer = Slicer::for_line(swing, is_differential, is_mark_low);
    Trace trace = slicer.trace_of(volts, sample_time);
    if (trace.edges.size() > most_edges_read) {
      trace.edges.resize(most_edges_read);
      trace.end = trace.edges.back();
    }
    const std::optional<TraceReading> reading = read_trace(trace, hints);
    if (!reading || reading->inverted != is_mark_low || !carries_data(*reading) ||
        swing.size() < 6 * swing.noise ||
        (!hints.baud && !is_beyond_chance(*reading, trace, sample_time))) {
      continue;
    }
    if (const double share = reading->good_bytes / static_cast<double>(reading->bytes.size());
        share > best) {
      best = share;
      is_best_low = is_mark_low;
      probe.slicer = slicer;
      probe.good_bytes = reading->good_bytes;
    }
  }
  probe.kind = is_differential ? SignalKind::differential : SignalKind::single_ended;
  if (is_differential && !probe.minus && is_best_low &&
      std::min(-swing.low, swing.high) > least_rs232_v) {
    probe.kind = SignalKind::rs232;
  }
  return is_best_low;
}

/// Whether a pair is driven to one level for a time, and undriven for the rest.
bool only_rests(const Probe& probe, const Samples& samples, Seconds sample_time) {
  constexpr std::size_t most_edges = 4;
  const std::vector<float> volts = probe.volts_in(samples);
  const Swing swing = swing_of(volts);
  const Slicer slicer(swing.low + swing.size() * 0.3, swing.low + swing.size() * 0.7);
  return !swing.is_bipolar() && swing.size() > 1 &&
         slicer.trace_of(volts, sample_time).edges.size() <= most_edges;
}

Probe named_probe(const std::string& text, const ScopeRecording::Facts& facts,
                  const std::string& file) {
  const std::vector<std::string>& channels = facts.channels;
  const auto index_of = [&channels](std::string_view name) -> std::optional<std::size_t> {
    for (const std::string prefix : {"", "ch", "channel ", "c"}) {
      const auto found = std::ranges::find(channels, prefix + lower_case(trim(name)), lower_case);
      if (found != channels.end()) {
        return found - channels.begin();
      }
    }
    const auto found = std::ranges::find(channels, lower_case(trim(name)),
                                         [](const std::string& one) { return "ch" + one; });
    return found != channels.end() ? std::optional(found - channels.begin()) : std::nullopt;
  };
  if (const std::optional<std::size_t> index = index_of(text)) {
    return {channels[*index], *index};
  }
  for (std::size_t dash = text.find('-'); dash != std::string::npos;
       dash = text.find('-', dash + 1)) {
    const std::optional<std::size_t> plus = index_of(text.substr(0, dash));
    if (const std::optional<std::size_t> minus = index_of(text.substr(dash + 1)); plus && minus) {
      return {channels[*plus] + "-" + channels[*minus], *plus, minus};
    }
  }
  fail("{} has no channel '{}'. {}", file, text, channels_text(facts));
}

/// Nothing says which wire is A, so the pair is taken the way up in which a mark is positive.
std::optional<Probe> find_pair(const Samples& samples, const ScopeRecording::Facts& facts,
                               const LineHints& hints) {
  std::optional<Probe> best;
  for (std::size_t a = 0; a < samples.size(); ++a) {
    for (std::size_t b = a + 1; b < samples.size(); ++b) {
      Probe probe{facts.channels[a] + "-" + facts.channels[b], a, b};
      if (!is_pair(probe, samples, facts.sample_time)) {
        continue;
      }
      if (try_reading(probe, samples, facts.sample_time, hints)) {
        probe = {facts.channels[b] + "-" + facts.channels[a], b, a};
        try_reading(probe, samples, facts.sample_time, hints);
      }
      if ((probe.good_bytes > 0 || only_rests(probe, samples, facts.sample_time)) &&
          (!best || probe.good_bytes > best->good_bytes)) {
        best = probe;
      }
    }
  }
  return best;
}

}  // namespace

std::vector<float> Probe::volts_in(const Samples& samples) const {
  std::vector<float> volts = samples[plus];
  if (minus) {
    std::ranges::transform(volts, samples[*minus], volts.begin(), std::minus());
  }
  return volts;
}

std::vector<Probe> find_probes(const Samples& samples, const ScopeRecording::Facts& facts,
                               const std::string& name, const CaptureOptions& options) {
  std::vector<Probe> probes;
  probes.reserve(samples.size());
  for (const std::string& channel : options.channels) {
    probes.push_back(named_probe(channel, facts, name));
  }
  if (options.channels.empty()) {
    if (const std::optional<Probe> pair = find_pair(samples, facts, options.line)) {
      return {*pair};
    }
    for (std::size_t i = 0; i < samples.size(); ++i) {
      probes.push_back({facts.channels[i], i});
    }
  }
  for (Probe& probe : probes) {
    try_reading(probe, samples, facts.sample_time, options.line);
  }
  std::erase_if(probes, [&](const Probe& probe) {
    const bool is_insisted_on = !options.channels.empty() && options.line.baud;
    return probe.good_bytes == 0 && !is_insisted_on &&
           !(probe.minus && only_rests(probe, samples, facts.sample_time));
  });
  return probes;
}

std::string channels_text(const ScopeRecording::Facts& facts) {
  std::vector<std::string> names;
  names.reserve(facts.channels.size());
  for (const std::string& channel : facts.channels) {
    names.push_back("'" + channel + "'");
  }
  return fmt::format("Its channel{} {}, sampled at {}.", names.size() > 1 ? "s are" : " is",
                     listed(names), sample_rate_text(facts.sample_time));
}

}  // namespace mewlink
