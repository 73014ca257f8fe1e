#include "core/network/file/network_file.h"

#include <algorithm>

#include "core/network/file/event_file.h"
#include "core/network/file/polled_file.h"
#include "core/network/file/tag_file.h"
#include "core/network/polled_bus.h"
#include "core/text/error.h"
#include "core/text/settings_table.h"

namespace mewlink {
namespace {

constexpr std::size_t most_stations = 256;

std::optional<Duration> milliseconds(const SettingsTable& table, std::string_view key) {
  const std::optional<double> value = table.number(key);
  return value ? std::optional(from_ms(*value)) : std::nullopt;
}

void read_area(const SettingsTable& table, Area area, Station& station) {
  const AreaFacts& facts = area_facts[area];
  const auto value = [&](std::string_view setting) {
    return table.integer(fmt::format("{}_{}", facts.noun, setting));
  };
  station.range[area] = value("range").value_or(facts.block_words);
  WordRange& send = station.send[area];
  send = {value("start").value_or(0), value("size").value_or(0)};
  station.start_given[area] = value("start").has_value();
  if (station.block == 1 && send.start >= facts.block_words) {
    send.start -= facts.block_words;
  }
}

using Keys = std::vector<std::string_view>;

Keys with(Keys keys, const Keys& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

Keys file_keys(Protocol protocol) {
  Keys common = {"version", "name",    "protocol", "baud",   "tap_position_m",
                 "cable",   "station", "event",    "medium", "tag"};
  std::ranges::transform(electric_keys, std::back_inserter(common), &ElectricKey::name);
  if (protocol == Protocol::w0) {
    return with(common, {"max_unit", "add_wait_ms", "assurance_timeout_ms", "timers_known"});
  }
  const Keys polled = with(common, {"format", "timeout_ms", "poll"});
  if (protocol == Protocol::fxlink) {
    return with(polled, {"fx_format", "sum_check", "message_wait_ms", "wire_pairs"});
  }
  return with(polled, protocol == Protocol::generic ? Keys{"stx", "end_code"} : Keys());
}

Station read_station(const SettingsTable& table, Protocol protocol) {
  table.allow_only(
      with({"unit", "name", "scan_ms", "position_m", "terminator", "cable", "c_net_adapter", "baud",
            "terminator_ohms", "stub_m"},
           protocol == Protocol::w0
               ? Keys{"block", "relay_range", "register_range", "relay_start", "relay_size",
                      "register_start", "register_size", "max_unit", "areas_known", "block_known"}
               : Keys{"master", "model"}));
  table.require("unit");
  Station station{.unit = Unit{*table.integer("unit")},
                  .name = table.text("name").value_or(""),
                  .given_scan = milliseconds(table, "scan_ms"),
                  .block = table.integer("block").value_or(0),
                  .areas_known = table.boolean("areas_known").value_or(true),
                  .block_known = table.boolean("block_known").value_or(true),
                  .baud = table.integer("baud"),
                  .max_unit = table.integer("max_unit"),
                  .position_m = table.number("position_m"),
                  .terminator = table.boolean("terminator"),
                  .cable = table.text("cable").value_or(""),
                  .c_net_adapter = table.boolean("c_net_adapter").value_or(false),
                  .is_master = table.boolean("master").value_or(false),
                  .model = table.choice("model", models),
                  .terminator_ohms = table.integer("terminator_ohms"),
                  .stub_m = table.number("stub_m", 0, longest_stub_m)};
  try {
    model_for(protocol, station.model);
  } catch (const UserError& error) {
    table.reject("model", error.what());
  }
  if (station.terminator_ohms && !station.terminator) {
    station.terminator = true;
  }
  for (const Area area : both_areas) {
    read_area(table, area, station);
  }
  return station;
}

}  // namespace

Network parse_network(std::string_view toml, const std::string& source) {
  return read_network(SettingsTable::parse(toml, source), source);
}

Network read_network(const SettingsTable& file, const std::string& source) {
  if (file.integer("version").value_or(network_file_version) != network_file_version) {
    file.reject("version", fmt::format("this mewlink reads version {}.", network_file_version));
  }
  const Protocol protocol = file.choice("protocol", protocols).value_or(Protocol::w0);
  file.allow_only(file_keys(protocol));

  Network network{.name = file.text("name").value_or(""),
                  .variant = {protocol},
                  .given_baud = file.integer("baud"),
                  .given_max_unit = file.integer("max_unit"),
                  .timers_known = file.boolean("timers_known").value_or(true),
                  .medium = file.choice("medium", media).value_or(Medium::rs485),
                  .tap_position_m = file.number("tap_position_m"),
                  .cable = file.text("cable").value_or("")};
  for (const auto& [name, member, least, most] : electric_keys) {
    network.electrics.*member = file.number(name, least, most);
  }
  network.add_wait = milliseconds(file, "add_wait_ms").value_or(network.add_wait);
  network.assurance_timeout =
      milliseconds(file, "assurance_timeout_ms").value_or(network.assurance_timeout);

  for (const SettingsTable& table : file.tables("station")) {
    network.stations.push_back(read_station(table, protocol));
  }
  if (network.stations.empty()) {
    fail("{} has no station. Add a [[station]] table with a unit number for each PLC.", source);
  }
  if (network.stations.size() > most_stations) {
    fail("{} has {} stations, and mewlink reads {} at most.", source, network.stations.size(),
         most_stations);
  }
  std::ranges::stable_sort(network.stations, {}, &Station::unit);

  if (network.is_polled()) {
    read_polled_settings(file, network);
  }
  for (const SettingsTable& table : file.tables("event")) {
    read_event(table, network);
  }
  network.tags = read_tag_entries(file, protocol);
  return network;
}

}  // namespace mewlink
