#include "emulator/bus/line_physics.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace mewlink::emulator {
namespace {

constexpr double usual_bias_ohms = 560;
constexpr double usual_joint_ohms = 100;
constexpr double usual_stub_m = 50;
constexpr double usual_weak_v = 0.6;
constexpr double usual_ground_offset_v = 15;
constexpr double least_error_rate = 1e-12;

}  // namespace

LinePhysics::LinePhysics(const Network& network, std::span<const FaultEvent> events, Instant now)
    : circuit_(planned_circuit(network)),
      tap_(network.stations.size()),
      driver_v_(tap_ + 1, usual_driver_v),
      noise_v_(network.electrics.noise_v.value_or(usual_noise_v)),
      is_degraded_(network.electrics.noise_v) {
  std::ranges::transform(network.stations, std::back_inserter(units_), &Station::unit);
  if (!network.electrics.bias_ohms) {
    circuit_.bias = {circuit_.drops[tap_].position_m, usual_bias_ohms};
  }
  for (const FaultEvent& event : events) {
    if (event.is_active(now)) {
      apply(event, network);
    }
  }
}

std::size_t LinePhysics::drop_of(std::optional<Unit> unit) const {
  return std::ranges::find(units_, unit) - units_.begin();
}

void LinePhysics::apply(const FaultEvent& event, const Network& network) {
  const std::size_t drop = drop_of(event.unit);
  const double tap_m = circuit_.drops[tap_].position_m;
  const auto [first, last] = std::ranges::minmax(circuit_.drops, {}, &Drop::position_m);
  const double position_m =
      event.position_m.value_or(event.unit ? circuit_.drops[drop].position_m
                                           : std::midpoint(first.position_m, last.position_m));
  std::vector<Resistor>& terminators = circuit_.terminators;
  switch (event.fault) {
    case Fault::terminator_missing:
      if (!terminators.empty()) {
        // The one nearest to the unit, or else the farthest from the tap.
        terminators.erase(std::ranges::min_element(terminators, {}, [&](const Resistor& one) {
          return event.unit ? std::abs(one.position_m - position_m)
                            : -std::abs(one.position_m - tap_m);
        }));
      }
      break;
    case Fault::terminator_extra:
      terminators.push_back({position_m, usual_terminator_ohms});
      break;
    case Fault::bad_joint:
      circuit_.joints.push_back({position_m, event.ohms.value_or(usual_joint_ohms)});
      break;
    case Fault::long_stub:
      (event.unit ? circuit_.drops[drop] : circuit_.drops.emplace_back(Drop{position_m})).stub_m =
          event.stub_m.value_or(usual_stub_m);
      break;
    case Fault::weak_driver:
      driver_v_[event.unit || network.master() == nullptr ? drop
                                                          : drop_of(network.master()->unit)] =
          event.volts.value_or(usual_weak_v);
      break;
    case Fault::cable_break:
      circuit_.joints.push_back({position_m, open_ohms});
      return;
    case Fault::bias_missing:
      circuit_.bias.reset();
      return;
    case Fault::common_mode:
      common_mode_v_ = event.volts.value_or(usual_ground_offset_v);
      return;
    default:
      return;
  }
  is_degraded_ = true;
}

std::vector<double> LinePhysics::bit_error_rates(int baud) const {
  std::vector<double> rates(tap_ + 1);
  if (!is_degraded_) {
    return rates;
  }
  // Who cannot hear whom across a break is the wiring's matter.
  Circuit whole = circuit_;
  std::erase_if(whole.joints, [](const Resistor& joint) { return joint.ohms == open_ohms; });
  std::vector<std::size_t> drops(tap_ + 1);
  std::iota(drops.begin(), drops.end(), 0);
  const auto [first, last] = std::ranges::minmax(
      drops, {}, [&](std::size_t drop) { return whole.drops[drop].position_m; });
  for (const Margin& margin :
       margins_of(whole, drops, std::array{first, last, tap_}, baud, usual_driver_v)) {
    const double level_v =
        (margin.volts + receiver_threshold_v) * driver_v_[margin.sender] / usual_driver_v;
    const double rate = std::erfc((level_v - receiver_threshold_v) / std::max(noise_v_, 1e-6) /
                                  std::numbers::sqrt2) /
                        2;
    rates[margin.sender] = rate > least_error_rate ? std::min(rate, 0.5) : 0;
  }
  return rates;
}

}  // namespace mewlink::emulator
