#include "ui/dashboard/model/tiles.h"

#include <algorithm>
#include <map>

#include "core/network/special_memory.h"
#include "ui/report/tables.h"

namespace mewlink::ui {
namespace {

using analyzer::StationReport;

std::vector<Stretch> history_of(const StationReport& station, Instant now) {
  std::vector<Stretch> history = {{station.first_heard, now, true}};
  for (const analyzer::Dropout& dropout : station.dropouts) {
    history.back().end = dropout.start;
    history.push_back({dropout.start, dropout.end.value_or(now), false});
    if (dropout.end) {
      history.push_back({*dropout.end, now, true});
    }
  }
  return history;
}

void describe_heard(const StationReport& station, const analyzer::Report& report, Tile& tile) {
  const bool is_link = report.protocol == Protocol::w0;
  const bool is_accused = std::ranges::any_of(report.findings, [&station](const Finding& finding) {
    // A finding cannot list a station that has no number, so its damaged frames must do.
    const bool is_meant = station.unit ? std::ranges::count(finding.units, *station.unit) != 0
                                       : finding.units.empty() && station.bad_frames > 0;
    return finding.severity() != Severity::info && is_meant;
  });
  if (station.frames == 0 && station.assured == false && station.dropouts.empty() && !is_link) {
    tile.health = Health::never_seen;
    tile.state = "Never seen";
    return;
  }
  if (station.assured == false) {
    tile.health = Health::lost;
    tile.state = "Lost";
  } else if (station.dropout_count > 0 || is_accused || !station.assured) {
    tile.health = Health::troubled;
    tile.state = station.dropout_count > 0 ? counted(station.dropout_count, "dropout")
                 : is_accused              ? "See findings"
                                           : "Unknown";
  } else {
    tile.health = Health::healthy;
    tile.state = "Healthy";
  }
  tile.history = history_of(station, time_zero + report.duration);
  if (!is_link) {
    tile.flags = {{"Answers", station.assured}};
    return;
  }
  const auto relay = [&station](int word) {
    return station.unit ? special::relay_name(word, *station.unit) + " " : "";
  };
  tile.flags = {
      {relay(special::assurance_word(station.block)) + "Assured", station.assurance_relay},
      {relay(special::mode_word(station.block)) + "RUN",
       station.assurance_relay == false ? false : station.run}};
}

Tile unheard_tile(Unit unit, const Snapshot& snapshot) {
  const Station* planned = snapshot.network ? snapshot.network->find(unit) : nullptr;
  const bool is_awaited = std::ranges::any_of(snapshot.report.findings, [unit](const Finding& one) {
    return std::ranges::count(one.units, unit) != 0;
  });
  if (planned != nullptr && planned->is_master) {
    return {unit, fmt::format("Unit {}", unit), planned->name,
            snapshot.report.frames > 0 ? Health::healthy : Health::never_seen, "Master"};
  }
  const bool expected = planned != nullptr || is_awaited;
  return {.unit = unit,
          .title = fmt::format("Unit {}", unit),
          .name = planned != nullptr ? planned->name : "",
          .health = expected ? Health::never_seen : Health::unused,
          .state = "Never seen"};
}

}  // namespace

std::string station_title(const analyzer::Report& report, std::size_t index) {
  const StationReport& station = report.stations[index];
  if (!station.unit) {
    return station_heading(report, index);
  }
  return station.name.empty() ? fmt::format("Unit {}", *station.unit)
                              : fmt::format("{} {}", *station.unit, station.name);
}

std::vector<Tile> tiles_of(const Snapshot& snapshot) {
  const analyzer::Report& report = snapshot.report;
  const bool all_named = std::ranges::all_of(
      report.stations, [](const StationReport& station) { return station.unit.has_value(); });
  std::map<Unit, Tile> by_unit;
  for (int unit = 1; unit <= most_link_units && report.protocol == Protocol::w0 && all_named;
       ++unit) {
    by_unit[Unit{unit}] = unheard_tile(Unit{unit}, snapshot);
  }
  for (std::size_t i = 0; snapshot.network && all_named && i < snapshot.network->stations.size();
       ++i) {
    const Unit unit = snapshot.network->stations[i].unit;
    by_unit[unit] = unheard_tile(unit, snapshot);
  }
  std::vector<Tile> tiles;
  for (std::size_t i = 0; const StationReport& station : report.stations) {
    Tile& tile = all_named ? by_unit[*station.unit] : tiles.emplace_back();
    tile.unit = station.unit;
    tile.title = station_heading(report, i++);
    tile.name = !station.unit && station.words ? counted(*station.words, "word") : station.name;
    describe_heard(station, report, tile);
  }
  for (auto& [unit, tile] : by_unit) {
    tiles.push_back(std::move(tile));
  }
  return tiles;
}

}  // namespace mewlink::ui
