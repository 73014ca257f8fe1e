// Damage that takes no notice of who is sending. Interference comes at any time, so it hits the
// idle line too. Reflections and overload need edges, so they hit only frames.

#include <algorithm>

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer::cause {
namespace {

/// A hit spoils a few bytes, and so leaves a frame about as long as it was.
double fit_of_hit(const Clues& clues) {
  constexpr double share_in_parity_or_stop_bit = 0.15;
  if (clues.sign == Sign::flagged || clues.sign == Sign::flagged_packet) {
    return share_in_parity_or_stop_bit * clues.weight;
  }
  if (clues.sign != Sign::damaged) {
    return 0;
  }
  if (!clues.surplus) {
    return 0.4;
  }
  const double by_repetition = clues.is_garbled_alike ? 0.1 : 1;
  if (*clues.surplus < 2) {
    return clues.weight * by_repetition;
  }
  return (*clues.surplus < 4 ? 0.25 : 0.1) *
         by_repetition;  // It takes a hit at the frame's very edge.
}

double fit_of_interference(const Clues& clues, const Scene& scene) {
  const double on_idle_line = std::clamp(scene.idle_share(), 0.15, 0.8);
  constexpr std::size_t longest_burst = 12;
  if (clues.sign == Sign::damaged && !clues.surplus && clues.heard.size() <= longest_burst) {
    return on_idle_line / 2;
  }
  if (clues.sign != Sign::stray) {
    return (1 - on_idle_line) * fit_of_hit(clues);
  }
  return on_idle_line * (clues.beside_frame == true ? 0.3 : 1) *
         (clues.float_share == 1 ? 0.7 : 1.3);
}

double fit_of_reflection(const Clues& clues, const Scene& /*scene*/) {
  return clues.sign == Sign::stray ? 0.02 : fit_of_hit(clues);
}

/// The period with which `times` come, if they are regular. Some may be missing.
std::optional<Duration> find_period(std::span<const Instant> times, Duration accuracy) {
  constexpr std::size_t fewest_intervals = 6;
  constexpr double least_fitting_share = 0.8;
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
    if (guess >= 6 * slack && static_cast<double>(fitting.count) >=
                                  least_fitting_share * static_cast<double>(intervals.size())) {
      return fitting.sum / periods;
    }
  }
  return std::nullopt;
}

/// The cause that the symptoms would suit as well, if they are less scattered than noise is.
std::optional<Code> rival_of(const Sighting& sighting, const Scene& scene) {
  constexpr double nearly_all = 0.85;
  constexpr double most = 0.7;
  const SenderSet main = scene.with_parts(scene.wholes(sighting.main_suspect(scene)));
  const auto of_main = std::ranges::count_if(sighting.symptoms, [&main](const Clues* symptom) {
    return (symptom->suspects & main).any();
  });
  if (static_cast<double>(of_main) > most * static_cast<double>(sighting.symptoms.size())) {
    return Code::station_errors;
  }
  // Frames that overlap are longer than they should be, and leave the idle line alone.
  const double longer = sighting.share_that([](const Clues& clues) { return clues.surplus >= 2; });
  const double strays =
      sighting.share_that([](const Clues& clues) { return clues.sign == Sign::stray; });
  if (!scene.is_link() && longer > 0.15 && strays < longer) {
    return Code::second_master;
  }
  const double digits = sighting.share_that([](const Clues& clues) {
    return clues.sign == Sign::stray && std::ranges::all_of(clues.heard, is_hex_digit);
  });
  return digits > nearly_all ? std::optional(Code::check_code) : std::nullopt;
}

Detail look_at_noise(const Sighting& sighting, const Scene& scene) {
  if (const std::optional<Code> rival = rival_of(sighting, scene)) {
    return {.alternatives = {*rival}, .most_confidence = Confidence::possible};
  }
  constexpr std::size_t frames_per_idle_hit = 10;
  const SourceInfo& source = scene.source();
  std::vector<Instant> times;
  std::size_t on_idle_line = 0;
  for (const Clues* symptom : sighting.symptoms) {
    const auto first_marked = std::ranges::find_if(
        symptom->marks, [](ErrorMark mark) { return mark != ErrorMark::none; });
    if (!symptom->is_silence()) {
      times.push_back(symptom->start + source.send_time(first_marked - symptom->marks.begin()));
    }
    on_idle_line += symptom->sign == Sign::stray ? 1 : 0;
  }
  if (const auto period = find_period(times, source.has_exact_times() ? 0ns : source.resolution)) {
    return {.remark = fmt::format("The noise comes every {}.", to_text(*period)),
            .advice = fmt::format(
                "Look for a drive, contactor or valve that switches every {}, and route the "
                "cable away from that device. Ground the shield at one end.",
                to_text(*period))};
  }
  if (times.size() >= frames_per_idle_hit && on_idle_line * frames_per_idle_hit < times.size()) {
    return {
        .remark = "The idle line is quiet, so reflections are more likely than interference.",
        .advice =
            "Check that the two ends of the cable, and no other station, have their terminator on.",
        .alternatives = {Code::termination}};
  }
  return {};
}

Findings word_noise(const Case& sum, const Scene& /*scene*/) {
  const char* opening = sum.confidence == Confidence::possible
                            ? "There is possibly noise on the line."
                            : "The damage is spread over the line, so there is likely noise.";
  return {{.message = fmt::format("{} {} {}", opening, sum.figures(), sum.detail.remark)}};
}

}  // namespace

const Cause interference{.code = Code::noise,
                         .nature = Nature::vague,
                         .cost_on_line = 0.5,
                         .cost_of_change = 4.5,
                         .strikes_by_size = true,
                         .fit = fit_of_interference,
                         .look_closer = look_at_noise,
                         .word = word_noise};

const Cause reflections{.code = Code::noise,
                        .nature = Nature::vague,
                        .cost_on_line = 1.5,
                        .cost_of_change = 4.5,
                        .strikes_by_size = true,
                        .fit = fit_of_reflection,
                        .look_closer = look_at_noise,
                        .word = word_noise};

}  // namespace mewlink::analyzer::cause
