#include <cmath>

#include <fmt/format.h>

#include "ui/dashboard/charts.h"
#include "ui/dashboard/views/view.h"

namespace mewlink::ui {
namespace {

constexpr int tiles_across = 8;

void draw_verdict(const Snapshot& snapshot) {
  const analyzer::Report& report = snapshot.report;
  std::vector<std::string> reasons;
  for (const Finding& finding : report.findings) {
    const std::string reason =
        fmt::format("{}{}", finding.name(),
                    finding.units.empty() ? "" : " at " + mewlink::to_text(finding.units));
    if (finding.severity() != Severity::info && reasons.size() < 3) {
      reasons.push_back(reason);
    }
  }
  if (!reasons.empty()) {
    const Severity worst =
        count_of(report.findings, Severity::error) > 0 ? Severity::error : Severity::warning;
    text(fmt::format("{} {}", sign_of(worst), verdict(report.findings)), colour_of(worst),
         Font::large);
  } else if (report.stations.empty()) {
    text(snapshot.running ? "○ Listening" : "○ " + verdict(report), palette().faint, Font::large);
    reasons = {counted(report.bytes, "byte") + " heard"};
  } else if (report.verdict == analyzer::Verdict::undetermined) {
    text("○ " + verdict(report), palette().faint, Font::large);
  } else {
    text("✓ " + verdict(report.findings), palette().good, Font::large);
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

void draw_history(const Canvas& canvas, const Tile& tile, ImVec2 from, ImVec2 to,
                  const TimeWindow& window) {
  canvas.fill(from, to, faded(palette().line, 0.5F));
  const auto x_of = [&](Instant time) {
    return from.x + (to.x - from.x) * static_cast<float>(std::min(window.place_of(time), 1.0));
  };
  for (const bool present : {true, false}) {
    for (const Stretch& stretch : tile.history) {
      const float left = x_of(stretch.start);
      // A dropout stands taller than the strip, and is never too short to see.
      if (stretch.present == present) {
        canvas.fill({left, present ? from.y : from.y - em(0.2F)},
                    {std::max(x_of(stretch.end), left + 2), present ? to.y : to.y + em(0.2F)},
                    present ? palette().good : palette().error);
      }
    }
  }
}

void draw_tile(const Tile& tile, ImVec2 size, const TimeWindow& whole) {
  const Canvas canvas("tile", size);
  const ImU32 colour = colour_of(tile.health);
  const float inset = em(0.55F);
  const float room = size.x - 2 * inset;
  const bool was_heard = tile.health != Health::unused && tile.health != Health::never_seen;
  if (was_heard) {
    canvas.fill({}, size, palette().panel, em(0.3F));
    canvas.fill({}, size, faded(colour, tile.health == Health::lost ? 0.16F : 0), em(0.3F));
    canvas.frame({1, 1}, {size.x - 1, size.y - 1},
                 tile.health == Health::healthy ? palette().line : colour,
                 tile.health == Health::lost ? em(0.14F) : 1, em(0.3F));
  } else {
    const ImU32 edge = tile.health == Health::unused ? palette().line : colour;
    const std::array<ImVec2, 4> corners = {
        {{0, 0}, {size.x - 1, 0}, {size.x - 1, size.y - 1}, {0, size.y - 1}}};
    for (std::size_t i = 0; i < corners.size(); ++i) {
      canvas.dashes(corners[i], corners[(i + 1) % corners.size()], edge);
    }
  }
  float y = em(0.4F);
  const auto add_line = [&](const std::string& words, ImU32 ink, Font which) {
    canvas.write({inset, y}, words, {.colour = ink, .which = which, .room = room});
    y += em(1.15F);
  };
  add_line(tile.title, tile.health == Health::unused ? colour : palette().text, Font::bold);
  add_line(tile.name, palette().text, Font::body);
  add_line(fmt::format("{} {}", sign_of(tile.health), tile.state), colour,
           was_heard ? Font::bold : Font::body);
  for (const auto& [name, on] : tile.flags) {
    add_line(fmt::format("{} {}", on ? (*on ? "●" : "○") : "?", name),
             on == true ? palette().text : palette().faint, Font::body);
  }
  if (was_heard) {
    draw_history(canvas, tile, {inset, size.y - em(0.8F)}, {size.x - inset, size.y - em(0.5F)},
                 whole);
  }
  if (canvas.mouse() && was_heard) {
    show_tip(
        fmt::format("{} {}\n● on, ○ off, ? not on the wire. The relays are as the other PLCs "
                    "show them, so they stay on for a while after a loss. The strip is the "
                    "whole recording, and tall marks are dropouts.",
                    tile.title, tile.name));
  }
}

void draw_tiles(const Snapshot& snapshot) {
  const std::vector<Tile> tiles = tiles_of(snapshot);
  if (tiles.empty()) {
    return;
  }
  const ImVec2 gap = ImGui::GetStyle().ItemSpacing;
  const float height = em(7.2F);
  const float rows = std::min(std::ceil(static_cast<float>(tiles.size()) / tiles_across), 2.4F);
  ImGui::BeginChild("tiles", {0, rows * (height + gap.y) - gap.y});
  const float width = std::floor((ImGui::GetContentRegionAvail().x + gap.x) / tiles_across - gap.x);
  for (int index = 0; const Tile& tile : tiles) {
    if (index % tiles_across != 0) {
      ImGui::SameLine();
    }
    ImGui::PushID(index++);
    draw_tile(tile, {width, height},
              {snapshot.report.source.begin, std::max(snapshot.report.length(), 1ns)});
    ImGui::PopID();
  }
  ImGui::EndChild();
}

class Overview final : public View {
 public:
  void draw(Workspace& workspace) override {
    const analyzer::Report& report = workspace.snapshot->report;
    draw_verdict(*workspace.snapshot);
    draw_tiles(*workspace.snapshot);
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
