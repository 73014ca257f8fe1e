#include "ui/report/tiles.h"

#include <algorithm>
#include <cctype>
#include <map>

#include "core/link/special_memory.h"
#include "core/text/utf8.h"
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

Tile unheard_tile(Unit unit, const analyzer::Report& report, const Network* network) {
  const Station* planned = network != nullptr ? network->find(unit) : nullptr;
  const bool is_awaited = std::ranges::any_of(report.findings, [unit](const Finding& one) {
    return std::ranges::count(one.units, unit) != 0;
  });
  if (planned != nullptr && planned->is_master) {
    return {unit, fmt::format("Unit {}", unit), planned->name,
            report.frames > 0 ? Health::healthy : Health::never_seen, "Master"};
  }
  const bool expected = planned != nullptr || is_awaited;
  return {.unit = unit,
          .title = fmt::format("Unit {}", unit),
          .name = planned != nullptr ? planned->name : "",
          .health = expected ? Health::never_seen : Health::unused,
          .state = "Never seen"};
}

/// Of a PLC link: the highest that is planned, was heard or is waited for.
int highest_unit(const analyzer::Report& report, const Network* network) {
  int highest = network != nullptr ? network->max_unit() : 0;
  for (const StationReport& station : report.stations) {
    highest = std::max(highest, number(*station.unit));
  }
  for (const Finding& finding : report.findings) {
    highest = std::max(highest, finding.units.empty() ? 0 : number(finding.units.back()));
  }
  return std::min(highest, most_link_units);
}

/// The number or word in which `name` first differs from the name that is most like it.
std::pair<std::size_t, std::size_t> telling_part(std::string_view name, std::span<const Tile> all) {
  std::size_t start = 0;
  for (const Tile& other : all) {
    if (other.name != name) {
      start =
          std::max<std::size_t>(start, std::ranges::mismatch(name, other.name).in1 - name.begin());
    }
  }
  start = std::min(start, name.size() - 1);
  const auto kind = [name](std::size_t at) {
    const auto letter = static_cast<unsigned char>(at < name.size() ? name[at] : ' ');
    return (std::isdigit(letter) != 0 ? 1 : 0) + (std::isalpha(letter) != 0 ? 2 : 0);
  };
  std::size_t end = start + 1;
  while (end < name.size() &&
         ((kind(start) != 0 && kind(end) == kind(start)) || utf8_length(name.substr(end)) == 0)) {
    ++end;
  }
  while (start > 0 && (utf8_length(name.substr(start)) == 0 ||
                       (kind(start) != 0 && kind(start - 1) == kind(start)))) {
    --start;
  }
  return {start, end};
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

const char* sign_of(Health health) {
  return std::array{"○", "○", "✓", "▲", "✗"}[static_cast<int>(health)];
}

std::string fitted_name(std::string_view name, std::span<const Tile> all,
                        const std::function<bool(const std::string&)>& fits) {
  if (name.empty() || fits(std::string(name))) {
    return std::string(name);
  }
  const auto [start, end] = telling_part(name, all);
  const std::string telling(name.substr(start, end - start));
  const std::string ending = end < name.size() ? "…" : "";
  std::vector<std::string> forms;
  for (std::size_t size = name.size() - 1; size > 0; --size) {
    const std::string head = std::string(trim(name.substr(0, size))) + "…";
    if (utf8_length(name.substr(size)) != 0 && (size >= end || size < start || start == 0)) {
      forms.push_back(size >= end || start == 0 ? head
                                                : fmt::format("{}{}{}", head, telling, ending));
    }
  }
  forms.push_back(telling);
  const auto best = std::ranges::find_if(forms, fits);
  return best != forms.end() ? *best : telling;
}

std::vector<Tile> tiles_of(const analyzer::Report& report, const Network* network) {
  const bool all_named = std::ranges::all_of(
      report.stations, [](const StationReport& station) { return station.unit.has_value(); });
  std::map<Unit, Tile> by_unit;
  const int highest =
      report.protocol == Protocol::w0 && all_named ? highest_unit(report, network) : 0;
  for (int unit = 1; unit <= highest; ++unit) {
    by_unit[Unit{unit}] = unheard_tile(Unit{unit}, report, network);
  }
  for (std::size_t i = 0; network != nullptr && all_named && i < network->stations.size(); ++i) {
    const Unit unit = network->stations[i].unit;
    by_unit[unit] = unheard_tile(unit, report, network);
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
