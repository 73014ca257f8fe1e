// From what the exchange tracker has seen to stations and findings.

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "analyzer/diagnosis/break_findings.h"
#include "analyzer/diagnosis/line_findings.h"
#include "analyzer/tracking/polled/bus_state.h"
#include "core/network/cycle_time.h"
#include "core/protocols/framer.h"

namespace mewlink::analyzer {
namespace {

std::string name_of(std::optional<Unit> unit, const BusFacts& facts) {
  if (unit) {
    return name_units({&*unit, 1}, facts.network);
  }
  return facts.dialect.protocol() == Protocol::mewtocol ? "unit EE" : "the PLC";
}

std::vector<Unit> units_of(std::optional<Unit> unit) {
  return unit ? std::vector{*unit} : std::vector<Unit>();
}

/// The last frame of a request that was kept as bare bytes.
Dissection dissect_request(ByteView frames, const Dialect& dialect) {
  Dissection last;
  Framer framer(dialect, {}, [&](const Frame& frame) { last = describe(dialect, frame); });
  framer.feed({.bytes = frames});
  framer.settle();
  return last;
}

std::vector<Value> latest_values(std::optional<Unit> unit, const Slave& slave,
                                 const Dialect& dialect) {
  std::map<std::pair<std::string, std::size_t>, std::map<std::string, std::uint32_t>> sorted;
  std::set<std::string_view> requests;
  for (std::size_t age = 1; age <= slave.recent.size(); ++age) {
    const auto& [bytes, request_size, earlier_size] =
        slave.recent[(slave.exchanges - age) % slave.recent.size()];
    const ByteView request = ByteView(bytes).first(request_size);
    if (!requests.insert(as_text(request)).second) {
      continue;
    }
    const Frame answer{.kind = FrameKind::response,
                       .unit = unit,
                       .bytes = ByteView(bytes).subspan(request_size + earlier_size),
                       .request = request,
                       .earlier = ByteView(bytes).subspan(request_size, earlier_size)};
    for (const Dissection& side : {dialect.dissect(answer), dissect_request(request, dialect)}) {
      for (const auto& [address, value] : side.values) {
        const std::string area = address.substr(0, address.find_first_of("0123456789"));
        sorted[{area, address.size()}].emplace(address, value);
      }
    }
  }
  std::vector<Value> values;
  for (const auto& [order, alike] : sorted) {
    for (const auto& [address, value] : alike) {
      values.push_back({address, value});
    }
  }
  return values;
}

bool may_be_silent(const Slave& slave) {
  return slave.maybe_retries > 0 && slave.maybe_retries == slave.sent.frames;
}

StationReport report_on(std::optional<Unit> unit, const Slave& slave, const BusFacts& facts,
                        const SourceInfo& source) {
  const Station* planned = facts.network != nullptr && unit ? facts.network->find(*unit) : nullptr;
  StationReport station{.unit = unit,
                        .sender = sender_key(unit.value_or(Unit{})),
                        .name = planned != nullptr ? planned->name : "",
                        .frames = slave.sent.frames,
                        .bad_frames = slave.sent.damaged.count,
                        .first_heard = slave.first_heard,
                        .turnaround = slave.response,
                        .values = latest_values(unit, slave, facts.dialect),
                        .requests = slave.requests,
                        .unanswered = slave.unanswered.count,
                        .refused = 0,
                        .dropouts = slave.dropouts,
                        .dropout_count = slave.dropout_count};
  if ((slave.sent.frames > 0 || slave.unanswered.count > 0) && !may_be_silent(slave)) {
    station.assured = slave.sent.frames > 0 && slave.silent_run < misses_to_lose;
  }
  for (const auto& [code, refusals] : slave.refusals) {
    *station.refused += refusals.evidence.count;
  }
  if (source.line && slave.sent.frames > 0) {
    station.send_time = source.line->send_time(slave.exchanged_bytes / slave.sent.frames);
  }
  return station;
}

/// Empty unless nearly all of the sender's check codes are wrong, and all in one way.
std::optional<Finding> check_code_finding(const Sent& sent, const std::string& name,
                                          std::optional<Unit> unit, Protocol protocol) {
  constexpr unsigned percent_sign = '%';
  const std::int64_t wrong = sent.wrong_checks.count;
  const std::int64_t alike = std::max({sent.same_bits, sent.same_difference, sent.swapped});
  if (alike < 2 || alike * 10 < wrong * 9 || alike * 10 < sent.frames * 8) {
    return std::nullopt;
  }
  const auto [found, expected] = sent.first_wrong;
  std::string how =
      fmt::format("is always off by {:02X} hex",
                  sent.same_bits == alike ? found ^ expected : (found - expected) % 256);
  if (sent.swapped == alike) {
    how = "always has its two bytes the wrong way round";
  } else if (protocol == Protocol::mewtocol && (found ^ expected) == percent_sign) {
    how += ", so it likely leaves out the %";
  }
  return sent.wrong_checks.backing(
      {.code = Code::check_code,
       .units = units_of(unit),
       .message = fmt::format("The check code of {} {} ({}; the first has {:02X} for {:02X}).",
                              name, how, counted(wrong, "frame"), found, expected)});
}

std::optional<Finding> duplicate_finding(const BusFacts& facts) {
  constexpr std::int64_t fewest_collisions = 3;
  for (const auto& [unit, slave] : facts.state.slaves) {
    const Sent& sent = slave.sent;
    if (sent.like_collisions >= fewest_collisions &&
        sent.like_collisions * 10 >= sent.damaged.count * 6 &&
        sent.damaged.count * 10 >= facts.line.damage.count * 9 &&
        facts.line.idle_noise.count < sent.damaged.count / 2) {
      return sent.damaged.backing(
          {.code = Code::unit_duplicate,
           .units = units_of(unit),
           .message = fmt::format(
               "{} of {} were garbled as by a collision. Two stations likely have its number.",
               counted(sent.like_collisions, "answer"), name_of(unit, facts)),
           .advice =
               "Take that station off the line. If its number still answers, another has it too."});
    }
  }
  return std::nullopt;
}

void add_damage_findings(const BusFacts& facts, Report& report) {
  std::vector<Exposure> exposures;
  LineEvidence unexplained = facts.line;
  const auto add_sender = [&](const Sent& sent, const std::string& name, std::optional<Unit> unit) {
    if (const auto finding = check_code_finding(sent, name, unit, facts.dialect.protocol())) {
      report.findings.push_back(*finding);
      unexplained.damage.count =
          std::max<std::int64_t>(unexplained.damage.count - sent.damaged.count, 0);
    } else {
      exposures.push_back({unit, name, sent.frames, sent.bytes, sent.damaged});
    }
  };
  add_sender(facts.state.master, "the master", std::nullopt);
  for (const auto& [unit, slave] : facts.state.slaves) {
    add_sender(slave.sent, name_of(unit, facts), unit);
  }
  std::optional<Finding> cause = duplicate_finding(facts);
  if (!cause && facts.line.garbling) {
    cause = garbling_finding(facts.line, report.source, {}, facts.network);
  }
  cause = cause ? cause : damage_finding(exposures, unexplained, report.source);
  if (cause) {
    report.findings.push_back(*cause);
  }
}

Finding no_response(std::optional<Unit> unit, const Slave& slave, const BusFacts& facts) {
  Finding finding{.code = Code::no_response, .units = units_of(unit)};
  const std::string name = capitalised(name_of(unit, facts));
  if (slave.sent.frames == 0) {
    finding.message =
        fmt::format("{} answered none of {}.", name, counted(slave.unanswered.count, "request"));
  } else {
    finding.message =
        fmt::format("{} left {} of {} unanswered{}.", name, slave.unanswered.count,
                    counted(slave.requests, "request"),
                    slave.silent_run >= misses_to_lose ? ", and is still silent" : "");
  }
  if (facts.state.answers == 0) {
    finding.message +=
        " No answer was heard at all, so the tap may hear only the master's direction.";
  }
  return slave.unanswered.backing(std::move(finding));
}

/// The typical response time of the other units, if there are any.
std::optional<Duration> others_response(const Slave& slave, const BusState& state) {
  std::vector<Duration> means;
  for (const auto& [unit, other] : state.slaves) {
    if (&other != &slave && other.response.count > 0) {
      means.push_back(*other.response.mean());
    }
  }
  std::ranges::sort(means);
  return means.empty() ? std::nullopt : std::optional(means[(means.size() - 1) / 2]);
}

std::optional<Finding> slow_response(std::optional<Unit> unit, const Slave& slave,
                                     const BusFacts& facts) {
  constexpr Duration notable = 160ms;  // More than the longest FX message wait.
  const std::optional<Duration> others = others_response(slave, facts.state);
  const bool stands_out =
      facts.network == nullptr && others && slave.response.mean() > std::max(notable, *others * 10);
  if (slave.slow.count + slave.late.count == 0 && !stands_out) {
    return std::nullopt;
  }
  Finding finding{.code = Code::slow_response,
                  .units = units_of(unit),
                  .message = capitalised(name_of(unit, facts))};
  if (slave.late.count > 0) {
    finding.message += fmt::format(" answered {} after the master had given up.",
                                   counted(slave.late.count, "time"));
    return slave.late.backing(std::move(finding));
  }
  finding.message += fmt::format(" takes {} to answer, and up to {}{}.",
                                 to_text(*slave.response.mean()), to_text(slave.response.max),
                                 others ? "; the others take about " + to_text(*others) : "");
  finding.frames = {slave.last_number};
  return slave.slow.backing(std::move(finding));
}

void add_slave_findings(const BusFacts& facts, const std::set<const Dropout*>& explained,
                        Report& report) {
  for (std::size_t index = 0; const auto& [unit, slave] : facts.state.slaves) {
    const std::vector<Dropout>& dropouts = report.stations[index++].dropouts;
    const bool is_cut_off =
        !dropouts.empty() && std::ranges::all_of(dropouts, [&explained](const Dropout& one) {
          return explained.contains(&one);
        });
    if (slave.unanswered.count > slave.late.count && !is_cut_off) {
      report.findings.push_back(no_response(unit, slave, facts));
    }
    for (const auto& [code, refusals] : slave.refusals) {
      const std::string asked = dissect_request(refusals.request, facts.dialect).summary;
      report.findings.push_back(refusals.evidence.backing(
          {.code = Code::error_response,
           .units = units_of(unit),
           .message = fmt::format("{} refused {} with {}.{}", capitalised(name_of(unit, facts)),
                                  counted(refusals.evidence.count, "request"), refusals.text,
                                  asked.empty() ? "" : " The first: " + asked + ".")}));
    }
    if (may_be_silent(slave)) {
      report.findings.push_back(
          {.code = Code::assumed,
           .units = units_of(unit),
           .message = fmt::format(
               "Whether {} answers is unknown. Its answers would repeat their requests, and the "
               "copies come so late that they may be the master's retries.",
               name_of(unit, facts)),
           .advice = "Give the master's timeout_ms in a network file, or read from that unit."});
    } else if (const std::optional<Finding> slow = slow_response(unit, slave, facts)) {
      report.findings.push_back(*slow);
    }
  }
}

void add_cycle_finding(Report& report) {
  const std::optional<Duration> cycle = report.cycle.median();
  if (cycle && report.planned_cycle > 0s && report.findings.empty() &&
      *cycle > scaled(*report.planned_cycle, 1.02) + 2 * report.source.resolution) {
    report.findings.push_back(
        {.code = Code::cycle_over_plan,
         .message = fmt::format("The cycle takes {}, and the plan allows {}.", to_text(*cycle),
                                to_text(*report.planned_cycle)),
         .advice = "Compare the polls and response times with the file. The master may also pause "
                   "between rounds."});
  }
}

}  // namespace

void add_bus_report(const BusFacts& facts, Report& report) {
  report.basis = "the protocol's own framing";
  report.cycle = facts.state.cycle;
  report.cycle_trend = facts.state.cycle_trend;
  BreakContext context{.network = facts.network};
  for (const auto& [unit, slave] : facts.state.slaves) {
    report.stations.push_back(report_on(unit, slave, facts, report.source));
    context.names.push_back(name_of(unit, facts));
  }
  add_damage_findings(facts, report);
  add_slave_findings(facts, add_break_findings(context, report), report);
  add_cycle_finding(report);
}

}  // namespace mewlink::analyzer
