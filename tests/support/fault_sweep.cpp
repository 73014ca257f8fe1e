#include "tests/support/fault_sweep.h"

#include <algorithm>
#include <future>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mewlink::testing {
namespace {

constexpr double shortest_fault_s = 1;

const FaultKind* kind_named(const std::string& name) {
  const auto found = std::ranges::find(fault_kinds(), name, &FaultKind::name);
  return found != fault_kinds().end() ? &*found : nullptr;
}

Network draw_network(FaultBus bus, Random& random) {
  constexpr std::array polled = {Protocol::modbus,   Protocol::modbus,   Protocol::modbus,
                                 Protocol::mewtocol, Protocol::mewtocol, Protocol::facon,
                                 Protocol::fxlink};
  const bool is_link = bus == FaultBus::link || (bus == FaultBus::any && random.chance(0.5));
  Network network = is_link ? random_network(random)
                            : random_polled_bus(random, polled[random.next() % polled.size()]);
  const int last_gap = static_cast<int>(network.stations.size()) - 2;
  network.tap_position_m = 20.0 * random.between(0, last_gap) + 5;
  return network;
}

Duration draw_duration(Random& random) {
  return scaled(1s, over_two_orders(shortest_fault_s, random));
}

std::vector<Planted> plant_one(const FaultKind& kind, const Network& plan, Random& random) {
  Planted planted = kind.plant(plan, random);
  const bool is_tap_setting = planted.event.fault == Fault::wrong_baud && !planted.event.unit;
  const bool is_there_first = is_tap_setting || (kind.can_be_there_first && random.chance(0.2));
  planted.event.at = time_zero + (is_there_first ? 0s : random.between(2s, 5s));
  planted.event.until = planted.event.at + draw_duration(random);
  return {planted};
}

/// Of different kinds and at different units, one after the other or at the same time.
std::vector<Planted> plant_pair(const Network& plan, Random& random) {
  std::vector<Planted> pair;
  while (pair.size() < 2) {
    const FaultKind& kind = fault_kinds()[random.next() % fault_kinds().size()];
    if (!kind.can_pair || kind.bus == (plan.is_polled() ? FaultBus::link : FaultBus::polled)) {
      continue;
    }
    Planted planted = kind.plant(plan, random);
    if (pair.empty() || (planted.codes[0] != pair[0].codes[0] && planted.units != pair[0].units)) {
      pair.push_back(std::move(planted));
    }
  }
  FaultEvent& first = pair[0].event;
  FaultEvent& second = pair[1].event;
  first.at = time_zero + random.between(2s, 5s);
  first.until = first.at + draw_duration(random);
  second.at = random.chance(0.5) ? first.until + random.between(1s, 10s)
                                 : first.at + random.between(0ns, first.until - first.at);
  second.until = second.at + draw_duration(random);
  return pair;
}

bool sound_alike(const Recording& a, const Recording& b) {
  const auto is_marked = [](const Recording& recording) {
    for (std::size_t i = 0; i < recording.chunks.size(); ++i) {
      if (recording.chunks[i].mark != ErrorMark::none) {
        return true;
      }
    }
    return false;
  };
  return std::ranges::equal(a.chunks.bytes(), b.chunks.bytes()) && is_marked(a) == is_marked(b);
}

std::string describe(const Planted& planted) {
  const FaultEvent& event = planted.event;
  std::string text =
      fmt::format("{} {} from {} to {}", row_of(faults, event.fault).name, to_text(planted.units),
                  to_text(event.at), event.until == never ? "the end" : to_text(event.until));
  if (event.rate || event.share) {
    text += fmt::format(" strength {:.2g}", event.rate.value_or(event.share.value_or(0)));
  }
  text += event.length ? " length " + to_text(*event.length) : "";
  return text + (event.format ? " " + to_text(*event.format) : "");
}

std::optional<Scenario> try_scenario(const std::string& row, Buses buses, Random& random) {
  const FaultKind* kind = kind_named(row);
  const FaultBus bus = kind != nullptr ? kind->bus : FaultBus::any;
  Scenario scenario{.plan = draw_network(buses == Buses::odd_links ? FaultBus::link : bus, random),
                    .gives_plan = random.chance(0.7)};
  if (kind != nullptr) {
    scenario.faults = plant_one(*kind, scenario.plan, random);
  } else if (row == "pair") {
    scenario.faults = plant_pair(scenario.plan, random);
  }
  Instant end = time_zero + (scenario.faults.empty() ? draw_duration(random) : 0s);
  bool needs_even_pauses = false;
  for (const Planted& planted : scenario.faults) {
    end = std::max(end, planted.event.until);
    needs_even_pauses = needs_even_pauses || planted.event.fault == Fault::held_late;
  }
  if (kind != nullptr && (scenario.faults[0].event.at == time_zero || random.chance(0.4))) {
    scenario.faults[0].event.until = never;
  } else {
    end += random.between(3s, 10s);
  }

  const bool by_shape =
      buses == Buses::odd_links || (!scenario.plan.is_polled() && random.chance(0.67));
  const LayoutHabits habits = buses == Buses::odd_links ? random_habits(random) : LayoutHabits();
  const emulator::Options options{
      random.next(),
      !needs_even_pauses && random.chance(0.5) ? emulator::Timing::free : emulator::Timing::worst,
      by_shape ? other_layout(habits) : w0::reference_layout()};
  const auto [adapter, adapter_name] = adapters[random.next() % adapters.size()];
  const Duration latency = std::array{1ms, 4ms, 16ms}[random.next() % 3];
  const auto record_with = [&, adapter = adapter](std::span<const Planted> planted) {
    Network network = scenario.plan;
    std::ranges::transform(planted, std::back_inserter(network.faults), &Planted::event);
    return through(adapter, emulate(network, end - time_zero, options), latency);
  };
  scenario.recording = record_with(scenario.faults);
  scenario.description = fmt::format(
      "{} of {} at {}{}{}, {} {}", row_of(protocols, scenario.plan.protocol()).name,
      scenario.plan.stations.size(), to_text(scenario.plan.line()), by_shape ? " by shape" : "",
      scenario.gives_plan ? "" : " no file", adapter_name, to_text(latency));
  if (buses == Buses::odd_links) {
    scenario.description +=
        fmt::format(", table {} tokens {:d} split {} changed {:d} surplus {} binary {:d}",
                    habits.table_every, habits.has_tokens, habits.words_per_frame,
                    habits.changed_words_only, habits.surplus, habits.is_binary);
  }
  for (std::size_t i = 0; i < scenario.faults.size(); ++i) {
    std::vector<Planted> others = scenario.faults;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
    const std::optional<CharacterFormat> format = scenario.faults[i].event.format;
    const bool needs_marks =
        format && format->total_bits() == scenario.plan.line().format.total_bits();
    if ((needs_marks && adapter == Adapter::ch340) ||
        sound_alike(scenario.recording, record_with(others))) {
      return std::nullopt;
    }
    scenario.description += "; " + describe(scenario.faults[i]);
  }
  return scenario;
}

/// Where the traffic does not give a station's number, a finding tells it by its words.
bool names(const Finding& finding, Unit unit, const Scenario& scenario,
           const analyzer::Report& report) {
  if (std::ranges::count(report.stations, unit, &analyzer::StationReport::unit) > 0 ||
      !finding.units.empty() || scenario.plan.is_polled()) {
    return std::ranges::count(finding.units, unit) > 0;
  }
  const int words = total_words(scenario.plan.find(unit)->send);
  const bool are_counted = std::ranges::any_of(
      report.stations, [](const analyzer::StationReport& one) { return one.words.has_value(); });
  const std::string label = are_counted ? "(" + counted(words, "word") + ")" : " sender";
  return finding.message.find(label) != std::string::npos ||
         finding.message.find("never heard whole") != std::string::npos;
}

bool keeps_to(const Finding& finding, const Planted& planted) {
  return finding.code == Code::area_overlap || std::ranges::includes(planted.units, finding.units);
}

bool finds(const Finding& finding, const Planted& planted, const Scenario& scenario,
           const analyzer::Report& report) {
  return std::ranges::count(planted.codes, finding.code) > 0 && keeps_to(finding, planted) &&
         std::ranges::all_of(planted.units,
                             [&](Unit unit) { return names(finding, unit, scenario, report); });
}

/// A faulty station's own silence is true, and so is the master's wait for it.
bool is_true(const Finding& finding, const Planted& planted) {
  const bool is_silence = finding.code == Code::station_lost || finding.code == Code::no_response ||
                          finding.code == Code::error_response ||
                          finding.code == Code::unit_missing;
  if (finding.code == Code::error_response && planted.event.fault == Fault::check_bug) {
    return true;  // Slaves refuse the master's wrong check codes.
  }
  const bool has_moved =
      finding.code == Code::plan_mismatch && planted.event.fault == Fault::area_overlap;
  return keeps_to(finding, planted) && (std::ranges::count(planted.codes, finding.code) > 0 ||
                                        has_moved || (is_silence && !planted.units.empty()));
}

Score score_of(const Scenario& scenario, const std::string& label) {
  const analyzer::Report report = diagnose(scenario);
  Findings problems = report.findings;
  std::erase_if(problems,
                [](const Finding& finding) { return finding.severity() == Severity::info; });
  bool is_right = scenario.faults.empty() && problems.empty();
  bool is_sure = true;
  std::size_t found = 0;
  for (const Planted& planted : scenario.faults) {
    const auto finding = std::ranges::find_if(
        problems, [&](const Finding& one) { return finds(one, planted, scenario, report); });
    found += finding != problems.end() ? 1 : 0;
    is_right = is_right || (finding == problems.begin() && !problems.empty());
    is_sure = is_sure && finding != problems.end() && finding->confidence != Confidence::possible;
  }
  is_right = is_right && found == scenario.faults.size();
  const bool has_false_cause = std::ranges::any_of(problems, [&scenario](const Finding& finding) {
    return finding.confidence != Confidence::possible &&
           std::ranges::none_of(scenario.faults, [&finding](const Planted& planted) {
             return is_true(finding, planted);
           });
  });
  Score score{1, is_right ? 1 : 0, is_right && is_sure ? 1 : 0, has_false_cause ? 1 : 0};
  if (!is_right || has_false_cause) {
    score.misses =
        fmt::format("{}{}: {} ->", has_false_cause ? "FALSE " : "", label, scenario.description);
    for (const Finding& finding : problems) {
      score.misses += fmt::format(" {}[{}] {};", finding.name(), fmt::join(finding.units, ","),
                                  row_of(confidences, finding.confidence).name);
    }
    score.misses += "\n";
  }
  return score;
}

}  // namespace

std::vector<std::string> sweep_rows(Buses buses) {
  std::vector<std::string> rows;
  for (const FaultKind& kind : fault_kinds()) {
    if (buses == Buses::all || kind.bus != FaultBus::polled) {
      rows.emplace_back(kind.name);
    }
  }
  rows.insert(rows.end(), {"pair", "healthy"});
  return rows;
}

Scenario draw_scenario(const std::string& row, int seed, Buses buses) {
  const std::vector<std::string> rows = sweep_rows();
  Random random(Random(seed).next() + (std::ranges::find(rows, row) - rows.begin()));
  for (;;) {
    if (std::optional<Scenario> scenario = try_scenario(row, buses, random)) {
      return std::move(*scenario);
    }
  }
}

analyzer::Report diagnose(const Scenario& scenario) {
  return analyze(scenario.recording,
                 {.network = scenario.gives_plan ? std::optional(scenario.plan) : std::nullopt});
}

void Score::operator+=(const Score& other) {
  runs += other.runs;
  right += other.right;
  sure += other.sure;
  false_cause += other.false_cause;
  misses += other.misses;
}

Score sweep(const std::string& row, int first_seed, int runs, Buses buses) {
  const auto every_other = [&](int from) {
    Score score;
    for (int seed = from; seed < first_seed + runs; seed += 2) {
      score += score_of(draw_scenario(row, seed, buses), fmt::format("{} {}", row, seed));
    }
    return score;
  };
  std::future<Score> odd = std::async(std::launch::async, every_other, first_seed + 1);
  Score score = every_other(first_seed);
  score += odd.get();
  return score;
}

}  // namespace mewlink::testing
