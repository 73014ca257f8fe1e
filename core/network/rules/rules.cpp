#include "core/network/rules/rules.h"

#include <algorithm>

#include "core/text/error.h"

namespace mewlink {
namespace {

void note_assumptions(const Network& network, Findings& findings) {
  const auto has_max_unit = [](const Station& station) { return station.max_unit.has_value(); };
  if (!network.is_polled() && !network.given_max_unit &&
      !std::ranges::all_of(network.stations, has_max_unit)) {
    findings.push_back(
        {.code = Code::assumed,
         .message = fmt::format("max_unit is not given, so the highest unit, {}, is assumed. PLCs "
                                "ship with 16, and the master then waits for the absent units.",
                                network.max_unit_of({})),
         .advice = fmt::format("Read system register {} on each PLC, and give it as max_unit.",
                               max_unit_register_of(network))});
  }
  std::vector<Unit> unknown;
  std::vector<Unit> units;
  for (const Station& station : network.stations) {
    if (!station.areas_known && total_words(station.send) == 0) {
      unknown.push_back(station.unit);
    }
    if (!station.given_scan && (units.empty() || units.back() != station.unit)) {
      units.push_back(station.unit);
    }
  }
  if (!unknown.empty()) {
    findings.push_back(
        {.code = Code::assumed,
         .units = unknown,
         .message = fmt::format("The send areas of {} are unknown and count as empty, so an "
                                "overlap may be missed and the cycle is too short.",
                                to_text(unknown)),
         .advice = "Probe again with --allow-write, or enter the send areas in the network file."});
  }
  if (!units.empty()) {
    findings.push_back({.code = Code::assumed,
                        .units = units,
                        .message = fmt::format("scan_ms is not given for {}, so {} is assumed.",
                                               to_text(units), to_text(assumed_scan)),
                        .advice = "Read each PLC's longest scan time in the programming tool."});
  }
}

}  // namespace

Findings check_network(const Network& network) {
  Findings findings;
  check_ranges(network, findings);
  const bool can_be_timed = findings.empty();
  check_units(network, findings);
  check_wiring(network, findings);
  if (!network.is_polled()) {
    check_areas(network, findings);
  }
  if (can_be_timed) {
    (network.is_polled() ? check_polls : check_timers)(network, findings);
  }
  note_assumptions(network, findings);
  sort_findings(findings);
  return findings;
}

bool is_usable(const Network& network) {
  Findings findings;
  check_ranges(network, findings);
  return findings.empty();
}

void require_usable(const Network& network, std::string_view source) {
  Findings findings;
  check_ranges(network, findings);
  if (!findings.empty()) {
    fail("{}: {} {}", source, findings.front().message, findings.front().next_step());
  }
}

}  // namespace mewlink
