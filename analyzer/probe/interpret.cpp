#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "analyzer/probe/probe.h"
#include "core/network/network_file.h"
#include "core/network/plan.h"
#include "core/network/rules/rules.h"
#include "core/network/special_memory.h"

namespace mewlink::analyzer {
namespace {

using Settings = std::array<int, 8>;

class Interpreter {
 public:
  Interpreter(const LinkReadings& readings, const Network* plan)
      : readings_(readings),
        plan_(plan != nullptr && !plan->is_polled() ? plan : nullptr),
        settings_(readings.settings),
        probed_{readings.status} {
    const Unit own{dt(special::own_unit)};
    probed_.unit = is_link_unit(own) ? std::optional(own) : std::nullopt;
    block_ =
        system_register(block_register).value_or(settings_.contains(own) ? settings_[own][6] : 0) !=
                0
            ? 1
            : 0;
    if (probed_.unit && system_register(block_register)) {
      for (int i = 0; i < 8; ++i) {
        const int number = area_facts.relays.range_register + i;
        settings_[own][i] =
            number == block_register ? block_ : *system_register(register_in_block(number, block_));
      }
    }
  }

  Probed result() {
    Report& report = probed_.report;
    probed_.block = block_;
    report.protocol = Protocol::w0;
    report.basis = "what the PLC reports over MEWTOCOL";
    probed_.link_error = (relays(special::link_error_word) & 1U) != 0;
    probed_.error_flags = dt(special::error_flags);
    probed_.receptions = intervals(special::receptions(block_));
    probed_.transmissions = intervals(special::transmissions(block_));
    for (const CounterInfo& counter : link_counters) {
      report.counters[counter.value] = dt(counter.data_register);
    }
    add_stations();
    if (probed_.network) {
      add_findings();
    } else {
      report.findings.push_back(
          {.code = Code::assumed,
           .message = "The PLC reports no station, so it is on no PLC link.",
           .advice = "Set a COM port to PLC link (system register 412), and its link areas."});
    }
    conclude();
    return probed_;
  }

 private:
  void conclude() {
    Report& report = probed_.report;
    if (!probed_.unseen.empty()) {
      report.not_checked.push_back(
          {"areas", fmt::format("The settings of {} could not be read.", to_text(probed_.unseen))});
    }
    report.not_checked.push_back({"termination", "A PLC cannot tell how the cable is terminated."});
    report.verdict = probed_.network ? Verdict::healthy : Verdict::undetermined;
    if (has_problems(report.findings)) {
      report.verdict = Verdict::faulty;
    }
  }

  int dt(int number) const {
    return static_cast<int>(readings_.words.at(fmt::format("DT{}", number)));
  }
  std::uint32_t relays(int word) const { return readings_.words.at(fmt::format("WR{}", word)); }
  bool relay(int word, Unit unit) const { return (relays(word) >> (number(unit) - 1) & 1U) != 0; }

  std::optional<int> system_register(int number) const {
    const auto found = readings_.words.find(fmt::format("SYS{}", number));
    return found != readings_.words.end() ? std::optional(static_cast<int>(found->second))
                                          : std::nullopt;
  }

  Intervals intervals(int first) const {
    return {dt(first), special::interval_step * dt(first + 1),
            special::interval_step * dt(first + 2), special::interval_step * dt(first + 3)};
  }

  Station station_of(Unit unit, const Settings* settings) const {
    const Station* planned = plan_ != nullptr ? plan_->find(unit) : nullptr;
    Station station = planned != nullptr ? *planned : Station{unit};
    station.baud.reset();
    station.max_unit.reset();
    if (settings == nullptr) {
      station.block = block_;
      station.areas_known = planned != nullptr && planned->areas_known;
      return station;
    }
    station.areas_known = true;
    station.block = (*settings)[6];
    station.max_unit = (*settings)[7] != 0 ? std::optional((*settings)[7]) : std::nullopt;
    for (const Area area : both_areas) {
      const AreaFacts& facts = area_facts[area];
      const auto setting = [&](int number) {
        return (*settings)[number - area_facts.relays.range_register];
      };
      station.range[area] = setting(facts.range_register);
      const int start = setting(facts.start_register);
      // A PLC shifts the others' numbers to its own block.
      const bool is_absolute = start >= facts.block_words && (block_ == 1 || station.block == 1);
      station.send[area] = {start - (is_absolute ? facts.block_words : 0),
                            setting(facts.size_register)};
      station.start_given[area] = true;
    }
    return station;
  }

  int highest_max_unit() const {
    int highest = 0;
    for (const auto& [unit, settings] : settings_) {
      highest = std::max(highest, settings[7]);
    }
    return highest;
  }

  /// A PLC that is not on the link itself can tell nothing of who else is.
  bool is_off_the_link() const {
    return probed_.unit && !relay(special::assurance_word(block_), *probed_.unit) &&
           relays(special::assurance_word(block_)) == 0;
  }

  /// The rules take a unit that the PLC does not list for one that does not exist.
  void soften_unit_missing(Findings& findings) const {
    std::erase_if(findings, [this](const Finding& one) {
      return one.code == Code::unit_missing && is_off_the_link();
    });
    for (Finding& finding : findings) {
      if (finding.code == Code::unit_missing) {
        finding.message =
            fmt::format("The link lacks {}, so the master waits for an answer in every cycle.",
                        to_text(finding.units));
        if (std::ranges::find_first_of(finding.units, probed_.unseen) != finding.units.end()) {
          finding.advice =
              "A unit may be absent, switched off, or kept off by an overlap. With --allow-write "
              "its settings can be seen.";
        }
      }
    }
  }

  void add_stations() {
    Network network = plan_ != nullptr ? *plan_ : Network();
    network.stations.clear();
    network.given_baud = baud_of_setting(system_register(baud_register));
    for (const Unit unit : UnitSet::up_to(most_link_units).to_vector()) {
      const auto found = settings_.find(unit);
      const Settings* settings = found != settings_.end() ? &found->second : nullptr;
      const bool assured = relay(special::assurance_word(block_), unit);
      const bool is_set =
          settings != nullptr &&
          std::ranges::any_of(std::span(*settings).first(6), [](int value) { return value != 0; });
      if (settings == nullptr && (assured || number(unit) <= highest_max_unit())) {
        probed_.unseen.push_back(unit);
      }
      if (!assured && !is_set && (plan_ == nullptr || plan_->find(unit) == nullptr)) {
        continue;
      }
      settings = assured || is_set ? settings : nullptr;
      const Station& station = network.stations.emplace_back(station_of(unit, settings));
      StationReport& seen =
          probed_.report.stations.emplace_back(StationReport{.unit = unit,
                                                             .sender = sender_key(unit),
                                                             .name = station.name,
                                                             .assured = assured,
                                                             .block = station.block,
                                                             .assurance_relay = assured});
      seen.run = relay(special::mode_word(block_), unit);
      if (settings != nullptr) {
        seen.words = total_words(station.send);
        seen.send = station.send;
      }
    }
    if (network.stations.empty()) {
      return;
    }
    const auto with_max_unit = std::ranges::find_if(
        network.stations, [](const Station& one) { return one.max_unit.has_value(); });
    network.given_max_unit =
        with_max_unit != network.stations.end() ? with_max_unit->max_unit : std::nullopt;
    for (Station& station : network.stations) {
      station.max_unit =
          station.max_unit == network.given_max_unit ? std::nullopt : station.max_unit;
    }
    drop_orphaned_events(network);
    probed_.network = std::move(network);
  }

  void add_flag_findings(Findings& findings) const {
    const auto is_explained = [&findings](Unit unit) {
      return std::ranges::any_of(findings, [unit](const Finding& one) {
        return one.severity() == Severity::error && std::ranges::count(one.units, unit) != 0;
      });
    };
    if (const Unit other{dt(special::overlapping_unit)};
        probed_.link_error && probed_.unit && is_link_unit(other) && !is_explained(other)) {
      findings.push_back(
          {.code = Code::area_overlap,
           .units = {std::min(other, *probed_.unit), std::max(other, *probed_.unit)},
           .message = fmt::format("DT90170 says that unit {}'s send area overlaps unit {}'s.",
                                  other, *probed_.unit)});
    }
    for (const StationReport& station : probed_.report.stations) {
      if (station.assured == false && !is_explained(*station.unit) &&
          (!is_off_the_link() || station.unit == probed_.unit)) {
        findings.push_back(
            {.code = Code::station_lost,
             .units = {*station.unit},
             .message = capitalised(fmt::format(
                 "{} is not on the link: its assurance relay {} is off.",
                 name_units({&*station.unit, 1}, &*probed_.network),
                 special::relay_name(special::assurance_word(block_), *station.unit)))});
      }
    }
    if (probed_.link_error && count_of(findings, Severity::error) == 0) {
      findings.push_back({.code = Code::link_error,
                          .message = "The link error relay R9050 is on.",
                          .advice = "See which counters rise with --watch, or tap the line."});
    }
  }

  void add_findings() {
    const Network& network = *probed_.network;
    Findings& findings = probed_.report.findings;
    findings = check_network(network);

    soften_unit_missing(findings);
    add_flag_findings(findings);
    if (!probed_.unseen.empty()) {
      findings.push_back(
          {.code = Code::assumed,
           .units = probed_.unseen,
           .message = fmt::format(
               "The settings of {} could not be seen, so they are not checked: {}.",
               to_text(probed_.unseen),
               readings_.hindrance.empty() ? "that takes a write to DT90219" : readings_.hindrance),
           .advice = readings_.hindrance.empty()
                         ? "Run mewlink probe with --allow-write. The old value is put back."
                         : "Set DT90219 from the PLC's program, and probe again."});
    } else if (is_usable(network)) {
      probed_.report.planned_cycle = cycle_time(network).total();
    }
    sort_findings(findings);
  }

  const LinkReadings& readings_;
  const Network* plan_;
  std::map<Unit, Settings> settings_;
  int block_ = 0;
  Probed probed_;
};

/// What can change, by name.
std::map<std::string, std::string> watched(const Probed& probed) {
  std::map<std::string, std::string> state = {
      {"The PLC's mode", probed.status.runs() ? "RUN" : "PROG"},
      {"R9050", probed.link_error ? "on" : "off"}};
  for (const CounterInfo& counter : link_counters) {
    state[std::string(counter.title)] = std::to_string(*probed.report.counters[counter.value]);
  }
  for (const StationReport& station : probed.report.stations) {
    const std::string unit = fmt::format("Unit {}", *station.unit);
    state[unit] = *station.assured
                      ? fmt::format("assured, in {}", station.run == true ? "RUN" : "PROG")
                      : "lost";
    state[unit + "'s send area"] = station.send ? to_text(*station.send, station.block) : "unknown";
  }
  return state;
}

}  // namespace

Probed interpret(const LinkReadings& readings, const Network* plan) {
  return Interpreter(readings, plan).result();
}

std::vector<std::string> changes_between(const Probed& before, const Probed& after) {
  std::map<std::string, std::array<std::string, 2>> both;
  for (std::size_t side = 0; const Probed* probed : {&before, &after}) {
    for (const auto& [name, value] : watched(*probed)) {
      both.try_emplace(name, std::array<std::string, 2>{"absent", "absent"}).first->second[side] =
          value;
    }
    ++side;
  }
  std::vector<std::string> changes;
  for (const auto& [name, values] : both) {
    if (values[0] != values[1]) {
      changes.push_back(fmt::format("{}: {} (was {})", name, values[1], values[0]));
    }
  }
  return changes;
}

}  // namespace mewlink::analyzer
