#include "analyzer/diagnosis/line_findings.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace mewlink::analyzer {
namespace {

constexpr std::int64_t fewest_errors = 3;
constexpr double clinging_share = 0.75;
constexpr double least_surprise = 6;  // A chance of e to the minus this, for each station.

/// How unlikely it is for `share` of `count` errors to hit what makes up `exposure` of the
/// traffic, as minus the logarithm of the Chernoff bound.
double surprise(double share, double exposure, double count) {
  const auto term = [](double p, double q) {
    return p > 0 ? p * std::log(p / std::max(q, 1e-9)) : 0;
  };
  return share > exposure ? count * (term(share, exposure) + term(1 - share, 1 - exposure)) : 0;
}

double ratio(std::int64_t part, std::int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<std::int64_t>(whole, 1));
}

Finding station_errors(std::span<const Exposure> stations, std::int64_t all_errors) {
  Finding finding{.code = Code::station_errors};
  Evidence evidence;
  std::int64_t frames = 0;
  std::vector<std::string> names;
  for (const Exposure& station : stations) {
    evidence.add(station.damaged);
    frames += station.frames;
    names.push_back(station.name);
    if (station.unit) {
      finding.units.push_back(*station.unit);
    }
  }
  std::ranges::sort(finding.units);
  finding.message = fmt::format(
      "Damage clings to {}: {} of {} {} frames are damaged, against {} on the rest of the line. {}",
      listed(names), evidence.count, stations.size() == 1 ? "its" : "their", frames,
      all_errors - evidence.count,
      stations.size() == 1 ? "A loose contact there is likely."
                           : "A loose contact in the cable that leads to them is likely.");
  return evidence.backing(std::move(finding));
}

std::optional<Finding> clinging_damage(std::vector<Exposure> stations, std::int64_t all_errors) {
  std::int64_t all_bytes = 0;
  std::int64_t all_frames = 0;
  for (const Exposure& station : stations) {
    all_bytes += station.bytes;
    all_frames += station.frames;
  }
  std::ranges::sort(stations, std::greater(),
                    [](const Exposure& one) { return ratio(one.damaged.count, one.frames); });
  Exposure worst;
  for (std::size_t count = 1; count < stations.size(); ++count) {
    worst.bytes += stations[count - 1].bytes;
    worst.frames += stations[count - 1].frames;
    worst.damaged.count += stations[count - 1].damaged.count;
    // Noise hits by the byte, and some faults by the frame. Neither may explain it.
    const double exposure =
        std::max(ratio(worst.bytes, all_bytes), ratio(worst.frames, all_frames));
    const double share = ratio(worst.damaged.count, all_errors);
    const bool rest_is_clean =
        count == 1 ? share >= clinging_share : stations[count].damaged.count * 50 <= all_errors;
    if (rest_is_clean && share >= clinging_share &&
        surprise(share, exposure, static_cast<double>(all_errors)) >=
            least_surprise * static_cast<double>(count * 2 - 1) - (count == 1 ? 2 : 0)) {
      return station_errors(std::span(stations).first(count), all_errors);
    }
  }
  return std::nullopt;
}

Finding noise(const LineEvidence& line, const SourceInfo& source) {
  Evidence evidence = line.damage;
  evidence.add(line.idle_noise);
  const double seconds = std::max(to_seconds(evidence.end - evidence.start), 1.0);
  const std::string rate =
      fmt::format(" ({:.2g} a second)", static_cast<double>(evidence.count) / seconds);
  Finding finding{
      .code = Code::noise,
      .message = fmt::format("Damage is spread over the line: {}{}, {} of them between frames.",
                             counted(evidence.count, "error"), source.has_times() ? rate : "",
                             line.idle_noise.count)};
  const Duration accuracy = source.has_exact_times() ? 0ns : source.resolution;
  if (const std::optional<Duration> period = find_period(line.damage_times, accuracy)) {
    finding.message += fmt::format(" It comes every {}.", to_text(*period));
    finding.advice = fmt::format(
        "Look for a drive, contactor or valve that switches every {}, and route the cable away "
        "from it. Ground the shield at one end.",
        to_text(*period));
  } else if (line.idle_noise.count * 10 < evidence.count && evidence.count >= 10) {
    finding.message += " A quiet idle line makes reflections likelier than interference.";
    finding.advice =
        "Check that the two ends of the cable, and no other station, have their "
        "terminator on.";
  }
  return evidence.backing(std::move(finding));
}

}  // namespace

void add_line_findings(const LineEvidence& line, Report& report) {
  if (report.source.inverted.value_or(false)) {
    report.findings.push_back(
        {.code = Code::polarity_swapped,
         .message = "The recorded line rests low, so it was decoded upside down. On RS-485 the "
                    "wires are likely swapped at the probe.",
         .advice = "On RS-485, swap the probe's wires or move it to the other one. On the cable "
                   "side of an RS-232 driver this is normal.",
         .start = time_zero,
         .end = time_zero + report.duration});
  }
  const std::int64_t other_errors = line.damage.count + line.idle_noise.count;
  if (line.strays.count >= fewest_errors && line.strays.count > 2 * other_errors) {
    report.findings.push_back(line.strays.backing(
        {.code = Code::idle_bias,
         .message = fmt::format("A stray 00, FE or FF came at {}, so the line likely floats while "
                                "nobody drives it. The frames themselves are whole.",
                                counted(line.strays.count, "turnaround"))}));
  }
  if (line.echoes_frames()) {
    report.findings.push_back(line.echoes.backing(
        {.code = Code::echo,
         .message = fmt::format("{} came twice in a row, so an adapter likely hears itself.",
                                counted(line.echoes.count, "frame"))}));
  }
}

Finding garbling_finding(const LineEvidence& line, const SourceInfo& source,
                         const std::vector<Unit>& suspects, const Network* network) {
  const Garbling& garbling = *line.garbling;
  const bool at_tap = line.all_was_garbled();
  const std::string place = at_tap             ? "the tap"
                            : suspects.empty() ? "one station"
                                               : name_units(suspects, network);
  const std::string bytes = counted(line.garbled_bytes.total, "byte");
  Finding finding{.units = at_tap ? std::vector<Unit>() : suspects};
  if (garbling.swapped) {
    finding.code = Code::polarity_swapped;
    finding.message = fmt::format(
        "{} are garbled just as an upside-down signal would be. The wires are likely swapped at "
        "{}.",
        bytes, place);
    finding.advice = fmt::format("Swap the + and - wires at {}.", place);
  } else {
    finding.code = Code::line_settings;
    finding.message = fmt::format("{} are garbled: {} likely at {}, and the tap reads {}.", bytes,
                                  at_tap ? "the line runs" : place + " sends",
                                  to_text(garbling.sent_as), to_text(*source.line));
    finding.advice = at_tap ? fmt::format("Record again with --baud {} --format {}.",
                                          garbling.sent_as.baud, to_text(garbling.sent_as.format))
                            : fmt::format("Set {} to {} (on a PLC link, system register {}).",
                                          place, to_text(*source.line), baud_register);
  }
  return line.garbled.backing(std::move(finding));
}

std::optional<Finding> damage_finding(std::vector<Exposure> stations, const LineEvidence& line,
                                      const SourceInfo& source) {
  std::int64_t placed = 0;
  for (const Exposure& station : stations) {
    placed += station.damaged.count;
  }
  const std::int64_t errors = std::max(placed, line.damage.count);
  if (errors + line.idle_noise.count < fewest_errors) {
    return std::nullopt;
  }
  std::optional<Finding> clinging = clinging_damage(std::move(stations), errors);
  return clinging && line.idle_noise.count < errors ? clinging : noise(line, source);
}

std::optional<Duration> find_period(std::span<const Instant> times, Duration accuracy) {
  constexpr std::size_t fewest_intervals = 6;
  const Duration slack = accuracy + 1ms;
  std::vector<Duration> intervals;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] - times[i - 1] > slack) {
      intervals.push_back(times[i] - times[i - 1]);
    }
  }
  if (intervals.size() < fewest_intervals) {
    return std::nullopt;
  }
  std::ranges::sort(intervals);
  for (const std::size_t percentile : {50, 25, 10}) {
    const Duration guess = intervals[intervals.size() * percentile / 100];
    const Duration tolerance = std::max(slack, guess / 12);
    Summary fitting;
    std::int64_t periods = 0;
    for (const Duration interval : intervals) {
      const std::int64_t multiple = (interval + guess / 2) / guess;
      if (multiple > 0 && std::chrono::abs(interval - multiple * guess) <= tolerance) {
        fitting.add(interval);
        periods += multiple;
      }
    }
    if (guess >= 6 * slack && fitting.count * 10 >= std::ssize(intervals) * 8) {
      return fitting.sum / periods;
    }
  }
  return std::nullopt;
}

}  // namespace mewlink::analyzer
