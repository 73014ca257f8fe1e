#include "core/planning/changes.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/network/polled_bus.h"
#include "core/network/rules/rules.h"
#include "core/planning/planned_circuit.h"

namespace mewlink {
namespace {

constexpr int one_setting = 2;
constexpr int new_rate = 3;  // The link is down until every station has it.
constexpr int renumbering = 20;

void set_max_unit(Network& network, int max_unit) {
  network.given_max_unit = max_unit;
  for (Station& station : network.stations) {
    station.max_unit.reset();
  }
}

std::string lower_max_unit(Network& network) {
  const Unit highest = network.stations.back().unit;
  const std::vector<Unit> absent = UnitSet::up_to(network.max_unit()).above(highest).to_vector();
  if (absent.empty()) {
    return {};
  }
  set_max_unit(network, number(highest));
  return fmt::format("{} Lower the maximum unit to {} (system register {} on every station).",
                     lockout_warning(absent), highest, max_unit_register_of(network));
}

void renumber(Network& network, Unit from, Unit to) {
  const auto change = [from, to](auto& unit) { unit = unit == from ? to : unit; };
  std::ranges::for_each(network.stations, change, &Station::unit);
  std::ranges::for_each(network.faults, change, &FaultEvent::unit);
  std::ranges::for_each(network.writes, change, &WriteEvent::unit);
  std::ranges::stable_sort(network.stations, {}, &Station::unit);
}

std::string close_gaps(Network& network) {
  const int count = network.units().size();
  std::vector<Unit> gaps = (UnitSet::up_to(count) - network.units()).to_vector();
  if (gaps.empty()) {
    return {};
  }
  std::vector<Unit> absent = (UnitSet::up_to(network.max_unit()) - network.units()).to_vector();
  absent = absent.empty() ? gaps : absent;
  // Renumber the fewest stations, unless that would make another one master.
  const bool keeps_master = gaps.front() != Unit{1};
  const std::vector<Unit> from =
      (keeps_master ? network.units().above(Unit{count}) : network.units()).to_vector();
  const std::vector<Unit> to = keeps_master ? gaps : UnitSet::up_to(count).to_vector();
  std::vector<std::string> moves;
  for (std::size_t i = 0; i < from.size(); ++i) {
    moves.push_back(fmt::format("{} as {}", from[i], to[i]));
    renumber(network, from[i], to[i]);
  }
  set_max_unit(network, count);
  return fmt::format(
      "{} Close the numbering gaps: renumber unit {}, and set the maximum unit (system register "
      "{}) "
      "to {}.",
      lockout_warning(absent), listed(moves), max_unit_register_of(network), count);
}

std::string shorten_add_wait(Network& network) {
  network.add_wait = safe_add_wait(network);
  if (!std::ranges::all_of(network.stations,
                           [](const Station& one) { return one.given_scan.has_value(); })) {
    return fmt::format(
        "Shorten the addition wait (SYS1 {}) to twice the longest scan, which you must look up "
        "first. With the scans assumed here, that is {}.",
        add_wait_range.keyword, to_text(network.add_wait));
  }
  return fmt::format("Shorten the addition wait to its safe minimum of {} (SYS1 {}).",
                     to_text(network.add_wait), add_wait_range.keyword);
}

std::string set_rate(Network& network, int baud) {
  network.given_baud = baud;
  for (Station& station : network.stations) {
    station.baud.reset();
  }
  return network.is_polled()
             ? fmt::format("Raise the rate to {} bit/s on every station{}.", baud,
                           network.has_positions() ? "" : ", if the cable allows it")
             : fmt::format("Double the rate to {} bit/s (system register {} on every station){}.",
                           baud, baud_register,
                           network.has_positions() ? "" : ", if the cable allows it");
}

std::string trim_largest_sender(Network& network) {
  Station& largest = *std::ranges::max_element(
      network.stations, {}, [](const Station& station) { return total_words(station.send); });
  const int before = total_words(largest.send);
  std::vector<std::string> settings;
  for (const Area area : both_areas) {
    int& size = largest.send[area].size;
    if (size > 1) {
      size = (size + 1) / 2;
      settings.push_back(register_change(largest, area_facts[area].size_register, size));
    }
  }
  return fmt::format(
      "Reduce the largest sender, unit {}, from {} to {} words: set its system register {}.",
      label(largest), before, total_words(largest.send), listed(settings));
}

std::string drop_unanswered_polls(Network& network) {
  std::erase_if(network.polls, [&network](const Poll& poll) {
    return network.find(poll.unit) == nullptr &&
           dialect_for(network, poll)->expects_answer(requests_of(network, poll).front().front());
  });
  return "Stop polling the units that are not there.";
}

std::string shorten_message_wait(Network& network) {
  network.variant.message_wait =
      std::min(network.variant.message_wait, least_message_wait(network));
  return fmt::format(
      "Shorten the message wait to {:g} ms, the least for this wiring and this many stations.",
      to_ms(network.variant.message_wait));
}

std::string halve_longest_scan(Network& network) {
  Station& slowest = *std::ranges::max_element(network.stations, {}, &Station::scan);
  slowest.given_scan = slowest.scan() / 2;
  return fmt::format("Halve the longest scan, that of unit {}, to {}.", label(slowest),
                     to_text(slowest.scan()));
}

Findings problems_of(const Network& network, bool with_signal) {
  Findings findings = check_network(network);
  if (const std::optional<SignalPlan> signal = with_signal ? plan_signal(network) : std::nullopt) {
    findings.insert(findings.end(), signal->findings.begin(), signal->findings.end());
  }
  std::erase_if(findings, [](const Finding& one) { return one.severity() == Severity::info; });
  return findings;
}

}  // namespace

std::vector<Change> changes_of_settings(const Network& network) {
  std::vector<Change> changes = {
      {lower_max_unit, one_setting}, {shorten_add_wait, one_setting}, {close_gaps, renumbering}};
  if (network.is_polled()) {
    changes = {{shorten_message_wait, one_setting}, {drop_unanswered_polls, renumbering}};
  }
  for (int disruption = new_rate;
       const int baud : {9600, 19200, 38400, 57600, standard_link_baud, fast_link_baud}) {
    if (baud > network.baud()) {
      changes.push_back(
          {[baud](Network& changed) { return set_rate(changed, baud); }, disruption++});
    }
  }
  return changes;
}

std::string admit_all(Network& network) {
  const Unit highest = network.stations.back().unit;
  if (network.is_polled() || number(highest) <= network.max_unit()) {
    return {};
  }
  set_max_unit(network, number(highest));
  return fmt::format(
      "Let unit {} join: raise the maximum unit to {} (system register {} on every station).",
      highest, highest, max_unit_register_of(network));
}

Change change_of_program(const Network& network) {
  return {network.is_polled() ? halve_longest_scan : trim_largest_sender};
}

Objections::Objections(const Network& network)
    : baud_(network.baud()), findings_(problems_of(network, false)) {}

/// A cable that is too long already gets no better at a higher rate. Units may have been
/// renumbered.
bool Objections::grow_with(const Network& changed) const {
  const bool is_faster = changed.baud() > baud_;
  const Findings now = problems_of(changed, is_faster);
  return std::ranges::any_of(now, [&](const Finding& finding) {
    const bool is_of_cable =
        finding.code == Code::cable_too_long || finding.code == Code::weak_signal;
    if (finding.code == Code::idle_bias) {
      return false;  // No change touches the bias.
    }
    return (is_faster && is_of_cable) ||
           std::ranges::count(now, finding.code, &Finding::code) >
               std::ranges::count(findings_, finding.code, &Finding::code);
  });
}

}  // namespace mewlink
