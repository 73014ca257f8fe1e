#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "analyzer/diagnosis/break_findings.h"
#include "analyzer/diagnosis/link_report.h"

namespace mewlink::analyzer {
namespace {

Finding station_lost(const std::string& name, const StationReport& station,
                     std::span<const Dropout* const> dropouts, Duration assurance_timeout,
                     const SourceInfo& source) {
  Finding finding = spanning(dropouts, {.code = Code::station_lost});
  if (station.unit) {
    finding.units = {*station.unit};
  }
  Summary ended;
  std::int64_t hidden = 0;
  for (const Dropout* dropout : dropouts) {
    if (dropout->end) {
      ended.add(*dropout->end - dropout->start);
      hidden += *dropout->end - dropout->start < assurance_timeout ? 1 : 0;
    }
  }
  const std::int64_t count =
      std::ssize(dropouts) + station.dropout_count - std::ssize(station.dropouts);
  std::string& message = finding.message;
  if (!source.has_times()) {
    message =
        fmt::format("{} dropped out {}, first after frame {}{}.", name, counted(count, "time"),
                    finding.frames.front(), finding.end ? "" : ", and is still out");
  } else if (count > 1) {
    message = fmt::format("{} dropped out {} times from {} on, for up to {}{}.", name, count,
                          to_text(*finding.start), to_text(ended.max),
                          finding.end ? "" : ", and is still out");
  } else if (finding.end) {
    message = fmt::format("{} dropped out at {} and was back at {}.", name, to_text(*finding.start),
                          to_text(*finding.end));
  } else {
    message =
        fmt::format("{} dropped out at {} and has not come back.", name, to_text(*finding.start));
  }
  if (hidden > 0 && source.has_times()) {
    message += fmt::format(" The PLCs' assurance relays wait {}, so they hid {}.",
                           to_text(assurance_timeout),
                           count == 1 ? "this" : fmt::format("{} of these", hidden));
  }
  message = capitalised(message);
  return finding;
}

/// Whether a finding so far explains why the station is off the link.
bool has_cause(const StationReport& station, std::span<const Finding> findings) {
  return std::ranges::any_of(findings, [&station](const Finding& finding) {
    return finding.code != Code::link_error && station.unit &&
           std::ranges::count(finding.units, *station.unit) != 0;
  });
}

}  // namespace

void add_dropout_findings(const LinkFacts& facts, Report& report) {
  const Findings causes = report.findings;
  BreakContext context{.network = facts.network};
  for (const SeenStation* station : facts.stations()) {
    context.names.push_back(facts.name(*station));
  }
  const std::set<const Dropout*> explained = add_break_findings(context, report);
  const Duration timeout =
      facts.network != nullptr ? facts.network->assurance_timeout : assurance_timeout_range.longest;
  for (std::size_t i = 0; i < report.stations.size(); ++i) {
    const StationReport& station = report.stations[i];
    std::vector<const Dropout*> own;
    for (const Dropout& dropout : station.dropouts) {
      if (!explained.contains(&dropout)) {
        own.push_back(&dropout);
      }
    }
    if (!own.empty()) {
      report.findings.push_back(
          station_lost(context.names[i], station, own, timeout, report.source));
      if (has_cause(station, causes) || (!causes.empty() && own.front()->after_damage)) {
        report.findings.back().advice =
            "This likely follows from the fault above. Mend that first.";
      }
    }
  }
}

}  // namespace mewlink::analyzer
