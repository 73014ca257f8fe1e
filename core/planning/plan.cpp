#include "core/planning/plan.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/network/rules/rules.h"
#include "core/planning/changes.h"

namespace mewlink {
namespace {

std::vector<Improvement> improvements(const Network& network, const Objections& objections) {
  std::vector<Change> changes = changes_of_settings(network);
  std::ranges::reverse(changes);
  changes.push_back(change_of_program(network));
  std::vector<Improvement> advice;
  bool has_rate = false;  // Only the highest that will do is listed.
  for (const Change& change : changes) {
    Network changed = network;
    std::string description = change.make(changed);
    const bool is_rate = changed.baud() != network.baud();
    if (!(is_rate && has_rate) && is_usable(changed) &&
        cycle_time(changed).total() < cycle_time(network).total() &&
        !objections.grow_with(changed)) {
      advice.push_back({std::move(description), cycle_time(changed).total()});
      has_rate = has_rate || is_rate;
    }
  }
  std::ranges::stable_sort(advice, {}, &Improvement::cycle);
  return advice;
}

struct Candidate {
  Solution solution;
  int disruption = 0;
};

/// Every set of changes in which each saves time.
std::vector<Candidate> candidates_for(const Network& network) {
  std::vector<Candidate> candidates = {
      {{.network = network, .cycle = cycle_time(network).total()}}};
  for (const Change& change : changes_of_settings(network)) {
    for (std::size_t i = 0, count = candidates.size(); i < count; ++i) {
      Candidate next = candidates[i];
      Solution& solution = next.solution;
      solution.changes.push_back(change.make(solution.network));
      const int baud_before = candidates[i].solution.network.baud();
      const bool is_second_rate =
          baud_before != network.baud() && baud_before != solution.network.baud();
      if (is_second_rate || !is_usable(solution.network)) {
        continue;
      }
      solution.cycle = cycle_time(solution.network).total();
      next.disruption += change.disruption;
      if (solution.cycle < candidates[i].solution.cycle) {
        candidates.push_back(std::move(next));
      }
    }
  }
  return candidates;
}

/// Takes words one by one from the end of the largest area. Each area keeps at least one.
void trim_words(Duration budget, Solution& solution) {
  const Network before = solution.network;
  while (solution.cycle > budget) {
    int* largest = nullptr;
    for (Station& station : solution.network.stations) {
      for (const Area area : both_areas) {
        int& size = station.send[area].size;
        largest = size > (largest != nullptr ? *largest : 1) ? &size : largest;
      }
    }
    if (largest == nullptr) {
      break;
    }
    --*largest;
    solution.cycle = cycle_time(solution.network).total();
  }
  for (std::size_t i = 0; i < before.stations.size(); ++i) {
    const Station& station = solution.network.stations[i];
    for (const Area area : both_areas) {
      const WordRange kept = station.send[area];
      if (const WordRange lost{kept.end(), before.stations[i].send[area].size - kept.size};
          !lost.empty()) {
        solution.changes.push_back(
            fmt::format("Stop sending {}: set unit {}'s system register {}.",
                        to_text(area, lost, station.block), station.unit,
                        register_change(station, area_facts[area].size_register, kept.size)));
      }
    }
  }
  std::erase_if(solution.network.writes, [&solution](const WriteEvent& write) {
    const Station* station = solution.network.find(write.unit);
    const Area area = write.address.area;
    return write.address.word >= word_in_block(area, station->send[area].end(), station->block);
  });
}

/// A budget that is met only while a station is locked out is not met.
Solution solve(Network network, Duration budget) {
  const std::string admission = admit_all(network);
  const Objections objections(network);

  std::vector<Candidate> candidates = candidates_for(network);
  std::ranges::stable_sort(candidates, {}, [budget](const Candidate& one) {
    const Duration cycle = one.solution.cycle;
    return std::tuple(cycle > budget, cycle > budget ? 0 : one.disruption, cycle, one.disruption);
  });
  // The network as it is, is one of them.
  Solution solution =
      std::ranges::find_if(candidates, [&objections](const Candidate& one) {
        return one.solution.changes.empty() || !objections.grow_with(one.solution.network);
      })->solution;
  if (!network.is_polled() && solution.cycle > budget) {
    trim_words(budget, solution);
  }
  if (!admission.empty()) {
    solution.changes.insert(solution.changes.begin(), admission);
  }
  solution.meets_budget = solution.cycle <= budget;
  return solution;
}

Finding over_budget(const Plan& plan, Duration budget) {
  const Duration cycle = plan.cycle.total();
  const Solution& solution = *plan.solution;
  Finding finding{
      .code = Code::over_budget,
      .message = fmt::format("The cycle takes up to {}, which is {} over the budget of {}.",
                             to_text(cycle), to_text(cycle - budget), to_text(budget))};
  constexpr std::size_t most_changes_quoted = 3;
  if (!solution.meets_budget) {
    finding.advice = fmt::format(
        "No change of settings meets the budget. The least possible cycle is {}{}. Shorten the "
        "scans, or split the {}.",
        to_text(solution.cycle),
        plan.cycle.is_polled ? "" : ", with one word left in each send area",
        plan.cycle.is_polled ? "bus" : "link");
  } else if (solution.changes.size() <= most_changes_quoted) {
    finding.advice = fmt::format("{} The cycle then takes up to {}.", join(solution.changes, " "),
                                 to_text(solution.cycle));
  } else {
    finding.advice =
        fmt::format("Make the {} changes that are listed. The cycle then takes up to {}.",
                    solution.changes.size(), to_text(solution.cycle));
  }
  return finding;
}

}  // namespace

Plan make_plan(const Network& network, std::optional<Duration> budget) {
  Plan plan{.cycle = cycle_time(network),
            .advice = improvements(network, Objections(network)),
            .findings = check_network(network)};
  if (budget) {
    plan.solution = solve(network, *budget);
  }
  if (budget && plan.cycle.total() > *budget) {
    plan.findings.push_back(over_budget(plan, *budget));
    sort_findings(plan.findings);
  }
  return plan;
}

}  // namespace mewlink
