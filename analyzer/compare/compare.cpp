#include "analyzer/compare/compare.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace mewlink::analyzer {
namespace {

/// A break may have cut off more or fewer stations, and a unit may be unnamed in one recording.
bool is_same_fault(const Finding& a, const Finding& b) {
  return a.code == b.code && (a.units.empty() || b.units.empty() ||
                              std::ranges::find_first_of(a.units, b.units) != a.units.end());
}

Findings problems_in(const Report& report) {
  Findings problems = report.findings;
  std::erase_if(problems, [](const Finding& one) { return one.severity() == Severity::info; });
  return problems;
}

bool lacks(const Report& report, std::string_view subject) {
  return std::ranges::count(report.not_checked, subject, &Unchecked::subject) > 0;
}

bool surely_lacks_a_unit(const Report& report) {
  return std::ranges::any_of(report.findings, [](const Finding& one) {
    return one.code == Code::unit_missing && one.confidence != Confidence::possible;
  });
}

/// Why `after` could not have shown a fault of `before`. Empty if it could.
std::string blindness(const Finding& fault, const Report& before, const Report& after) {
  if (after.verdict == Verdict::undetermined || after.frames == after.bad_frames ||
      after.protocol == Protocol::generic) {
    return "too little of that recording was understood";
  }
  if (before.protocol != after.protocol && before.protocol != Protocol::generic) {
    return "that recording is in another protocol";
  }
  const bool needs_voltages =
      before.signal && fault.frames.empty() && fault.code != Code::plan_mismatch;
  if (needs_voltages && !after.signal) {
    return "that recording has no voltages";
  }
  if ((fault.code == Code::area_overlap || fault.code == Code::plan_mismatch) &&
      lacks(after, "areas") && !lacks(before, "areas")) {
    return "that recording's frames do not show the link areas";
  }
  const bool names_all = std::ranges::all_of(
      after.stations, [](const StationReport& one) { return one.unit.has_value(); });
  const bool may_be_gone = fault.code == Code::unit_missing || fault.code == Code::plan_mismatch ||
                           fault.code == Code::second_master;
  for (const Unit unit : fault.units) {
    const bool is_heard = std::ranges::any_of(after.stations, [unit](const StationReport& one) {
      return one.unit == unit && one.frames > 0;
    });
    if (names_all && !is_heard && !may_be_gone) {
      return fmt::format("unit {} is not heard in that recording", unit);
    }
  }
  if (!names_all && surely_lacks_a_unit(after) && !surely_lacks_a_unit(before)) {
    return "a station is absent from that recording, and may be the faulty station";
  }
  return !names_all && after.stations.size() < before.stations.size()
             ? "that recording has fewer stations"
             : "";
}

using Number = std::optional<double>;

Number percent(std::optional<std::int64_t> part, std::optional<std::int64_t> all) {
  return part && all > 0 ? Number(100.0 * static_cast<double>(*part) / static_cast<double>(*all))
                         : std::nullopt;
}

Number in_ms(std::optional<Duration> time) {
  return time ? Number(to_ms(*time)) : std::nullopt;
}

Number level_of(const Report& report, bool is_highest) {
  const std::vector<Summary> levels = report.cycle_levels();
  if (levels.empty()) {
    return in_ms(report.cycle.summary().mean());
  }
  return in_ms((is_highest ? levels.back() : levels.front()).mean());
}

/// Lists the figures that differ by more than they do between two recordings of the same line.
class Figures {
 public:
  explicit Figures(std::vector<Difference>& changes) : changes_(changes) {}

  void add_line(const Report& before, const Report& after) {
    add("cycle_ms", in_ms(before.cycle.median()), in_ms(after.cycle.median()), 0.02, 0);
    if (before.cycle_levels().empty() && after.cycle_levels().empty()) {
      add("mean_cycle_ms", in_ms(before.cycle.summary().mean()),
          in_ms(after.cycle.summary().mean()), 0.02, 0);
    } else {
      add("lowest_cycle_level_ms", level_of(before, false), level_of(after, false), 0.02, 0);
      add("highest_cycle_level_ms", level_of(before, true), level_of(after, true), 0.02, 0);
    }
    add_count("bad_frames", before.bad_frames, after.bad_frames);
    add("bad_percent", percent(before.bad_frames, before.frames),
        percent(after.bad_frames, after.frames), 0.1, 0);
    add_count("stations", std::ssize(before.stations), std::ssize(after.stations));
    if (before.signal && after.signal) {
      add_levels(before.signal->line, after.signal->line);
      add("idle_v", before.signal->idle_v, after.signal->idle_v, 0, least_volts);
      add("common_mode_v", before.signal->common_mode_v, after.signal->common_mode_v, 0.05,
          least_volts);
    }
  }

  void add_station(const StationReport& before, const StationReport& after) {
    unit_ = after.unit;
    add("bad_percent", percent(before.bad_frames, before.frames + before.bad_frames),
        percent(after.bad_frames, after.frames + after.bad_frames), 0.1, 0);
    add("unanswered_percent", percent(before.unanswered, before.requests),
        percent(after.unanswered, after.requests), 0.1, 0);
    add_count("dropout_count", before.dropout_count, after.dropout_count);
    add("turnaround_ms", in_ms(before.turnaround.mean()), in_ms(after.turnaround.mean()), 0.2, 1);
    add("words", before.words, after.words, 0, 0);
    for (const Area area : both_areas) {
      if (const std::string noun(area_facts[area].noun); before.send && after.send) {
        add_count(noun + "_start", (*before.send)[area].start, (*after.send)[area].start);
        add_count(noun + "_size", (*before.send)[area].size, (*after.send)[area].size);
      }
    }
  }

  void add_levels(const SignalLevels& before, const SignalLevels& after) {
    const auto nanoseconds = [](std::optional<Seconds> edge) {
      return edge ? Number(edge->count() * 1e9) : std::nullopt;
    };
    add("mark_v", before.mark_v, after.mark_v, 0, least_volts);
    add("space_v", before.space_v, after.space_v, 0, least_volts);
    add("margin_v", before.margin_v, after.margin_v, 0, least_volts);
    add("edge_ns", nanoseconds(before.edge), nanoseconds(after.edge), 0.2, 0);
    add("overshoot_percent", before.overshoot_percent, after.overshoot_percent, 0, 3);
  }

 private:
  static constexpr double least_volts = 0.05;

  void add(const std::string& key, Number before, Number after, double least_share,
           double least_step) {
    const auto rounded = [](double value) { return std::round(value * 1000) / 1000; };
    if (before && after &&
        std::abs(*after - *before) > std::max(least_step, least_share * std::abs(*before))) {
      changes_.push_back({unit_, key, rounded(*before), rounded(*after)});
    }
  }

  void add_count(const std::string& key, std::int64_t before, std::int64_t after) {
    add(key, static_cast<double>(before), static_cast<double>(after), 0, 0);
  }

  std::vector<Difference>& changes_;
  std::optional<Unit> unit_;
};

void add_figures(const Report& before, const Report& after, Comparison& comparison) {
  Figures figures(comparison.changes);
  figures.add_line(before, after);
  for (const StationReport& station : after.stations) {
    const auto earlier = std::ranges::find(before.stations, station.unit, &StationReport::unit);
    if (!station.unit || earlier == before.stations.end()) {
      continue;
    }
    figures.add_station(*earlier, station);
    if (signal_of(*earlier, before) != nullptr && signal_of(station, after) != nullptr) {
      figures.add_levels(signal_of(*earlier, before)->levels, signal_of(station, after)->levels);
    }
  }
}

}  // namespace

Comparison compare(const Report& before, const Report& after) {
  Comparison comparison;
  const Findings earlier = problems_in(before);
  const Findings later = problems_in(after);
  const auto is_in = [](const Findings& findings, const Finding& fault) {
    return std::ranges::any_of(
        findings, [&fault](const Finding& other) { return is_same_fault(fault, other); });
  };
  for (const Finding& fault : later) {
    (is_in(earlier, fault) ? comparison.remaining : comparison.added).push_back(fault);
  }
  for (const Finding& fault : earlier) {
    if (is_in(later, fault)) {
      continue;
    }
    const std::string why = blindness(fault, before, after);
    (why.empty() ? comparison.fixed : comparison.unverified).push_back(fault);
    if (!why.empty()) {
      comparison.not_checked.push_back(
          {"repair", fmt::format("The later recording cannot show whether {} was fixed: {}.",
                                 fault.name(), why)});
    }
  }
  if (!comparison.fixed.empty() && after.frames * 2 < before.frames) {
    comparison.not_checked.push_back(
        {"length", fmt::format("The later recording has {} and the earlier {}, so a rare fault may "
                               "not have come again yet.",
                               counted(after.frames, "frame"), before.frames)});
  }
  comparison.not_checked.insert(comparison.not_checked.end(), after.not_checked.begin(),
                                after.not_checked.end());
  add_figures(before, after, comparison);
  return comparison;
}

Comparison compare(const Network& before, const Network& after) {
  auto [changes, unknown_keys] = differences_between(before, after);
  Comparison comparison{.changes = std::move(changes)};
  std::vector<Unit> unseen;
  for (const Station& station : before.stations) {
    if (const Station* other = after.find(station.unit);
        other != nullptr && !(station.areas_known && other->areas_known)) {
      unseen.push_back(station.unit);
    }
  }
  if (!unseen.empty()) {
    comparison.not_checked.push_back(
        {"areas", fmt::format("One of the files does not know the link areas of {}. Run mewlink "
                              "probe with --allow-write.",
                              to_text(unseen))});
  }
  if (!unknown_keys.empty()) {
    comparison.not_checked.push_back(
        {"settings",
         fmt::format("One of the files does not know {}, for some or all of its stations.",
                     listed(unknown_keys, "or"))});
  }
  return comparison;
}

}  // namespace mewlink::analyzer
