// A voltage is outside what the standard allows.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "analyzer/diagnosis/signal_causes.h"
#include "analyzer/signal/edges.h"
#include "analyzer/signal/line_fit.h"

namespace mewlink::analyzer::cause {
namespace {

// Probes and scopes are good to a few per cent, and their offset to some hundredths of a volt.
constexpr double surely_weak_v = least_driver_v * 0.9;
constexpr double surely_floating_v = receiver_threshold_v - 0.015;

// Without a model, the cable's own loss is unknown. The longest takes about half.
constexpr double weak_at_any_distance_v = least_driver_v / 2;

bool is_cable_at_fault(const SignalReport& signal) {
  return signal.echo ||
         (signal.fit && (!signal.fit->flaws.empty() || signal.fit->misfit > poor_fit));
}

}  // namespace

Findings weak_signal(const SignalScene& scene) {
  const SignalReport& signal = scene.signal;
  std::vector<double> amplitudes;
  std::ranges::transform(signal.senders, std::back_inserter(amplitudes),
                         [](const SenderSignal& one) { return one.levels.amplitude_v(); });
  Findings findings;
  for (const SenderSignal& sender : signal.senders) {
    const double amplitude_v = sender.levels.amplitude_v();
    const bool is_modelled = sender.driver_v && signal.fit->misfit < poor_fit;
    const bool stands_out = amplitude_v < median_of(amplitudes) / 2 && !is_cable_at_fault(signal);
    const bool is_weak = is_modelled
                             ? *sender.driver_v < surely_weak_v && amplitude_v < least_driver_v
                             : amplitude_v < (stands_out ? surely_weak_v : weak_at_any_distance_v);
    if (!is_weak || !sender.levels.space_v || sender.edge.count == 0) {
      continue;
    }
    const Station* master =
        sender.is_master && scene.network != nullptr ? scene.network->master() : nullptr;
    const std::optional<Unit> unit = master != nullptr ? master->unit : sender.unit;
    findings.push_back(
        {.code = Code::weak_signal,
         .units = unit ? std::vector{*unit} : std::vector<Unit>(),
         .message = capitalised(
             fmt::format("{} reaches the tap with only {:.2f} V, and a driver must give {:g} V.",
                         scene.name(sender), amplitude_v, least_driver_v)),
         .frames = sender.frames,
         .confidence = is_modelled || stands_out ? Confidence::likely : Confidence::possible});
  }
  if (findings.size() > 1 && findings.size() == signal.senders.size()) {
    return {
        {.code = Code::weak_signal,
         .message = fmt::format(
             "Every sender reaches the tap with {:.2f} V or less, and a driver must give {:g} V.",
             std::ranges::max(amplitudes), least_driver_v),
         .advice = "Check the probes' attenuation in the scope's settings. Then look for extra "
                   "terminators or a short circuit.",
         .confidence = Confidence::possible}};
  }
  return findings;
}

Findings floating_line(const SignalScene& scene) {
  const SignalReport& signal = scene.signal;
  const double sign = scene.traffic.source.inverted.value_or(false) ? -1 : 1;
  if (!signal.idle_v || *signal.idle_v * sign >= surely_floating_v) {
    return {};
  }
  const bool may_follow = is_cable_at_fault(signal);
  return {{.code = Code::idle_bias,
           .message = fmt::format(
               "While nobody drives it, the line rests at {:.2f} V, and a receiver needs {:g} V.{}",
               std::round(*signal.idle_v * 100) / 100 + 0.0, receiver_threshold_v,
               may_follow ? " The fault on the cable may be the reason." : ""),
           .confidence = may_follow ? Confidence::possible : Confidence::certain}};
}

Findings common_mode(const SignalScene& scene) {
  const std::optional<double> volts = scene.signal.common_mode_v;
  if (!volts || (*volts >= lowest_common_mode_v && *volts <= highest_common_mode_v)) {
    return {};
  }
  return {{.code = Code::common_mode,
           .message = fmt::format("Both wires reach {:+.1f} V from the scope's ground, and a "
                                  "receiver takes {:+g} to {:+g} V.",
                                  *volts, lowest_common_mode_v, highest_common_mode_v),
           .confidence = Confidence::likely}};
}

}  // namespace mewlink::analyzer::cause
