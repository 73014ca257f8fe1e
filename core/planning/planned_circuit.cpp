#include "core/planning/planned_circuit.h"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "core/line/line_detection.h"
#include "core/network/rules/rules.h"

namespace mewlink {
namespace {

constexpr double assumed_spacing_m = 20;
constexpr double longest_modelled_m = 10'000;
constexpr double usual_skin_ohms_per_m = 0.3;
constexpr std::size_t most_compared = 24;

/// Of many stations, some all along the cable, and the one with the longest stub.
std::vector<std::size_t> telling_stations(const Circuit& circuit) {
  std::vector<std::size_t> all(circuit.drops.size() - 1);
  std::iota(all.begin(), all.end(), 0);
  if (all.size() <= most_compared) {
    return all;
  }
  std::ranges::sort(all, {}, [&](std::size_t drop) { return circuit.drops[drop].position_m; });
  std::vector some = {
      std::ranges::max(all, {}, [&](std::size_t drop) { return circuit.drops[drop].stub_m; })};
  for (std::size_t i = 0; i < most_compared; ++i) {
    some.push_back(all[i * (all.size() - 1) / (most_compared - 1)]);
  }
  return some;
}

Findings findings_of(const SignalPlan& plan, const Network& network) {
  Findings findings;
  if (plan.worst.volts < 0) {
    const Station& sender = network.stations[plan.worst.sender];
    const Station& listener = network.stations[plan.worst.listener];
    findings.push_back(
        {.code = Code::weak_signal,
         .units = {sender.unit, listener.unit},
         .message = fmt::format("By computation, a driver at the standard's minimum in unit {} "
                                "gives {:.2f} V less than unit {} needs.",
                                label(sender), -plan.worst.volts, label(listener)),
         .advice = "Correct the terminators, shorten the stubs, use a thicker cable or lower the "
                   "baud rate.",
         .confidence = Confidence::possible});
  }
  if (plan.idle_v && *plan.idle_v < receiver_threshold_v) {
    findings.push_back(
        {.code = Code::idle_bias,
         .message = fmt::format(
             "By computation, the idle line rests at {:.2f} V, and a receiver needs {:g} V.",
             *plan.idle_v, receiver_threshold_v),
         .keys = {"bias_ohms"}});
  }
  return findings;
}

}  // namespace

Circuit planned_circuit(const Network& network) {
  const Electrics& electrics = network.electrics;
  Circuit circuit;
  CableFacts& cable = circuit.cable;
  cable = {electrics.cable_impedance_ohms.value_or(cable.impedance_ohms),
           electrics.cable_velocity_factor.value_or(cable.velocity_factor),
           electrics.cable_loop_ohms_per_km.value_or(cable.loop_ohms_per_m * 1000) / 1000};
  const auto modelled = [](double position_m) {
    return std::clamp(position_m, -longest_modelled_m, longest_modelled_m);
  };
  const bool has_positions = network.has_positions();
  bool tells_terminators = false;
  for (const Station& station : network.stations) {
    const double position_m = has_positions
                                  ? modelled(*station.position_m)
                                  : assumed_spacing_m * static_cast<double>(circuit.drops.size());
    circuit.drops.push_back({position_m, station.stub_m.value_or(0)});
    tells_terminators = tells_terminators || station.terminator;
    if (station.terminator.value_or(false)) {
      circuit.terminators.push_back(
          {position_m,
           std::max<double>(station.terminator_ohms.value_or(usual_terminator_ohms), 1)});
    }
  }
  const double first_m = std::ranges::min(circuit.drops, {}, &Drop::position_m).position_m;
  circuit.drops.push_back(
      {has_positions ? modelled(network.tap_position_m.value_or(first_m)) : first_m});
  if (!tells_terminators) {
    circuit.terminators = proper_terminators(network, circuit);
  }
  if (electrics.bias_ohms > 0) {
    circuit.bias = {electrics.bias_position_m.value_or(first_m), *electrics.bias_ohms,
                    electrics.bias_v.value_or(Bias{}.volts)};
  }
  return circuit;
}

std::vector<Resistor> proper_terminators(const Network& network, const Circuit& circuit) {
  // A master that the file does not list is at the tap, and may be at an end.
  const bool has_unlisted_master = network.is_polled() && network.master() == nullptr;
  const std::span<const Drop> drops =
      std::span(circuit.drops).first(network.stations.size() + (has_unlisted_master ? 1 : 0));
  const auto [first, last] = std::ranges::minmax(drops, {}, &Drop::position_m);
  std::vector<Resistor> ends = {{first.position_m, usual_terminator_ohms},
                                {last.position_m, usual_terminator_ohms}};
  for (Resistor& end : ends) {
    const auto planned =
        std::ranges::find(circuit.terminators, end.position_m, &Resistor::position_m);
    end = planned != circuit.terminators.end() ? *planned : end;
  }
  return ends;
}

std::vector<Margin> margins_of(const Circuit& circuit, std::span<const std::size_t> senders,
                               std::span<const std::size_t> listeners, int baud, double driver_v) {
  constexpr std::size_t points = 1024;
  const Seconds bit(1.0 / baud);
  const Seconds length = std::max<Seconds>(std::min(16 * round_trip(circuit), 100 * bit), 2us);
  std::vector<Driver> drivers;
  std::vector<Margin> margins;
  for (const std::size_t sender : senders) {
    drivers.push_back({.drop = sender, .spread = std::min<Seconds>(40ns, bit / 20)});
    margins.push_back({baud, source_volts(driver_v), sender, sender});
  }
  const std::vector<double> idle = idle_volts(circuit);
  for (const std::size_t listener : listeners) {
    const std::vector<Curve> steps = step_responses(circuit, listener, drivers, length, points);
    for (std::size_t i = 0; i < steps.size(); ++i) {
      // What the driver does not hold of the idle level works against a space.
      const double pull = idle[listener] - idle[senders[i]] * steps[i].volts.back();
      const double volts =
          worst_eye(steps[i], bit) * source_volts(driver_v) - std::abs(pull) - receiver_threshold_v;
      if (senders[i] != listener && volts < margins[i].volts) {
        margins[i] = {baud, volts, senders[i], listener};
      }
    }
  }
  return margins;
}

std::optional<SignalPlan> plan_signal(const Network& network) {
  if (!network.has_positions() || network.stations.size() < 2 || network.medium != Medium::rs485 ||
      !is_usable(network)) {
    return std::nullopt;
  }
  Circuit circuit = planned_circuit(network);
  circuit.cable.skin_ohms_per_m = usual_skin_ohms_per_m;
  const std::vector<std::size_t> stations = telling_stations(circuit);
  const auto worst_at = [&](int baud) {
    return std::ranges::min(margins_of(circuit, stations, stations, baud, least_driver_v), {},
                            &Margin::volts);
  };
  SignalPlan plan{worst_at(network.baud())};
  const auto* next =
      std::ranges::lower_bound(standard_bauds, network.baud() * 2 - network.baud() / 2);
  if (next != standard_bauds.end() && (network.is_polled() || *next <= fast_link_baud)) {
    plan.faster = worst_at(*next);
  }
  if (network.electrics.bias_ohms) {
    const std::vector<double> idle = idle_volts(circuit);
    plan.idle_v = *std::min_element(idle.begin(), idle.end() - 1);
  }
  plan.findings = findings_of(plan, network);
  return plan;
}

}  // namespace mewlink
