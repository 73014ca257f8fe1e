// What is plain to see on a bus with a master.

#include <fmt/format.h>

#include "analyzer/diagnosis/observations.h"
#include "analyzer/tracking/polled/bus_state.h"

namespace mewlink::analyzer {
namespace {

constexpr Duration notable_response = 160ms;  // More than the longest FX message wait.
constexpr int times_slower_to_stand_out = 10;
constexpr double round_tolerance = 1.02;

std::vector<Unit> units_of(const Slave& slave) {
  return slave.unit ? std::vector{*slave.unit} : std::vector<Unit>();
}

bool line_damages(const Report& report) {
  return std::ranges::any_of(report.incidents, [](const Incident& incident) {
    return incident.code != Code::check_code && incident.code != Code::no_response;
  });
}

/// Damage makes an answer seem to be another request's now and then.
bool may_be_by_damage(const Evidence& evidence, const Slave& slave, const Report& report) {
  constexpr std::int64_t requests_per_mix_up = 5;
  return line_damages(report) && evidence.count * requests_per_mix_up < slave.requests;
}

/// The typical response time of the other units, if there are any.
std::optional<Duration> others_response(const Slave& slave, const BusState& state) {
  std::vector<Duration> means;
  for (const auto& [unit, other] : state.slaves) {
    if (&other != &slave && other.wait.count > 0) {
      means.push_back(*other.wait.mean());
    }
  }
  std::ranges::sort(means);
  return means.empty() ? std::nullopt : std::optional(means[(means.size() - 1) / 2]);
}

void add_slow_response(const Slave& slave, const BusState& state, const Scene& scene,
                       Report& report) {
  const std::optional<Duration> others = others_response(slave, state);
  const bool stands_out =
      scene.network() == nullptr && others && scene.source().knows_send_times() &&
      slave.wait.mean() > std::max(notable_response, *others * times_slower_to_stand_out);
  const bool is_told = std::ranges::any_of(report.findings, [&slave](const Finding& finding) {
    return finding.code == Code::slow_response && finding.units == units_of(slave);
  });
  if (((slave.slow.count == 0 || may_be_by_damage(slave.slow, slave, report)) && !stands_out) ||
      is_told) {
    return;
  }
  report.findings.push_back(slave.slow.cited_in(
      {.code = Code::slow_response,
       .units = units_of(slave),
       .message = fmt::format("{} takes {} to answer, and up to {}{}.",
                              capitalised(state.name(slave.unit, scene.network())),
                              to_text(*slave.wait.mean()), to_text(slave.wait.max),
                              others ? "; the others take about " + to_text(*others) : ""),
       .frames = {slave.last_number}}));
}

/// A slave is right to refuse a request that the line has damaged.
void add_refusals(const Slave& slave, const BusState& state, const Scene& scene, Report& report) {
  for (const auto& [code, refusals] : slave.refusals) {
    const bool is_obeyed_at_times =
        std::ranges::any_of(slave.recent, [&refusals = refusals](const Exchange& one) {
          return std::ranges::equal(one.request, refusals.request);
        });
    const bool is_of_damage =
        refusals.of_damaged_requests * 2 >= refusals.evidence.count || refusals.request.empty();
    if (line_damages(report) && (is_obeyed_at_times || is_of_damage)) {
      continue;
    }
    const std::string asked = state.dissect_request(refusals.request).summary;
    report.findings.push_back(refusals.evidence.cited_in(
        {.code = Code::error_response,
         .units = units_of(slave),
         .message = fmt::format("{} refused {} with {}.{}",
                                capitalised(state.name(slave.unit, scene.network())),
                                counted(refusals.evidence.count, "request"), refusals.text,
                                asked.empty() ? "" : " The first: " + asked + ".")}));
    if (may_be_by_damage(refusals.evidence, slave, report)) {
      report.findings.back().grade = Severity::info;
    }
  }
}

void add_cycle_finding(Report& report) {
  const std::optional<Duration> cycle = report.cycle.median();
  if (cycle && report.planned_cycle > 0s && !has_problems(report.findings) &&
      *cycle > scaled(*report.planned_cycle, round_tolerance) + 2 * report.source.resolution) {
    report.findings.push_back(
        {.code = Code::cycle_over_plan,
         .message = fmt::format("The cycle takes {}, and the plan allows {}.", to_text(*cycle),
                                to_text(*report.planned_cycle)),
         .advice = "Compare the polls and response times with the file. The master may also pause "
                   "between rounds."});
  }
}

}  // namespace

void add_observations(const BusState& state, const Scene& scene, Report& report) {
  for (const auto& [unit, slave] : state.slaves) {
    add_refusals(slave, state, scene, report);
    if (!slave.may_be_silent()) {
      add_slow_response(slave, state, scene, report);
      continue;
    }
    report.findings.push_back(
        {.code = Code::assumed,
         .units = units_of(slave),
         .message = fmt::format(
             "Whether {} answers is unknown. An answer would be an exact copy of the request. The "
             "copies come so late that they may be the master's retries.",
             state.name(unit, scene.network())),
         .advice = "Give the master's timeout_ms in a network file, or read from that unit."});
  }
  add_cycle_finding(report);
}

}  // namespace mewlink::analyzer
