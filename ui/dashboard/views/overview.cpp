

#include <fmt/format.h>

#include "ui/dashboard/drawing/charts.h"
#include "ui/dashboard/drawing/timeline.h"
#include "ui/dashboard/views/tile_grid.h"
#include "ui/dashboard/views/view.h"

namespace mewlink::ui {
namespace {

void draw_verdict(const Snapshot& snapshot) {
  const analyzer::Report& report = snapshot.report;
  std::vector<std::string> reasons;
  for (const Finding& finding : report.findings) {
    const std::string reason =
        fmt::format("{}{}{}", finding.name(),
                    finding.units.empty() ? "" : " at " + mewlink::to_text(finding.units),
                    finding.ongoing == false ? " (over)" : "");
    if (finding.severity() != Severity::info && reasons.size() < 3) {
      reasons.push_back(reason);
    }
  }
  if (!reasons.empty()) {
    const Severity worst =
        count_of(report.findings, Severity::error) > 0 ? Severity::error : Severity::warning;
    const bool is_over = are_all_over(report.findings);
    text(fmt::format("{} {}{}", sign_of(worst), verdict(report.findings),
                     is_over ? ", now over" : ""),
         is_over ? palette().warning : colour_of(worst), Font::large);
  } else if (report.stations.empty()) {
    text(snapshot.running ? "○ Listening" : "○ " + verdict(report), palette().faint, Font::large);
    reasons = {snapshot.doing.empty() ? counted(report.bytes, "byte") + " heard" : snapshot.doing};
  } else if (report.verdict == analyzer::Verdict::undetermined) {
    text("○ " + verdict(report), palette().faint, Font::large);
  } else {
    text("✓ " + verdict(report), palette().good, Font::large);
    reasons = {counted(std::ssize(report.stations), "station"),
               fmt::format("{} of {} damaged", report.bad_frames, counted(report.frames, "frame"))};
  }
  ImGui::SameLine(0, em());
  ImGui::SetCursorPosY(ImGui::GetCursorPosY() + em(0.3F));
  paragraph(join(reasons, "; "));
}

void draw_unchecked(const analyzer::Report& report) {
  for (const auto& [subject, why] : report.not_checked) {
    text("○ Not checked: " + subject, palette().faint);
    tooltip(why);
  }
}

class Overview final : public View {
 public:
  void draw(Workspace& workspace) override {
    const analyzer::Report& report = workspace.snapshot->report;
    draw_verdict(*workspace.snapshot);
    draw_tile_grid(tiles_of(report, workspace.network()), whole_of(report));
    const float counters_width = em(21);
    const float half = (ImGui::GetContentRegionAvail().x - counters_width) * 0.5F;
    panel("Findings", {half, 0}, [&] {
      finding_list(report.findings, &workspace);
      draw_unchecked(report);
    });
    ImGui::SameLine();
    ImGui::BeginGroup();
    panel("Cycle time", {-counters_width, ImGui::GetContentRegionAvail().y * 0.5F},
          [&] { cycle_chart(report); });
    panel("#source", {-counters_width, 0}, [&] {
      Table table = summary_table(report);
      std::erase_if(table.rows,
                    [](const Table::Row& row) { return row[0] == "Cycle" || row[0] == "Heard"; });
      table_widget("source", table);
    });
    ImGui::EndGroup();
    ImGui::SameLine();
    panel("Error counters", {}, [&] {
      table_widget("counters", counter_table(report.counters, report.protocol == Protocol::w0));
    });
  }
};

}  // namespace

std::unique_ptr<View> make_overview() {
  return std::make_unique<Overview>();
}

}  // namespace mewlink::ui
