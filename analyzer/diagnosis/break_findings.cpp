#include "analyzer/diagnosis/break_findings.h"

#include <algorithm>

#include <fmt/format.h>

namespace mewlink::analyzer {
namespace {

using Units = std::set<Unit>;

constexpr Duration longest_rejoining = 5s;

/// One dropout of the report's station number `station`.
struct Loss {
  std::size_t station;
  const Dropout* dropout;
};

/// Stations that vanished together, once or several times.
struct GroupLoss {
  std::set<std::size_t> stations;
  std::vector<const Dropout*> dropouts;
  std::int64_t times = 0;
};

std::vector<GroupLoss> group_losses(const Report& report) {
  std::vector<Loss> losses;
  for (std::size_t station = 0; station < report.stations.size(); ++station) {
    for (const Dropout& dropout : report.stations[station].dropouts) {
      if (!dropout.after_damage) {
        losses.push_back({station, &dropout});
      }
    }
  }
  std::ranges::stable_sort(losses, {}, [](const Loss& loss) { return loss.dropout->round; });
  std::vector<GroupLoss> groups;
  for (std::size_t first = 0, end = 0; first < losses.size(); first = end) {
    GroupLoss group;
    // A break in mid-cycle is first felt in this round by some, and in the next by the others.
    for (; end < losses.size() && losses[end].dropout->round <= losses[first].dropout->round + 1;
         ++end) {
      group.stations.insert(losses[end].station);
      group.dropouts.push_back(losses[end].dropout);
    }
    if (group.stations.size() > 1) {
      auto same = std::ranges::find(groups, group.stations, &GroupLoss::stations);
      same = same != groups.end() ? same : groups.insert(same, {group.stations});
      std::ranges::copy(group.dropouts, std::back_inserter(same->dropouts));
      ++same->times;
    }
  }
  return groups;
}

std::string placed(const Station& station) {
  return fmt::format("unit {} at {:g} m", label(station), *station.position_m);
}

/// The stretch of cable beyond which, seen from the tap, lie just the `lost` units.
std::optional<std::pair<const Station*, const Station*>> broken_span(const Units& lost,
                                                                     const Units& present,
                                                                     const Network& network) {
  std::vector<const Station*> along = network.along_cable();
  std::erase_if(along, [&](const Station* one) {
    return !lost.contains(one->unit) && !present.contains(one->unit) && !one->is_master;
  });
  const auto is_lost = [&lost](const Station* one) { return lost.contains(one->unit); };
  if (std::ranges::count_if(along, is_lost) != std::ssize(lost) || along.size() < 2) {
    return std::nullopt;
  }
  if (is_lost(along.front())) {
    std::ranges::reverse(along);
  }
  const auto first_lost = std::ranges::find_if(along, is_lost);
  if (first_lost == along.begin() || !std::all_of(first_lost, along.end(), is_lost)) {
    return std::nullopt;
  }
  const Station& near = **(first_lost - 1);
  const Station& far = **first_lost;
  const double away = *far.position_m - *near.position_m;
  if (network.tap_position_m && (*network.tap_position_m - *far.position_m) * away >= 0) {
    return std::nullopt;  // The tap is on the lost side, and would not hear the others.
  }
  return away > 0 ? std::pair(&near, &far) : std::pair(&far, &near);
}

/// The units that were on the link at `time`, or have been since.
Units units_present(const Report& report, Instant time) {
  Units present;
  for (const StationReport& station : report.stations) {
    const bool was_out = std::ranges::any_of(station.dropouts, [time](const Dropout& dropout) {
      return dropout.start < time && dropout.end.value_or(never) > time;
    });
    if (station.unit && !was_out) {
      present.insert(*station.unit);
    }
  }
  return present;
}

/// Returns the finding, and whether it says all that there is to say of those dropouts.
std::optional<std::pair<Finding, bool>> explain(const GroupLoss& group, const BreakContext& context,
                                                const Report& report) {
  Units lost;
  std::vector<std::string> names;
  for (const std::size_t station : group.stations) {
    if (const std::optional<Unit> unit = report.stations[station].unit) {
      lost.insert(*unit);
    }
    names.push_back(context.names[station]);
  }
  const bool all_named = lost.size() == names.size();
  Finding finding =
      spanning(group.dropouts, {.code = Code::segment_break, .units = {lost.begin(), lost.end()}});
  const std::string vanished = capitalised(fmt::format(
      "{} vanished together {}{}.",
      all_named ? name_units(finding.units, context.network) : listed(names),
      moment(report.source, *finding.start, finding.frames.front()),
      group.times > 1 ? fmt::format(", and {} more", counted(group.times - 1, "time")) : ""));
  if (std::ranges::all_of(group.dropouts, &Dropout::whole_link)) {
    finding.code = Code::station_lost;
    finding.message = vanished + " The whole line was silent.";
    finding.advice =
        "Check the tap's own connection, the cable next to it, and the stations' common supply.";
    return std::pair(finding, true);
  }
  if (!all_named || context.network == nullptr || !context.network->has_positions()) {
    finding.message = vanished + " A broken cable is likely, or a supply that they share.";
    finding.advice =
        "Give each station's position_m in a network file, and mewlink names the span.";
    return std::pair(finding, false);
  }
  const Instant last_left =
      std::ranges::max(std::span(group.dropouts).first(group.stations.size()), {}, &Dropout::start)
          ->start;
  const auto span = broken_span(lost, units_present(report, last_left + 1ns), *context.network);
  if (!span) {
    return std::nullopt;
  }
  const std::string where =
      fmt::format("between {} and {}", placed(*span->first), placed(*span->second));
  finding.message = fmt::format("{} The cable is likely broken {}.", vanished, where);
  finding.advice = fmt::format("Check the cable and its terminals {}.", where);
  finding.span_m = {*span->first->position_m, *span->second->position_m};
  return std::pair(finding, true);
}

/// Damage makes a link drop stations for a while, and then several may go at once.
bool follows_damage(const GroupLoss& group, std::span<const Finding> causes) {
  return std::ranges::any_of(causes, [&group](const Finding& cause) {
    return (cause.code == Code::station_errors || cause.code == Code::noise) &&
           std::ranges::all_of(group.dropouts, [&cause](const Dropout* dropout) {
             return dropout->end > cause.start &&
                    *dropout->end - dropout->start < longest_rejoining &&
                    dropout->start < cause.end;
           });
  });
}

}  // namespace

Finding spanning(std::span<const Dropout* const> dropouts, Finding finding) {
  Evidence evidence;
  bool lasts = false;
  for (const Dropout* dropout : dropouts) {
    evidence.add(dropout->last_frame, dropout->start, dropout->end.value_or(dropout->start));
    if (dropout->return_frame) {
      evidence.add(*dropout->return_frame, dropout->start, *dropout->end);
    }
    lasts = lasts || !dropout->end;
  }
  std::ranges::sort(evidence.frames);
  finding = evidence.backing(std::move(finding));
  finding.end = lasts ? std::nullopt : finding.end;
  return finding;
}

std::string moment(const SourceInfo& source, Instant time, FrameNumber frame) {
  return source.has_times() ? "at " + to_text(time) : fmt::format("at frame {}", frame);
}

std::set<const Dropout*> add_break_findings(const BreakContext& context, Report& report) {
  const Findings causes = report.findings;
  std::set<const Dropout*> explained;
  for (const GroupLoss& group : group_losses(report)) {
    const auto explanation = explain(group, context, report);
    if (explanation && !follows_damage(group, causes)) {
      report.findings.push_back(explanation->first);
      if (explanation->second) {
        explained.insert(group.dropouts.begin(), group.dropouts.end());
      }
    }
  }
  return explained;
}

}  // namespace mewlink::analyzer
