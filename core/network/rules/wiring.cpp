// The cable as the file describes it (FP-XH manual, 2.2.2, 10.1.3 and 11.1.2; FP3 C-NET manual, 5).
#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "core/network/rules/rules.h"

namespace mewlink {
namespace {

constexpr double longest_cable_m = 1200;

// The manual's graph shortens the cable at high rates. This one point of it is our assumption.
constexpr double longest_fast_cable_m = 700;

constexpr double longest_fx_cable_m = 500;  // FX-485PC-IF manual, 2.4.
constexpr int fastest_with_adapter = 19200;
constexpr std::size_t most_units_with_adapter = 32;

std::string placed(const Station& station) {
  return fmt::format("unit {} at {:g} m", label(station), *station.position_m);
}

void check_terminators(const Network& network, Findings& findings) {
  const std::vector<const Station*> along = network.along_cable();
  if (std::ranges::none_of(along, [](const Station* one) { return one->terminator.has_value(); })) {
    findings.push_back(
        {.code = Code::assumed,
         .message = "No station is said to have a terminator, so termination is not checked.",
         .advice = "Mark each station whose terminator is on (in a network file, terminator = "
                   "true)."});
    return;
  }
  std::vector<const Station*> extra;
  std::ranges::copy_if(along, std::back_inserter(extra),
                       [](const Station* one) { return one->terminator.value_or(false); });
  for (const Station* end : {along.front(), along.back()}) {
    const auto terminated = std::ranges::find(extra, end->position_m, &Station::position_m);
    if (terminated != extra.end()) {
      extra.erase(terminated);
    } else {
      findings.push_back(
          {.code = Code::termination,
           .units = {end->unit},
           .message = fmt::format("The cable ends at {}, which has no terminator.", placed(*end)),
           .advice = fmt::format("Switch unit {}'s terminator on.", end->unit),
           .keys = {"terminator"}});
    }
  }
  for (const Station* station : extra) {
    findings.push_back(
        {.code = Code::termination,
         .units = {station->unit},
         .message = capitalised(fmt::format(
             "{} has a terminator, but only the cable's two ends may have one.", placed(*station))),
         .advice = fmt::format("Switch unit {}'s terminator off.", station->unit),
         .keys = {"terminator"}});
  }
}

/// FP-XH manual, 11.1.2.
void check_short_medium(const Network& network, Findings& findings) {
  constexpr double longest_rs422_m = 400;
  constexpr double longest_rs232c_m = 15;
  constexpr double longest_fast_rs232c_m = 3;
  constexpr int fast_rs232c_rate = 38400;
  const std::vector<const Station*> along = network.along_cable();
  const double length = *along.back()->position_m - *along.front()->position_m;
  const double longest_rs232c =
      network.baud() >= fast_rs232c_rate ? longest_fast_rs232c_m : longest_rs232c_m;
  const bool is_rs422 = network.medium == Medium::rs422;
  if (const double longest = is_rs422 ? longest_rs422_m : longest_rs232c; length > longest) {
    findings.push_back(
        {.code = Code::cable_too_long,
         .message = fmt::format("The cable is {:g} m long, and {} allows {:g} m at {} bit/s.",
                                length, is_rs422 ? "RS-422" : "RS-232C", longest, network.baud()),
         .advice = "Shorten the cable, or use RS-485.",
         .keys = {"medium", "position_m"}});
  }
}

/// FP-XH manual, 1.2.1 and 8.8.2.
void check_medium(const Network& network, Findings& findings) {
  const std::size_t ends =
      network.stations.size() + (network.is_polled() && network.master() == nullptr ? 1 : 0);
  if ((network.medium == Medium::rs232c || network.medium == Medium::rs422) && ends > 2) {
    findings.push_back(
        {.code = Code::setting_out_of_range,
         .message = fmt::format("{} joins two stations, and the network has {}.",
                                network.medium == Medium::rs422 ? "RS-422" : "RS-232C", ends),
         .advice = "Use RS-485.",
         .keys = {"medium"}});
  }
  if (network.medium == Medium::ethernet && !network.is_polled() &&
      network.baud() != standard_link_baud) {
    findings.push_back(
        {.code = Code::setting_out_of_range,
         .message = fmt::format("A PLC link through an Ethernet cassette runs at {} bit/s, not {}.",
                                standard_link_baud, network.baud()),
         .advice = fmt::format("Set system register {} and the cassette's COM1 to {}.",
                               baud_register, standard_link_baud),
         .keys = {"medium", "baud"}});
  }
}

void check_length(const Network& network, Findings& findings) {
  const std::vector<const Station*> along = network.along_cable();
  const double tap = network.tap_position_m.value_or(*along.front()->position_m);
  const double length =
      std::max(*along.back()->position_m, tap) - std::min(*along.front()->position_m, tap);
  const bool is_fx = network.protocol() == Protocol::fxlink;
  if (const double longest = is_fx ? longest_fx_cable_m : longest_cable_m; length > longest) {
    findings.push_back({.code = Code::cable_too_long,
                        .message = fmt::format("The cable is {:g} m long, and {} allows {:g} m.",
                                               length, is_fx ? "the 485PC-IF" : "RS-485", longest),
                        .advice = "Shorten the cable, or split the line.",
                        .keys = {"position_m"}});
  } else if (length > longest_fast_cable_m && network.baud() >= standard_link_baud) {
    findings.push_back(
        {.code = Code::cable_too_long,
         .message = fmt::format("The cable is {:g} m long, which is likely too much at {} bit/s.",
                                length, network.baud()),
         .advice =
             fmt::format("Look up the limit for this rate and number of units in the graph in "
                         "11.1.2 of the FP-XH manual. mewlink assumes {:g} m.",
                         longest_fast_cable_m),
         .keys = {"position_m"}});
  }
}

void check_cable_types(const Network& network, Findings& findings) {
  std::map<std::string, std::vector<const Station*>> by_type;
  const auto type_of = [&network](const Station& station) {
    return trim(station.cable.empty() ? network.cable : station.cable);
  };
  for (const Station& station : network.stations) {
    if (!type_of(station).empty()) {
      by_type[lower_case(type_of(station))].push_back(&station);
    }
  }
  if (by_type.size() < 2) {
    return;
  }
  const auto usual =
      std::ranges::max_element(by_type, {}, [](const auto& type) { return type.second.size(); });
  Finding finding{.code = Code::cable_mixed,
                  .advice = fmt::format("Use {} throughout.", type_of(*usual->second.front())),
                  .keys = {"cable"}};
  std::vector<std::string> parts;
  for (const auto& [type, stations] : by_type) {
    std::vector<Unit> units(stations.size());
    std::ranges::transform(stations, units.begin(), &Station::unit);
    parts.push_back(fmt::format("{} at {}", type_of(*stations.front()), to_text(units)));
    if (type != usual->first) {
      finding.units.insert(finding.units.end(), units.begin(), units.end());
    }
  }
  std::ranges::sort(finding.units);
  finding.message = fmt::format("The line mixes cable types: {}.", join(parts, "; "));
  findings.push_back(std::move(finding));
}

void check_adapters(const Network& network, Findings& findings) {
  std::vector<Unit> units;
  for (const Station& station : network.stations) {
    if (station.c_net_adapter) {
      units.push_back(station.unit);
    }
  }
  const auto exceeded = [&](const std::string& limit, const std::string& advice) {
    findings.push_back({.code = Code::setting_out_of_range,
                        .units = units,
                        .message = fmt::format("The C-NET adapter at {} limits the line to {}.",
                                               name_units(units, &network), limit),
                        .advice = advice,
                        .keys = {"c_net_adapter"}});
  };
  if (!units.empty() && network.baud() > fastest_with_adapter) {
    exceeded(fmt::format("{} bit/s, and it runs at {}", fastest_with_adapter, network.baud()),
             "Replace the adapter with an RS-485 communication cassette, or lower the rate where "
             "the protocol allows it. A PLC link does not allow a lower rate.");
  }
  if (!units.empty() && network.stations.size() > most_units_with_adapter) {
    exceeded(
        fmt::format("{} units, and it has {}", most_units_with_adapter, network.stations.size()),
        "Replace the adapter with an RS-485 communication cassette, or split the line.");
  }
}

}  // namespace

void check_wiring(const Network& network, Findings& findings) {
  check_medium(network, findings);
  if (network.medium == Medium::ethernet) {
    return;
  }
  if (network.has_positions() && network.medium != Medium::rs485) {
    check_short_medium(network, findings);
  } else if (network.has_positions() && network.stations.size() > 1) {
    check_terminators(network, findings);
    check_length(network, findings);
  } else if (!network.has_positions() &&
             std::ranges::any_of(network.stations,
                                 [](const Station& one) { return one.position_m.has_value(); })) {
    findings.push_back(
        {.code = Code::assumed,
         .message = "Some stations have no position_m, so termination and length are not checked.",
         .advice = "Give every station its position along the cable."});
  }
  check_cable_types(network, findings);
  check_adapters(network, findings);
}

}  // namespace mewlink
