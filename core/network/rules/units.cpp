// Unit numbers, and the settings that every station must share (FP-XH manual, 4.2.1 and 4.2.2).
#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "core/network/rules/rules.h"

namespace mewlink {
namespace {

void check_duplicates(const Network& network, Findings& findings) {
  UnitSet free = UnitSet::up_to(most_link_units) - network.units();
  std::set<Unit> units;
  for (const Station& station : network.stations) {
    units.insert(station.unit);
  }
  for (const Unit unit : units) {
    const auto count = std::ranges::count(network.stations, unit, &Station::unit);
    if (count < 2) {
      continue;
    }
    std::vector<std::string> names;
    for (const Station& station : network.stations) {
      if (station.unit == unit && !station.name.empty()) {
        names.push_back(station.name);
      }
    }
    Finding finding{.code = Code::unit_duplicate,
                    .units = {unit},
                    .message = fmt::format("{} stations have unit number {}{}.", count, unit,
                                           names.empty() ? "" : " (" + listed(names) + ")"),
                    .keys = {"unit"}};
    if (row_of(protocols, network.protocol()).maker == Maker::other) {
      finding.advice = "Give each station its own station number (on an FX, in D8121).";
    } else if (!free.empty()) {
      finding.advice = fmt::format(
          "Set the unit number (system register 410 or 411) of one of them to {}, which is free.",
          free.lowest());
      free.erase(free.lowest());
    }
    findings.push_back(std::move(finding));
  }
}

/// The units whose value of a setting is not `wanted`, and a list of what they have instead.
template <typename Setting>
std::pair<std::vector<Unit>, std::string> differing(const Network& network, int wanted,
                                                    Setting setting) {
  std::vector<Unit> units;
  std::vector<std::string> values;
  for (const Station& station : network.stations) {
    if (setting(station) != wanted) {
      units.push_back(station.unit);
      values.push_back(fmt::format("unit {} has {}", label(station), setting(station)));
    }
  }
  return {units, listed(values)};
}

void check_baud(const Network& network, Findings& findings) {
  const int baud = network.baud();
  const auto [units, values] =
      differing(network, baud, [&](const Station& station) { return network.baud_of(station); });
  if (!units.empty()) {
    findings.push_back(
        {.code = Code::baud_mismatch,
         .units = units,
         .message = fmt::format("The baud rates differ: {}, and the rest have {}.", values, baud),
         .advice = fmt::format("Set {} to {} on {}.",
                               network.is_polled() ? "the baud rate" : "system register 48", baud,
                               to_text(units)),
         .keys = {"baud"}});
  }
}

void check_max_unit(const Network& network, Findings& findings) {
  const int max_unit = network.max_unit();
  const auto max_unit_of = [&](const Station& station) { return network.max_unit_of(station); };
  const auto [units, values] = differing(network, max_unit, max_unit_of);
  if (!units.empty()) {
    const int highest = network.units().empty() ? 1 : number(network.units().to_vector().back());
    const int wanted = std::clamp(max_unit, highest, most_link_units);
    findings.push_back(
        {.code = Code::max_unit_mismatch,
         .units = units,
         .message =
             fmt::format("The maximum unit differs: {}, and the rest have {}.", values, max_unit),
         .advice = fmt::format("Set system register {} to {} on {}.", max_unit_register_of(network),
                               wanted, to_text(differing(network, wanted, max_unit_of).first)),
         .keys = {"max_unit"}});
  }
}

void check_numbering(const Network& network, Findings& findings) {
  const int max_unit = network.max_unit();
  if (!is_link_unit(Unit{max_unit}) || network.units().empty()) {
    return;
  }
  const std::string system_register = max_unit_register_of(network);
  const Unit highest = network.units().to_vector().back();
  const std::vector<Unit> above = network.units().above(Unit{max_unit}).to_vector();
  if (!above.empty()) {
    findings.push_back(
        {.code = Code::unit_above_max,
         .units = above,
         .message = fmt::format("The maximum unit is {}, so {} cannot join the link.", max_unit,
                                name_units(above, &network)),
         .advice = fmt::format("Set system register {} to {} on every station.", system_register,
                               highest),
         .keys = {"unit", "max_unit"}});
  }
  const std::vector<Unit> absent = (UnitSet::up_to(max_unit) - network.units()).to_vector();
  if (!absent.empty()) {
    const int count = std::min(static_cast<int>(network.stations.size()), most_link_units);
    const bool has_gaps = absent.front() < highest;
    findings.push_back(
        {.code = Code::unit_missing,
         .units = absent,
         .message =
             fmt::format("The maximum unit is {}, but there is no station for {}. The master "
                         "waits {} for an answer in every cycle.",
                         max_unit, to_text(absent), to_text(network.add_wait)),
         .advice = fmt::format("{} {} system register {} to {} on every station.",
                               lockout_warning(absent),
                               has_gaps || count > number(highest)
                                   ? fmt::format("Number the stations 1 to {}, and set", count)
                                   : "Set",
                               system_register, count),
         .keys = {"max_unit"}});
  }
}

}  // namespace

std::string max_unit_register_of(const Network& network) {
  const int block = network.stations.front().block;
  const bool are_alike = std::ranges::all_of(network.stations, [block](const Station& one) {
    return one.block_known && one.block == block;
  });
  return are_alike ? std::to_string(register_in_block(max_unit_register, block))
                   : fmt::format("{} ({} in block 1)", max_unit_register,
                                 register_in_block(max_unit_register, 1));
}

std::string lockout_warning(std::span<const Unit> absent) {
  return fmt::format(
      "First make sure that {} not just switched off, since a lower maximum unit would lock {} "
      "out.",
      to_text(absent) + (absent.size() > 1 ? " are" : " is"), absent.size() > 1 ? "them" : "it");
}

void check_units(const Network& network, Findings& findings) {
  check_duplicates(network, findings);
  check_baud(network, findings);
  if (!network.is_polled()) {
    check_max_unit(network, findings);
    check_numbering(network, findings);
  }
}

}  // namespace mewlink
