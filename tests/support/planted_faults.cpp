#include "tests/support/planted_faults.h"

#include <algorithm>
#include <cmath>

#include "core/network/polled_bus.h"

namespace mewlink::testing {
namespace {

std::vector<const Station*> slaves_of(const Network& network) {
  std::vector<const Station*> slaves;
  for (const Station& station : network.stations) {
    if (!station.is_master) {
      slaves.push_back(&station);
    }
  }
  return slaves;
}

Unit any_unit(const Network& network, Random& random) {
  const std::vector<const Station*> slaves = slaves_of(network);
  return slaves[random.next() % slaves.size()]->unit;
}

Code silence(const Network& network) {
  return network.is_polled() ? Code::no_response : Code::station_lost;
}

Planted at_unit(Fault fault, std::vector<Code> codes, const Network& network, Random& random) {
  const Unit unit = any_unit(network, random);
  return {{.fault = fault, .unit = unit}, std::move(codes), {unit}};
}

Planted at_any_sender(Fault fault, Code code, const Network& network, Random& random) {
  if (network.is_polled() && random.chance(0.4)) {
    return {{.fault = fault}, {code}};
  }
  return at_unit(fault, {code}, network, random);
}

/// A slave that cannot read its requests stays silent, and then nothing more can be known.
Planted deaf_unit(Fault fault, Code code, const Network& network, Random& random) {
  Planted planted = at_unit(fault, {code}, network, random);
  if (network.is_polled()) {
    planted.codes.push_back(Code::no_response);
  }
  return planted;
}

int other_baud(const Network& network, Random& random) {
  constexpr std::array bauds = {9600, 19200, 38400, 57600, 115200, 230400};
  for (;;) {
    const int baud = bauds[random.next() % bauds.size()];
    if (baud != network.baud()) {
      return baud;
    }
  }
}

Planted power_off(const Network& network, Random& random) {
  return at_unit(Fault::power_off, {silence(network)}, network, random);
}

Planted cable_break(const Network& network, Random& random) {
  const double tap = *network.tap_position_m;
  const double length = *network.along_cable().back()->position_m;
  Planted planted;
  // A polled bus that the tap hears at all has its master on the tap's side.
  while (planted.units.empty()) {
    const double place = std::floor(random.fraction() * length / 20) * 20 + 10;
    planted.event = {.fault = Fault::cable_break, .position_m = place};
    for (const Station* station : slaves_of(network)) {
      if ((*station->position_m < place) != (tap < place) &&
          (!network.is_polled() || tap < place)) {
        planted.units.push_back(station->unit);
      }
    }
  }
  planted.codes = {planted.units.size() > 1 ? Code::segment_break : silence(network)};
  return planted;
}

Planted loose_contact(const Network& network, Random& random) {
  Planted planted =
      at_unit(Fault::intermittent, {Code::station_errors, silence(network)}, network, random);
  planted.event.rate = over_two_orders(2.5, random);
  planted.event.length = network.line().send_time(random.between(3, 15));
  *planted.event.rate *= std::min(1.0, network.baud() / 38400.0);
  return planted;
}

Planted noise(const Network& network, Random& random) {
  return {{.fault = Fault::noise,
           .rate = over_two_orders(1, random),
           .length = network.line().send_time(random.between(1, 5))},
          {Code::noise}};
}

Planted terminator(const Network& /*network*/, Random& random) {
  return {{.fault = random.chance(0.5) ? Fault::terminator_missing : Fault::terminator_extra,
           .share = over_two_orders(3e-5, random)},
          {Code::noise}};
}

Planted bias_missing(const Network& /*network*/, Random& random) {
  return {{.fault = Fault::bias_missing, .share = over_two_orders(0.01, random)},
          {Code::idle_bias}};
}

Planted swapped_at_station(const Network& network, Random& random) {
  return deaf_unit(Fault::polarity_swapped, Code::polarity_swapped, network, random);
}

Planted swapped_at_tap(const Network& /*network*/, Random& /*random*/) {
  return {{.fault = Fault::polarity_swapped}, {Code::polarity_swapped}};
}

Planted wrong_baud_at_station(const Network& network, Random& random) {
  Planted planted = deaf_unit(Fault::wrong_baud, Code::line_settings, network, random);
  if (network.is_polled()) {
    planted.event.baud = other_baud(network, random);
  }
  return planted;
}

Planted wrong_baud_at_tap(const Network& network, Random& random) {
  const int baud = random.chance(0.5) && network.baud() < fast_link_baud ? network.baud() * 2
                                                                         : network.baud() / 2;
  return {{.fault = Fault::wrong_baud, .baud = baud}, {Code::line_settings}};
}

Planted wrong_format(const Network& network, Random& random) {
  Planted planted = at_unit(Fault::wrong_format, {Code::line_settings}, network, random);
  CharacterFormat format = network.line().format;
  if (format.parity == Parity::none) {
    format.parity = random.chance(0.5) ? Parity::odd : Parity::even;
    planted.codes.push_back(Code::no_response);  // It expects a longer byte, and loses step.
  } else if (random.chance(0.5)) {
    format.parity = format.parity == Parity::odd ? Parity::even : Parity::odd;
  } else {
    format = {format.data_bits, Parity::none, random.between(1, 2)};
  }
  planted.event.format = format;
  return planted;
}

Planted unit_duplicate(const Network& network, Random& random) {
  return at_unit(Fault::unit_duplicate, {Code::unit_duplicate}, network, random);
}

Planted released_early(const Network& network, Random& random) {
  Planted planted = at_any_sender(Fault::released_early, Code::driver_timing, network, random);
  planted.event.length = scaled(network.line().send_time(1), over_two_orders(0.04, random));
  return planted;
}

/// The shortest pause after a sender's frames.
Duration pause_after(std::optional<Unit> sender, const Network& network) {
  if (!network.is_polled()) {
    return network.stations[number(*sender) % network.stations.size()].scan();
  }
  Duration shortest = Duration::max();
  for (const Poll& poll : network.polls) {
    const Pauses pauses = dialect_for(network, poll)
                              ->pauses(requests_of(network, poll)[0][0],
                                       network.find(poll.unit)->scan(), network.line());
    if (!sender) {
      shortest = std::min(shortest, pauses.before_answer);
    } else if (poll.unit == sender) {
      const bool is_acknowledged =
          network.protocol() == Protocol::fxlink && poll.action == Poll::Action::read;
      shortest = std::min(shortest,
                          pauses.after_answer + (is_acknowledged ? 0ns : network.master()->scan()));
    }
  }
  return shortest;
}

Planted held_late(const Network& network, Random& random) {
  Planted planted = at_any_sender(Fault::held_late, Code::driver_timing, network, random);
  planted.event.length = pause_after(planted.event.unit, network) +
                         scaled(network.line().send_time(1), over_two_orders(0.04, random));
  return planted;
}

Planted area_overlap(const Network& network, Random& random) {
  // Of two that overlap, the higher unit is put off the link.
  const Unit unit{random.between(2, static_cast<int>(network.stations.size()))};
  return {{.fault = Fault::area_overlap, .unit = unit},
          {Code::area_overlap, Code::station_lost},
          {unit}};
}

Planted lost_token(const Network& network, Random& random) {
  Planted planted =
      at_unit(Fault::lost_token, {Code::link_error, Code::station_lost}, network, random);
  planted.event.rate = over_two_orders(0.04, random);
  return planted;
}

Planted second_master(const Network& network, Random& random) {
  return {{.fault = Fault::second_master,
           .unit = any_unit(network, random),
           .rate = over_two_orders(0.2, random)},
          {Code::second_master}};
}

Planted echo(const Network& /*network*/, Random& random) {
  return {{.fault = Fault::echo,
           .bytes = random.chance(0.5) ? std::optional(random.between(5, 7)) : std::nullopt},
          {Code::echo}};
}

Planted check_bug(const Network& network, Random& random) {
  Planted planted = at_any_sender(Fault::check_bug, Code::check_code, network, random);
  const bool is_text = network.protocol() != Protocol::modbus;
  planted.event.bug = is_text && random.chance(0.5) ? CheckBug::no_leading_zero : CheckBug::swapped;
  return planted;
}

}  // namespace

double over_two_orders(double lowest, Random& random) {
  return lowest * std::pow(100, random.fraction());
}

std::span<const FaultKind> fault_kinds() {
  static constexpr auto kinds = std::to_array<FaultKind>({
      {"power_off", FaultBus::any, true, false, power_off},
      {"cable_break", FaultBus::any, false, false, cable_break},
      {"loose_contact", FaultBus::any, true, true, loose_contact},
      {"noise", FaultBus::any, true, true, noise},
      {"terminator", FaultBus::any, false, true, terminator},
      {"bias_missing", FaultBus::any, true, true, bias_missing},
      {"swapped_at_station", FaultBus::any, true, false, swapped_at_station},
      {"swapped_at_tap", FaultBus::any, false, true, swapped_at_tap},
      {"wrong_baud_at_station", FaultBus::any, true, false, wrong_baud_at_station},
      {"wrong_baud_at_tap", FaultBus::any, false, true, wrong_baud_at_tap},
      {"wrong_format", FaultBus::polled, true, true, wrong_format},
      {"unit_duplicate", FaultBus::any, true, true, unit_duplicate},
      {"released_early", FaultBus::any, true, false, released_early},
      {"held_late", FaultBus::any, true, false, held_late},
      {"area_overlap", FaultBus::link, false, false, area_overlap},
      {"lost_token", FaultBus::link, false, false, lost_token},
      {"second_master", FaultBus::polled, true, true, second_master},
      {"echo", FaultBus::polled, false, true, echo},
      {"check_bug", FaultBus::polled, true, true, check_bug},
  });
  return kinds;
}

}  // namespace mewlink::testing
