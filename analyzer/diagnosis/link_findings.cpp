#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "analyzer/diagnosis/observations.h"
#include "analyzer/tracking/link/link_state.h"

namespace mewlink::analyzer {
namespace {

// The manual's own examples round by up to 0.6%, and a PLC's clock is not ours.
constexpr double cycle_tolerance = 1.02;

struct LinkFacts {
  const LinkState& state;
  const Network* network;  ///< May be null.

  std::string name(const SeenStation& station) const { return state.name(station, network); }
};

std::vector<Unit> absent_units(const LinkFacts& facts) {
  if (!facts.state.invited_in_vain.empty() && facts.network == nullptr) {
    return facts.state.invited_in_vain.to_vector();
  }
  if (facts.network == nullptr ||
      facts.state.heard_units().size() < std::ssize(facts.state.heard())) {
    return {};
  }
  UnitSet from_the_start;
  for (const SeenStation* station : facts.state.heard()) {
    if (station->first_heard < facts.state.idle_additions.end) {
      from_the_start.insert(*station->unit);
    }
  }
  return ((UnitSet::up_to(facts.network->max_unit()) - from_the_start) |
          facts.state.invited_in_vain)
      .to_vector();
}

void add_unit_missing(const LinkFacts& facts, Report& report) {
  const Evidence& additions = facts.state.idle_additions;
  const bool undisturbed = std::ranges::all_of(
      report.stations, [](const StationReport& one) { return one.dropout_count == 0; });
  if (additions.count < (undisturbed ? 1 : 2)) {
    return;
  }
  Finding finding{.code = Code::unit_missing, .units = absent_units(facts)};
  finding.message = fmt::format(
      "The master waited for {} in {}{}.",
      finding.units.empty() ? "an absent unit" : name_units(finding.units, facts.network),
      counted(additions.count, "cycle"),
      additions.end + facts.state.longest_pause() < time_zero + report.duration && undisturbed
          ? ", until " + report.calendar.text(additions.end)
          : "");
  if (finding.units.empty() && facts.network != nullptr &&
      facts.state.unheard_units(facts.network).empty() &&
      facts.state.heard_units() == facts.network->units()) {
    finding.advice = fmt::format(
        "Every planned unit is there, so system register {} is likely higher on the PLCs than the "
        "file's {}.",
        max_unit_register, facts.network->max_unit());
  }
  report.findings.push_back(additions.cited_in(std::move(finding)));
}

/// How a station's frames differ from its plan, as "sends X, not Y".
std::vector<std::string> differences(const w0::Message& seen, std::optional<int> words,
                                     const Station& planned, const Network& network) {
  std::vector<std::string> found;
  const int block = seen.block.value_or(planned.block);
  const std::string seen_areas = seen.send ? to_text(*seen.send, block) : "";
  if (seen.send && seen_areas != to_text(planned.send, planned.block)) {
    found.push_back(fmt::format("sends {} where the file has {}", seen_areas,
                                to_text(planned.send, planned.block)));
  } else if (words && *words != total_words(planned.send)) {
    found.push_back(fmt::format("sends {} where the file has {}", counted(*words, "word"),
                                total_words(planned.send)));
  }
  for (const Area area : both_areas) {
    if (seen.range && (*seen.range)[area] != planned.range[area]) {
      found.push_back(fmt::format("has a {} range of {} where the file has {}",
                                  area_facts[area].noun, (*seen.range)[area], planned.range[area]));
    }
  }
  if (seen.max_unit && *seen.max_unit != network.max_unit_of(planned)) {
    found.push_back(fmt::format("has maximum unit {} where the file has {}", *seen.max_unit,
                                network.max_unit_of(planned)));
  }
  return found;
}

void add_unmatched(const LinkFacts& facts, Report& report) {
  std::vector<int> planned;
  for (const Station& station : facts.network->stations) {
    if (!facts.state.heard_units().contains(station.unit)) {
      planned.push_back(total_words(station.send));
    }
  }
  std::vector<std::string> strangers;
  Evidence evidence;
  for (const SeenStation* station : facts.state.heard()) {
    const std::optional<int> words = facts.state.words_of(*station);
    if (!station->unit && !words) {
      return;  // It could be any of them.
    }
    const auto same_size = std::ranges::find(planned, words);
    if (!station->unit && same_size != planned.end()) {
      planned.erase(same_size);
    } else if (!station->unit) {
      strangers.push_back(facts.name(*station));
      evidence.add(station->last_number, station->first_heard, station->last_heard);
    }
  }
  if (!facts.state.differences.empty() && facts.state.heard_units().empty() &&
      (!strangers.empty() || !planned.empty())) {
    report.not_checked.push_back(
        {"plan",
         "No sender fits a unit of the file. The link differs from the manual too, so the senders "
         "and their words may have been miscounted."});
  } else if (!strangers.empty()) {
    report.findings.push_back(evidence.cited_in(
        {.code = Code::plan_mismatch,
         .message = fmt::format("No unit in the file fits {}.", listed(strangers))}));
  } else if (!planned.empty() && facts.state.additions.count == 0 && facts.state.rounds > 1 &&
             report.bad_frames < facts.state.rounds / 2) {
    // With a damaged frame in most cycles, the station may be there and garbled.
    const std::vector<Unit> units =
        (facts.state.unheard_units(facts.network) - facts.state.listed).to_vector();
    report.findings.push_back(
        {.code = Code::plan_mismatch,
         .units = units,
         .message = fmt::format("The file has {}, which the link neither includes nor waits for.",
                                units.empty() ? counted(std::ssize(planned), "more station")
                                              : name_units(units, facts.network)),
         .advice = fmt::format(
             "Check system register {} on the master, or take the station out of the file.",
             max_unit_register)});
  }
}

void add_mismatches(const LinkFacts& facts, Report& report) {
  for (const SeenStation* station : facts.state.heard()) {
    if (!station->unit) {
      continue;
    }
    const Station* planned = facts.network->find(*station->unit);
    w0::Message seen = station->last_message;
    if (!facts.state.shows_areas) {
      seen.send.reset();
    }
    const std::vector<std::string> found =
        planned != nullptr
            ? differences(seen, facts.state.words_of(*station), *planned, *facts.network)
            : std::vector<std::string>{"is on the link but not in the file"};
    if (!found.empty()) {
      report.findings.push_back(
          {.code = Code::plan_mismatch,
           .units = {*station->unit},
           .message = capitalised(fmt::format("{} {}.", facts.name(*station), listed(found))),
           .start = station->first_heard,
           .end = station->last_heard,
           .frames = {station->last_number}});
    }
  }
  add_unmatched(facts, report);
}

void add_cycle_over_plan(const LinkFacts& facts, Report& report) {
  const Duration planned = *report.planned_cycle;
  const Summary& steady = facts.state.steady_cycle;
  const Duration accuracy = report.source.has_exact_times() ? 0ns : report.source.resolution;
  const auto is_over = [&](std::optional<Duration> cycle, double averaged) {
    return cycle &&
           *cycle > scaled(planned, cycle_tolerance) + scaled(accuracy, 2 / std::sqrt(averaged));
  };
  const bool always = is_over(steady.mean(), static_cast<double>(steady.count));
  if (!always && (!is_over(report.cycle.median(), 1) || !report.incidents.empty())) {
    return;
  }
  const Duration cycle = always ? *steady.mean() : *report.cycle.median();
  Finding finding{.code = Code::cycle_over_plan,
                  .message = fmt::format("The cycle takes {}, and the plan allows {}.",
                                         to_text(cycle), to_text(planned))};
  const bool is_by_manual = facts.state.differences.empty();
  std::vector<std::string> slow;
  for (std::size_t i = 0; i < report.stations.size(); ++i) {
    const StationReport& station = report.stations[i];
    const std::optional<Duration> turnaround = station.turnaround.mean();
    if (turnaround && station.planned_scan &&
        *turnaround >
            scaled(*station.planned_scan, 1.1) + 200us +
                scaled(accuracy, is_by_manual ? 2 / std::sqrt(station.turnaround.count) : 1)) {
      finding.units.push_back(*station.unit);
      slow.push_back(fmt::format("{} takes {} to start sending where the file has a scan of {}",
                                 facts.name(*facts.state.heard()[i]), to_text(*turnaround),
                                 to_text(*station.planned_scan)));
    }
  }
  if (!slow.empty()) {
    finding.message += " " + capitalised(join(slow, "; ")) + ".";
    finding.advice = "Shorten that scan, or correct scan_ms and plan again.";
  } else if (!is_by_manual) {
    return;  // The plan's formula is the manual's, which does not fit this link.
  } else if (facts.state.additions.count > 0) {
    finding.advice = "The wait for an absent unit lengthens the cycle. Bring that unit back first.";
  }
  Evidence evidence = facts.state.steady_turns;
  report.findings.push_back(
      (always ? evidence : facts.state.additions).cited_in(std::move(finding)));
}

/// Where good frames may be missed, a few unread bytes prove no damage unless the receiver saw
/// some.
void withdraw_doubtful_damage(const LinkState& state, Report& report) {
  constexpr std::int64_t bytes_per_missed_one = 50;
  if (!state.may_miss_frames || report.heard_marks ||
      report.unread_bytes * bytes_per_missed_one > report.bytes) {
    return;
  }
  const auto rests_on_damage = [](const auto& one) {
    return one.code != Code::station_lost && one.code != Code::segment_break;
  };
  std::erase_if(report.incidents, rests_on_damage);
  if (std::erase_if(report.findings, rests_on_damage) > 0) {
    report.findings.push_back(
        {.code = Code::assumed,
         .message = fmt::format("{} could not be read. The frames are binary and have no 16-bit "
                                "check, so these may be good frames that were missed.",
                                counted(report.unread_bytes, "byte")),
         .advice =
             "Record through an adapter that reports parity errors, or with a logic analyzer."});
  }
}

void add_differences(const LinkFacts& facts, Report& report) {
  std::vector<std::string> differences = facts.state.differences;
  if (differences.empty() || report.layout) {
    return;
  }
  std::string message =
      fmt::format("This link differs from the manual: {}.", join(differences, "; "));
  const std::optional<Duration> cycle = report.cycle.median();
  if (cycle && facts.network != nullptr &&
      *cycle > scaled(*report.planned_cycle, cycle_tolerance)) {
    message += fmt::format(" Its cycle takes {}, where the manual's formula gives {}.",
                           to_text(*cycle), to_text(*report.planned_cycle));
  }
  report.findings.push_back({.code = Code::shape_mismatch,
                             .message = std::move(message),
                             .advice = "This difference is not a fault, and mewlink analyzed the "
                                       "link as it is. Plan with the measured cycle.",
                             .grade = Severity::info});
}

}  // namespace

void add_observations(const LinkState& state, const Scene& scene, Report& report) {
  const LinkFacts facts{state, scene.network()};
  withdraw_doubtful_damage(state, report);
  if (report.frames == report.bad_frames && report.bytes > 0 && !is_misread(report)) {
    report.findings.push_back(
        {.code = Code::shape_mismatch,
         .message = "No frame fits " + report.basis + ".",
         .advice = "Analyze without --layout, or learn a layout from this capture."});
  }
  add_differences(facts, report);
  add_unit_missing(facts, report);
  if (facts.network != nullptr && !report.stations.empty()) {
    add_mismatches(facts, report);
    add_cycle_over_plan(facts, report);
  }
}

}  // namespace mewlink::analyzer
