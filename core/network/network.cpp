#include "core/network/network.h"

#include <algorithm>

#include <fmt/core.h>

namespace mewlink {
namespace {

/// The most common value of a setting among the stations; of equals, the lowest unit's.
template <typename Setting>
int most_common(const std::vector<Station>& stations, Setting setting) {
  const auto shared_by = [&](const Station& station) {
    return std::ranges::count(stations, setting(station), setting);
  };
  return setting(*std::ranges::max_element(stations, {}, shared_by));
}

}  // namespace

int Network::baud() const {
  return most_common(stations, [this](const Station& station) { return baud_of(station); });
}

int Network::max_unit() const {
  return most_common(stations, [this](const Station& station) { return max_unit_of(station); });
}

int Network::baud_of(const Station& station) const {
  return station.baud.value_or(given_baud.value_or(row_of(protocols, protocol()).line.baud));
}

SerialSettings Network::line() const {
  return {baud(), given_format.value_or(row_of(protocols, protocol()).line.format)};
}

Duration Network::timeout() const {
  // An FP-XH ships with 10 s (9.1.1). The other makers' masters are computers.
  const bool is_foreign = row_of(protocols, protocol()).maker == Maker::other;
  return given_timeout.value_or(is_foreign ? 1s : 10s);
}

const Station* Network::master() const {
  const auto station = std::ranges::find(stations, true, &Station::is_master);
  return station == stations.end() ? nullptr : &*station;
}

int Network::max_unit_of(const Station& station) const {
  const int highest = units().empty() ? 1 : number(units().to_vector().back());
  return station.max_unit.value_or(given_max_unit.value_or(highest));
}

const Station* Network::find(Unit unit) const {
  const auto station = std::ranges::find(stations, unit, &Station::unit);
  return station == stations.end() ? nullptr : &*station;
}

UnitSet Network::units() const {
  UnitSet units;
  for (const Station& station : stations) {
    units.insert(station.unit);
  }
  return units;
}

Duration Network::longest_scan() const {
  return std::ranges::max_element(stations, {}, &Station::scan)->scan();
}

bool Network::has_positions() const {
  return std::ranges::all_of(stations,
                             [](const Station& station) { return station.position_m.has_value(); });
}

std::vector<const Station*> Network::along_cable() const {
  std::vector<const Station*> ordered;
  ordered.reserve(stations.size());
  for (const Station& station : stations) {
    ordered.push_back(&station);
  }
  std::ranges::stable_sort(ordered, {},
                           [](const Station* station) { return *station->position_m; });
  return ordered;
}

std::string label(const Station& station) {
  return station.name.empty() ? fmt::format("{}", station.unit)
                              : fmt::format("{} ({})", station.unit, station.name);
}

std::string register_change(const Station& station, int system_register, int value) {
  const auto in_block = [&](int block) {
    int shifted = value;
    for (const Area area : both_areas) {
      shifted = system_register == area_facts[area].start_register
                    ? word_in_block(area, value, block)
                    : shifted;
    }
    return fmt::format("{} to {}", register_in_block(system_register, block), shifted);
  };
  return station.block_known
             ? in_block(station.block)
             : fmt::format("{} (or {}, if it uses block 1)", in_block(0), in_block(1));
}

std::string name_units(std::span<const Unit> units, const Network* network) {
  constexpr std::size_t most_named = 4;
  if (network == nullptr || units.size() > most_named) {
    return to_text(units);
  }
  std::vector<std::string> labels;
  for (const Unit unit : units) {
    const Station* station = network->find(unit);
    labels.push_back(station != nullptr ? label(*station) : fmt::format("{}", unit));
  }
  return (units.size() == 1 ? "unit " : "units ") + listed(labels);
}

}  // namespace mewlink
