#include <algorithm>

#include <fmt/format.h>

#include "analyzer/probe/plan_mismatches.h"
#include "analyzer/probe/witness.h"
#include "core/link/special_memory.h"
#include "core/network/cycle_time.h"
#include "core/network/file/network_file.h"
#include "core/network/rules/rules.h"

namespace mewlink::analyzer {
namespace {

bool is_link_mode_off(const Witness& witness) {
  return witness.is_in_link_mode() == false && witness.assured().empty();
}

class Interpreter {
 public:
  Interpreter(std::span<const LinkReadings> all, const Network* plan)
      : plan_(plan != nullptr && !plan->is_polled() ? plan : nullptr) {
    witnesses_.reserve(all.size());
    for (const LinkReadings& readings : all) {
      const Witness& witness = witnesses_.emplace_back(readings);
      if (!is_link_mode_off(witness)) {
        members_.push_back(&witness);
      }
    }
    // The one that hears the most stations knows best who is on the link.
    std::ranges::stable_sort(members_, std::greater(),
                             [](const Witness* one) { return one->assured().size(); });
  }

  Probed result() {
    add_own_state(witnesses_.front());
    add_stations();
    Findings& findings = probed_.report.findings;
    if (probed_.network) {
      add_findings();
    } else if (!members_.empty()) {
      findings.push_back({.code = Code::assumed,
                          .message = "The PLC reports no station, so it is on no PLC link.",
                          .advice = "Set its link areas (system registers 40 to 47)."});
    }
    for (const Witness& witness : witnesses_) {
      if (is_link_mode_off(witness)) {
        const std::string which =
            witnesses_.size() > 1
                ? fmt::format("The PLC at endpoint {}", &witness - witnesses_.data() + 1)
                : "The PLC";
        findings.push_back({.code = Code::link_mode_off,
                            .message = which + " has no port in PLC-link mode: R9041 and R9136 are "
                                               "off, and no station is assured."});
      }
    }
    sort_findings(findings);
    conclude();
    return probed_;
  }

 private:
  void add_own_state(const Witness& witness) {
    probed_ = {.status = witness.readings().status,
               .unit = witness.unit(),
               .block = witness.block(),
               .is_in_link_mode = witness.is_in_link_mode(),
               .port_errors = witness.port_errors(),
               .link_error = witness.has_link_error(),
               .error_flags = static_cast<unsigned>(witness.special_register(special::error_flags)),
               .receptions = witness.intervals(special::receptions(witness.block())),
               .transmissions = witness.intervals(special::transmissions(witness.block()))};
    for (const Witness& other : std::span(witnesses_).subspan(1)) {
      if (other.unit()) {
        probed_.others.push_back(*other.unit());
      }
    }
    Report& report = probed_.report;
    report.protocol = Protocol::w0;
    report.basis = "what the PLC reports over MEWTOCOL";
    for (const CounterInfo& counter : link_counters) {
      report.counters[counter.value] = witness.special_register(counter.data_register);
    }
  }

  void conclude() {
    Report& report = probed_.report;
    std::vector<Unit> unseen = probed_.unseen;
    std::vector<Unit> second_hand;
    for (const StationReport& station : report.stations) {
      if (!station.send && std::ranges::count(unseen, *station.unit) == 0) {
        unseen.push_back(*station.unit);
      }
      if (!station.block_known) {
        second_hand.push_back(*station.unit);
      }
    }
    std::ranges::sort(unseen);
    if (!unseen.empty()) {
      report.not_checked.push_back(
          {"areas", fmt::format("The settings of {} could not be read.", to_text(unseen))});
    }
    if (!second_hand.empty()) {
      report.not_checked.push_back(
          {"max-unit", fmt::format("A PLC knows only its own block and maximum unit, so those of "
                                   "{} are unknown. Give probe an endpoint for each PLC.",
                                   to_text(second_hand))});
    }
    if (probed_.network) {
      report.not_checked.push_back(
          {"termination", "A PLC cannot tell how the cable is terminated."});
    }
    report.verdict = probed_.network ? Verdict::healthy : Verdict::undetermined;
    if (has_problems(report.findings)) {
      report.verdict = Verdict::faulty;
    }
  }

  const Witness& main_witness() const { return *members_.front(); }

  /// What its own PLC says, or else another.
  std::optional<Station> settings_of(Unit unit) const {
    std::optional<Station> found;
    for (const Witness* witness : members_) {
      if (const std::optional<Station> station = witness->station(unit);
          station && (!found || (station->block_known && !found->block_known))) {
        found = station;
      }
    }
    return found;
  }

  /// With what only the plan knows. Where the settings were not seen, its areas stand in.
  Station station_of(Unit unit, const std::optional<Station>& seen) const {
    const Station* planned = plan_ != nullptr ? plan_->find(unit) : nullptr;
    Station station = planned != nullptr ? *planned : Station{unit};
    station.areas_known = seen.has_value();
    station.block_known = seen && seen->block_known;
    station.block = station.block_known ? seen->block : main_witness().block();
    station.baud = seen ? seen->baud : std::nullopt;
    station.max_unit = seen ? seen->max_unit : std::nullopt;
    if (seen) {
      station.range = seen->range;
      station.send = seen->send;
      station.start_given = seen->start_given;
    }
    return station;
  }

  void add_station(const Station& station) {
    const bool assured = main_witness().assured().contains(station.unit);
    probed_.report.stations.push_back(
        {.unit = station.unit,
         .sender = sender_key(station.unit),
         .name = station.name,
         .assured = assured,
         .run = assured ? std::optional(main_witness().runs(station.unit)) : std::nullopt,
         .words = station.areas_known ? std::optional(total_words(station.send)) : std::nullopt,
         .send = station.areas_known ? std::optional(station.send) : std::nullopt,
         .block_known = station.block_known,
         .block = station.block,
         .assurance_relay = assured});
  }

  void add_stations() {
    if (members_.empty()) {
      return;
    }
    Network network = plan_ != nullptr ? *plan_ : Network();
    network.stations.clear();
    network.timers_known = false;
    network.given_baud = main_witness().baud();
    network.given_max_unit = main_witness().max_unit();
    for (const Unit unit : UnitSet::up_to(most_link_units).to_vector()) {
      const std::optional<Station> seen = settings_of(unit);
      const bool is_assured = main_witness().assured().contains(unit);
      const bool could_be_seen = std::ranges::any_of(
          members_, [unit](const Witness* one) { return one->could_see(unit); });
      if (!could_be_seen && (is_assured || number(unit) <= network.given_max_unit)) {
        probed_.unseen.push_back(unit);
      }
      if (is_assured || seen || (plan_ != nullptr && plan_->find(unit) != nullptr)) {
        Station& station = network.stations.emplace_back(station_of(unit, seen));
        station.baud = station.baud == network.given_baud ? std::nullopt : station.baud;
        station.max_unit =
            station.max_unit == network.given_max_unit ? std::nullopt : station.max_unit;
        add_station(station);
      }
    }
    if (!network.stations.empty()) {
      drop_orphaned_events(network);
      probed_.network = std::move(network);
    }
  }

  bool is_off_the_link() const { return main_witness().unit() && main_witness().assured().empty(); }

  /// A PLC that hears nobody is more likely at fault than all the others together.
  bool is_alone() const {
    const Witness& witness = main_witness();
    const bool hears_only_errors =
        witness.intervals(special::receptions(witness.block())).count == 0 &&
        witness.port_errors() && !witness.port_errors()->empty();
    return witness.unit() && witness.assured().to_vector() == std::vector{*witness.unit()} &&
           probed_.report.stations.size() > (hears_only_errors ? 1 : 2);
  }

  /// The rules take a unit that the PLC does not list for one that does not exist.
  void soften_unit_missing(Findings& findings) const {
    std::erase_if(findings, [this](const Finding& one) {
      return one.code == Code::unit_missing && (is_off_the_link() || is_alone());
    });
    for (Finding& finding : findings) {
      if (finding.code == Code::unit_missing) {
        finding.message =
            fmt::format("The link lacks {}, so the master waits for an answer in every cycle.",
                        to_text(finding.units));
        if (std::ranges::find_first_of(finding.units, probed_.unseen) != finding.units.end()) {
          // PLCs ship with a maximum unit of 16.
          const bool all_trail = finding.units.front() > probed_.network->stations.back().unit;
          finding.advice =
              "A unit may be absent, switched off, or unable to join because of an overlap. With "
              "--allow-write "
              "its settings can be seen." +
              (all_trail ? " " + finding.advice : "");
        }
      }
    }
  }

  static bool is_explained(Unit unit, const Findings& findings) {
    return std::ranges::any_of(findings, [unit](const Finding& one) {
      return one.severity() == Severity::error && std::ranges::count(one.units, unit) != 0;
    });
  }

  void add_flag_findings(Findings& findings) const {
    for (const Witness* witness : members_) {
      const std::optional<Unit> own = witness->unit();
      if (const Unit other{witness->special_register(special::overlapping_unit)};
          witness->has_link_error() && own && is_link_unit(other) &&
          !is_explained(other, findings)) {
        findings.push_back(
            {.code = Code::area_overlap,
             .units = {std::min(other, *own), std::max(other, *own)},
             .message = fmt::format("DT90170 says that unit {}'s send area overlaps unit {}'s.",
                                    other, *own)});
      }
    }
    if (const std::optional<Unit> own = main_witness().unit();
        is_alone() && !is_explained(*own, findings)) {
      findings.push_back(
          {.code = Code::station_lost,
           .units = {*own},
           .message = fmt::format("Unit {} hears no other station. Either this unit is "
                                  "disconnected, or all the other stations are.",
                                  *own),
           .advice = fmt::format("Check its cable, its + and - wires and its baud rate (system "
                                 "register {}) against the others', and probe another PLC.",
                                 baud_register),
           .confidence = Confidence::likely});
    }
    for (const StationReport& station : probed_.report.stations) {
      if (station.assured == false && !is_explained(*station.unit, findings) &&
          (!(is_off_the_link() || is_alone()) || station.block_known)) {
        findings.push_back({.code = Code::station_lost,
                            .units = {*station.unit},
                            .message = capitalised(fmt::format(
                                "{} is not on the link: its assurance relay {} is off.",
                                name_units({&*station.unit, 1}, &*probed_.network),
                                special::relay_name(special::assurance_word(main_witness().block()),
                                                    *station.unit)))});
      }
    }
    if (std::ranges::any_of(members_, &Witness::has_link_error) &&
        count_of(findings, Severity::error) == 0) {
      findings.push_back({.code = Code::link_error,
                          .message = "The link error relay R9050 is on.",
                          .advice = "See which counters rise with --watch, or tap the line."});
    }
  }

  void add_witness_findings(Findings& findings) const {
    for (auto one = members_.begin(); one != members_.end(); ++one) {
      const std::optional<Unit> unit = (*one)->unit();
      const std::vector<Unit> units = unit ? std::vector{*unit} : std::vector<Unit>();
      const auto twin = std::ranges::find(members_.begin(), one, unit, &Witness::unit);
      if (unit && twin != one) {
        findings.push_back({.code = Code::unit_duplicate,
                            .units = units,
                            .message = fmt::format("Two endpoints answer as unit {}. Unless both "
                                                   "lead to one PLC, two PLCs have that number.",
                                                   *unit),
                            .confidence = Confidence::possible});
      }
      if (!(*one)->tells_system_registers()) {
        findings.push_back(
            {.code = Code::assumed,
             .units = units,
             .message = fmt::format("The PLC refused to tell its system registers (RR), so a baud "
                                    "rate of {} is assumed. Its block, maximum unit and link areas "
                                    "are taken from DT90220 to DT90251.",
                                    probed_.network->baud()),
             .advice = "Read system registers 40 to 48 in the programming tool. A password may "
                       "protect them."});
      }
    }
  }

  void add_findings() {
    const Network& network = *probed_.network;
    Findings& findings = probed_.report.findings;
    // Only what was seen is judged: the plan's cable and areas are for `check`.
    Network seen{.given_baud = network.given_baud,
                 .given_max_unit = network.given_max_unit,
                 .add_wait = network.add_wait,
                 .assurance_timeout = network.assurance_timeout,
                 .stations = network.stations};
    for (Station& station : seen.stations) {
      station.position_m.reset();
      station.cable.clear();
      if (!station.areas_known) {
        station.send = {};
        station.range = Station().range;
        station.areas_known = true;  // The report says that they are not, in words of its own.
      }
    }
    findings = check_network(seen);
    soften_unit_missing(findings);
    add_flag_findings(findings);
    add_witness_findings(findings);
    if (plan_ != nullptr) {
      std::ranges::move(plan_mismatches(*plan_, network), std::back_inserter(findings));
    }
    const std::string& hindrance = main_witness().readings().hindrance;
    if (!probed_.unseen.empty()) {
      findings.push_back(
          {.code = Code::assumed,
           .units = probed_.unseen,
           .message = fmt::format(
               "The settings of {} could not be seen, so they are not checked: {}.",
               to_text(probed_.unseen),
               hindrance.empty() ? "reading these settings needs a write to DT90219" : hindrance),
           .advice = hindrance.empty()
                         ? "Run mewlink probe with --allow-write. The old value is put back."
                         : "Set DT90219 from the PLC's program, and probe again."});
    } else if (is_usable(network)) {
      probed_.report.planned_cycle = cycle_time(network).total();
    }
  }

  const Network* plan_;
  std::vector<Witness> witnesses_;
  std::vector<const Witness*> members_;  // Those with a port in link mode.
  Probed probed_;
};

}  // namespace

Probed interpret(std::span<const LinkReadings> all, const Network* plan) {
  return Interpreter(all, plan).result();
}

}  // namespace mewlink::analyzer
