// The tables about two recordings or two networks.

#include <fmt/format.h>

#include "ui/report/tables.h"

namespace mewlink::ui {
namespace {

/// A network file's key stays as it is. A report's is put in words.
std::string change_title(const std::string& key) {
  constexpr auto titles = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"cycle_ms", "Median cycle, ms"},
      {"mean_cycle_ms", "Mean cycle, ms"},
      {"lowest_cycle_level_ms", "Cycle, lowest level, ms"},
      {"highest_cycle_level_ms", "Cycle, highest level, ms"},
      {"bad_frames", "Damaged frames"},
      {"bad_percent", "Damaged frames, %"},
      {"unanswered_percent", "Unanswered requests, %"},
      {"dropout_count", "Dropouts"},
      {"turnaround_ms", "Turnaround, ms"},
      {"stations", "Stations"},
      {"words", "Words"},
      {"idle_v", "Idle level, V"},
      {"common_mode_v", "Common mode, V"},
      {"mark_v", "Level of a 1, V"},
      {"space_v", "Level of a 0, V"},
      {"margin_v", "Margin, V"},
      {"edge_ns", "Edge, ns"},
      {"overshoot_percent", "Overshoot, %"},
  });
  for (const auto& [known, title] : titles) {
    if (known == key) {
      return std::string(title);
    }
  }
  return key;
}

}  // namespace

Table change_table(const analyzer::Comparison& comparison) {
  Table table{{"Unit", "What", "Before", "After"}};
  for (const auto& [unit, key, before, after] : comparison.changes) {
    table.rows.push_back(
        {unit ? fmt::to_string(*unit) : "all", change_title(key), to_text(before), to_text(after)});
  }
  return table;
}

std::vector<std::pair<std::string, const Findings*>> finding_groups(
    const analyzer::Comparison& comparison) {
  std::vector<std::pair<std::string, const Findings*>> groups = {
      {"Fixed", &comparison.fixed},
      {"New", &comparison.added},
      {"Remaining", &comparison.remaining},
      {"Not seen again, but not shown to be fixed", &comparison.unverified}};
  std::erase_if(groups, [](const auto& group) { return group.second->empty(); });
  return groups;
}

std::string verdict(const analyzer::Comparison& comparison, bool of_recordings) {
  if (!of_recordings) {
    return comparison.changes.empty() ? "No setting that both files know differs"
                                      : counted(std::ssize(comparison.changes), "difference");
  }
  return fmt::format("{} fixed, {} new, {} remaining{}", comparison.fixed.size(),
                     comparison.added.size(), comparison.remaining.size(),
                     comparison.unverified.empty()
                         ? ""
                         : fmt::format(", {} not verified", comparison.unverified.size()));
}

}  // namespace mewlink::ui
