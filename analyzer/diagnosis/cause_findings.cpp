#include <algorithm>

#include <fmt/core.h>

#include "analyzer/diagnosis/line_findings.h"
#include "analyzer/diagnosis/link_report.h"

namespace mewlink::analyzer {
namespace {

constexpr std::int64_t fewest_signs = 3;

std::vector<Unit> unit_list(const SeenStation& station) {
  return station.unit ? std::vector{*station.unit} : std::vector<Unit>();
}

/// The unit behind garbage that belongs to no station we have heard, if only one can be.
std::vector<Unit> unheard_suspect(const LinkFacts& facts) {
  for (const UnitSet units : {facts.state.listed - facts.heard_units(), facts.unheard_units(),
                              facts.state.garbled_answers}) {
    if (units.size() == 1) {
      return units.to_vector();
    }
  }
  return {};
}

/// How much of the time of `evidence` the station spent off the link.
Duration time_out_during(const SeenStation& station, const Evidence& evidence) {
  Duration total{};
  for (const Dropout& dropout : station.dropouts) {
    const Instant end = std::min(dropout.end.value_or(evidence.end), evidence.end);
    total += std::max(end - std::max(dropout.start, evidence.start), 0ns);
  }
  return total;
}

/// A station that cannot hear the others talks over them, so their turns are garbled too. But only
/// it stays off the link throughout.
const SeenStation* most_garbled(const LinkFacts& facts) {
  std::vector<const SeenStation*> stations = facts.stations();
  std::erase_if(stations, [](const auto* station) { return station->garbled.all.count == 0; });
  const auto worst = std::ranges::max_element(stations, {}, [&facts](const SeenStation* station) {
    return std::pair(time_out_during(*station, facts.line.garbled), station->garbled.all.count);
  });
  return worst == stations.end() ? nullptr : *worst;
}

std::optional<Finding> garbled_station(const LinkFacts& facts, const Report& report) {
  if (!facts.line.garbling) {
    return std::nullopt;
  }
  const SeenStation* worst = most_garbled(facts);
  const bool is_known = worst != nullptr && worst->longest_garbled_run >= 2 &&
                        worst->garbled.all.count >= facts.state.garbled_other.all.count;
  return garbling_finding(facts.line, report.source,
                          is_known ? unit_list(*worst) : unheard_suspect(facts), facts.network);
}

bool are_collisions(const GarbledTurns& turns) {
  return turns.all.count >= fewest_signs && turns.like_collisions * 10 >= turns.all.count * 7;
}

Finding duplicate(const Evidence& evidence, std::vector<Unit> units, std::string message) {
  return evidence.backing(
      {.code = Code::unit_duplicate, .units = std::move(units), .message = std::move(message)});
}

/// A station that is merely off the link for a few turns collides too, but not for long.
bool keeps_colliding(const SeenStation& station, const LinkFacts& facts) {
  const bool went_silent = std::ranges::any_of(station.dropouts, [&](const Dropout& dropout) {
    return dropout.end.value_or(facts.state.last_frame_end) - station.garbled.all.end >
           facts.state.longest_pause() + most_link_units * facts.state.longest_cycle();
  });
  return are_collisions(station.garbled) && station.longest_garbled_run >= fewest_signs &&
         !went_silent;
}

/// Two masters collide in every kind of frame, and throw the order of turns into confusion.
std::optional<GarbledTurns> master_collisions(const LinkFacts& facts) {
  constexpr std::int64_t fewest_collisions = 12;
  GarbledTurns turns = facts.state.garbled_control;
  std::int64_t of_others = 0;
  const std::vector<const SeenStation*> stations = facts.stations();
  for (const SeenStation* station : stations) {
    of_others += station != stations.front() ? station->garbled.all.count : 0;
  }
  for (const GarbledTurns* more : {&facts.state.garbled_other, &stations.front()->garbled}) {
    turns.all.add(more->all);
    turns.like_collisions += more->like_collisions;
  }
  const bool fits = turns.like_collisions >= fewest_collisions &&
                    turns.like_collisions * 2 > turns.all.count + facts.line.idle_noise.count &&
                    stations.front()->garbled.all.count >= fewest_signs &&
                    turns.all.count > 2 * of_others;
  return fits ? std::optional(turns) : std::nullopt;
}

std::optional<Finding> duplicate_by_turns(const LinkFacts& facts) {
  for (const SeenStation* station : facts.stations()) {
    if (station->repeated.count >= fewest_signs && !facts.line.echoes_frames()) {
      return duplicate(station->repeated, unit_list(*station),
                       capitalised(fmt::format(
                           "{} sent twice in {}. Two stations likely have its number.",
                           facts.name(*station), counted(station->repeated.count, "cycle"))));
    }
  }
  const LinkState& state = facts.state;
  // A master that hears badly strikes off stations that go on sending.
  if (state.surplus.count >= fewest_signs && state.surplus.count * 2 >= facts.line.damage.count) {
    return duplicate(state.surplus, {},
                     fmt::format("{} had more data frames than the link table has units. Two "
                                 "stations likely share a number.",
                                 counted(state.surplus.count, "cycle")));
  }
  return std::nullopt;
}

std::optional<Finding> duplicate_by_collisions(const LinkFacts& facts) {
  const LinkState& state = facts.state;
  const SeenStation* colliding = nullptr;
  for (const SeenStation* station : facts.stations()) {
    if (keeps_colliding(*station, facts) &&
        (colliding == nullptr || station->garbled.all.count > colliding->garbled.all.count)) {
      colliding = station;
    }
  }
  const auto collisions = [](const GarbledTurns& turns, const std::string& whose) {
    return fmt::format(
        "{} of {} were garbled as by a collision. Two stations likely have its number.",
        counted(turns.like_collisions, "turn"), whose);
  };
  if (colliding != nullptr) {
    return duplicate(colliding->garbled.all, unit_list(*colliding),
                     collisions(colliding->garbled, facts.name(*colliding)));
  }
  if (const auto turns = facts.stations().empty() ? std::nullopt : master_collisions(facts)) {
    const SeenStation& master = *facts.stations().front();
    return duplicate(turns->all, unit_list(master), collisions(*turns, facts.name(master)));
  }
  if (are_collisions(state.garbled_other) &&
      state.garbled_other.all.count * 2 > facts.line.damage.count + facts.line.idle_noise.count) {
    const std::vector<Unit> units = unheard_suspect(facts);
    return duplicate(
        state.garbled_other.all, units,
        collisions(state.garbled_other, units.empty() ? "a station that was never heard whole"
                                                      : name_units(units, facts.network)));
  }
  return std::nullopt;
}

void add_overlaps(const LinkFacts& facts, Findings& findings) {
  for (const auto& [units, words, block, evidence] : facts.state.overlaps) {
    for (const Area area : both_areas) {
      if (words[area].empty()) {
        continue;
      }
      const std::string range = to_text(area, words[area], block);
      findings.push_back(evidence.backing(
          {.code = Code::area_overlap,
           .units = {units.begin(), units.end()},
           .message = capitalised(
               fmt::format("{} both send {}.", name_units(units, facts.network), range)),
           .advice = fmt::format("Move unit {}'s send area with system register {}.", units.back(),
                                 register_in_block(area_facts[area].start_register, block)),
           .range = range}));
    }
  }
  for (const SeenStation* station : facts.stations()) {
    // On a noisy line the master may just have missed an answer that we heard.
    const std::int64_t needed =
        facts.line.damage.count == 0 ? 2 : fewest_signs + station->dropout_count;
    if (facts.state.overlaps.empty() && station->refused.count >= needed) {
      findings.push_back(station->refused.backing(
          {.code = Code::area_overlap,
           .units = unit_list(*station),
           .message = capitalised(fmt::format(
               "{} answered {} and was not let in. Its send area likely overlaps another's.",
               facts.name(*station), counted(station->refused.count, "invitation"))),
           .advice = "Read DT90170 on that PLC for the other unit, and compare their system "
                     "registers 42 to 45."}));
    }
  }
}

std::vector<Exposure> exposures(const LinkFacts& facts) {
  std::vector<Exposure> all;
  for (const SeenStation* station : facts.stations()) {
    const std::int64_t frames = station->frames + station->garbled.all.count;
    all.push_back({station->unit, facts.name(*station), frames,
                   frames * std::ssize(station->last_frame), station->garbled.all});
  }
  if (!all.empty()) {
    all.front().frames += facts.state.control_frames + facts.state.garbled_control.all.count;
    all.front().bytes += facts.state.control_bytes;
    all.front().damaged.add(facts.state.garbled_control.all);
  }
  return all;
}

/// Two links that meet again collide until one gives way, and a contact that closes or opens spoils
/// a frame. That belongs to the dropout.
bool dropouts_explain_damage(const LinkFacts& facts) {
  constexpr Duration settling = 2s;
  const LineEvidence& line = facts.line;
  const auto is_near_change = [&](Instant time) {
    for (const SeenStation* station : facts.stations()) {
      for (const Dropout& dropout : station->dropouts) {
        const Duration before_return = settling + 2 * facts.state.longest_cycle() * most_link_units;
        const bool leaving =
            time >= dropout.start && time < dropout.start + facts.state.longest_pause() / 2;
        const bool returning = dropout.end && time > dropout.start &&
                               time < *dropout.end + settling &&
                               time > *dropout.end - before_return;
        if (!dropout.after_damage && (leaving || returning)) {
          return true;
        }
      }
    }
    return false;
  };
  return std::ranges::all_of(line.damage_times, is_near_change) &&
         std::ssize(line.damage_times) >= line.damage.count;
}

void add_link_errors(const LinkFacts& facts, bool damage_is_unexplained, Findings& findings) {
  Evidence missed;
  Finding finding{.code = Code::link_error};
  std::vector<std::string> names;
  for (const SeenStation* station : facts.stations()) {
    if (station->missed.count > 0) {
      missed.add(station->missed);
      names.push_back(facts.name(*station));
      std::ranges::copy(unit_list(*station), std::back_inserter(finding.units));
    }
  }
  if (missed.count > 0) {
    finding.message = fmt::format(
        "The token was lost {}: a turn of {} passed in silence, and the next came as usual.",
        counted(missed.count, "time"), listed(names, "or"));
    findings.push_back(missed.backing(std::move(finding)));
  } else if (damage_is_unexplained && facts.line.damage.count > 0) {
    findings.push_back(facts.line.damage.backing(
        {.code = Code::link_error,
         .message = fmt::format("The link had {}, too few to tell the cause.",
                                counted(facts.line.damage.count, "damaged frame"))}));
  }
}

}  // namespace

void add_cause_findings(const LinkFacts& facts, Report& report) {
  add_overlaps(facts, report.findings);
  std::optional<Finding> cause = garbled_station(facts, report);
  if (!cause && facts.line.good_frames == 0 && report.bytes > 0) {
    cause = facts.line.garbled.backing(
        {.code = Code::shape_mismatch,
         .message = "No frame fits " + report.basis + ".",
         .advice = "Analyze without --layout, or learn a layout from this capture."});
  }
  cause = cause ? cause : duplicate_by_turns(facts);
  const bool unexplained = !dropouts_explain_damage(facts);
  if (!cause && unexplained) {
    cause = duplicate_by_collisions(facts);
    cause = cause ? cause : damage_finding(exposures(facts), facts.line, report.source);
  }
  if (cause) {
    report.findings.push_back(*cause);
  } else {
    add_link_errors(facts, unexplained, report.findings);
  }
}

}  // namespace mewlink::analyzer
