#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "ui/dashboard/drawing/timeline.h"
#include "ui/dashboard/views/view.h"

namespace mewlink::ui {
namespace {

using analyzer::Incident;

bool is_same(const Incident& a, const std::optional<Incident>& b) {
  return b && a.code == b->code && a.frame == b->frame && a.units == b->units;
}

Severity severity_of(const Incident& incident, const analyzer::Report& report) {
  const auto finding = std::ranges::find(report.findings, incident.code, &Finding::code);
  return finding != report.findings.end() ? finding->severity()
                                          : row_of(codes, incident.code).severity;
}

std::vector<Code> causes_in(const analyzer::Report& report) {
  std::vector<Code> causes;
  for (const Incident& incident : report.incidents) {
    if (std::ranges::count(causes, incident.code) == 0) {
      causes.push_back(incident.code);
    }
  }
  return causes;
}

std::vector<ValueHistory::Step> cycle_steps(const analyzer::Report& report,
                                            const TimeWindow& window) {
  const auto shown = [](Duration time) { return std::round(to_ms(time) * 10) / 10; };
  std::vector<ValueHistory::Step> steps;
  for (const auto& [time, values] : report.cycle_trend.points()) {
    if (time <= window.start) {
      steps.clear();
    }
    if (time <= window.end()) {
      steps.push_back({time, shown(values.min), shown(values.max), shown(*values.mean())});
    }
  }
  return steps;
}

class EventsView final : public View {
 public:
  void draw(Workspace& workspace) override {
    const analyzer::Report& report = workspace.snapshot->report;
    if (std::exchange(listed_, workspace.snapshot) != workspace.snapshot) {
      table_ = incident_table(report);
    }
    draw_toolbar(workspace);
    const float row = ImGui::GetTextLineHeight() + 2 * ImGui::GetStyle().CellPadding.y;
    const float wanted =
        row * static_cast<float>(std::max<std::size_t>(table_.rows.size(), 2) + 1) + em(1.4F);
    panel("#incidents", {0, std::min(wanted, ImGui::GetContentRegionAvail().y * 0.4F)},
          [&] { draw_table(workspace); });
    if (!report.source.has_times()) {
      paragraph("This source has no times, so it has no timeline.", palette().faint);
      return;
    }
    draw_plot_toolbar(workspace);
    window_ = shows_all_ ? whole_of(report) : window_;
    window_.confine(report.source.begin, time_zero + report.duration);
    panel("#timeline", {}, [&] { draw_timeline(workspace); });
    is_busy_ =
        std::ranges::any_of(workspace.plots, [](const auto& plot) { return plot->progress() < 1; });
  }

  bool is_busy() const override { return is_busy_; }

 private:
  void draw_toolbar(Workspace& workspace) const {
    const analyzer::Report& report = workspace.snapshot->report;
    if (button("Copy", !table_.rows.empty(), "To paste into a spreadsheet or a message")) {
      ImGui::SetClipboardText(table_csv(table_, '\t').c_str());
      workspace.notice = "The incidents are on the clipboard.";
    }
    ImGui::SameLine();
    if (button("Save as CSV…", !table_.rows.empty())) {
      workspace.wanted_action = Action::save_events;
    }
    ImGui::SameLine();
    const auto going_on = std::ranges::count(report.incidents, true, &Incident::ongoing);
    std::string summary = fmt::format(
        "{}, {} going on.",
        counted(std::ssize(report.incidents) + report.incidents_omitted, "incident"), going_on);
    if (report.incidents_omitted > 0) {
      summary += fmt::format(" {} from the middle are not listed.", report.incidents_omitted);
    }
    const auto others = std::ranges::count_if(report.findings, [&report](const Finding& finding) {
      return finding.severity() != Severity::info &&
             std::ranges::count(report.incidents, finding.code, &Incident::code) == 0;
    });
    caption(summary, palette().text);
    if (others > 0) {
      ImGui::SameLine();
      caption(fmt::format("▲ The overview has {} that this list does not show.",
                          counted(others, "more finding")),
              palette().warning);
    }
  }

  void choose(const Incident& incident, Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    workspace.incident = incident;
    workspace.selected = incident.frame;
    if (incident.start) {
      const Duration length = incident.end.value_or(time_zero + report.duration) - *incident.start;
      const Duration margin = std::max<Duration>(length, 5s);
      window_ = {*incident.start - margin, length + 2 * margin};
      shows_all_ = false;
    }
  }

  static void draw_ways(const Incident& incident, Workspace& workspace) {
    for (const auto& [label, view] : {std::pair("Frames", ViewName::frames),
                                      {"Timing", ViewName::timing},
                                      {"Cable", ViewName::wiring}}) {
      if (small_button(label)) {
        workspace.incident = incident;
        workspace.show_frame(incident.frame, view);
      }
      ImGui::SameLine();
    }
  }

  void draw_row(std::size_t index, Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    const Incident& incident = report.incidents[index];
    const Severity severity = severity_of(incident, report);
    ImGui::TableNextColumn();
    if (ImGui::Selectable("", is_same(incident, workspace.incident),
                          ImGuiSelectableFlags_SpanAllColumns | allow_overlap())) {
      choose(incident, workspace);
    }
    tooltip(row_of(codes, incident.code).meaning);
    ImGui::SameLine(0, 0);
    text(sign_of(severity), colour_of(severity));
    for (const std::string& cell : table_.rows[index]) {
      ImGui::TableNextColumn();
      text(cell, cell == "going on" ? colour_of(severity) : palette().text);
    }
    ImGui::TableNextColumn();
    draw_ways(incident, workspace);
  }

  void draw_table(Workspace& workspace) {
    if (table_.rows.empty()) {
      const bool is_understood =
          workspace.snapshot->report.verdict != analyzer::Verdict::undetermined;
      paragraph(is_understood ? "No incident was found."
                              : "No incident was found, but too little of the traffic was "
                                "understood to rule one out.",
                palette().faint);
      return;
    }
    if (!ImGui::BeginTable(
            "incidents", static_cast<int>(table_.headings.size()) + 2,
            ImGuiTableFlags_RowBg | ImGuiTableFlags_ScrollY | ImGuiTableFlags_SizingFixedFit)) {
      return;
    }
    ImGui::TableSetupScrollFreeze(0, 1);
    ImGui::TableNextRow();
    ImGui::TableNextColumn();
    for (const std::string& heading : table_.headings) {
      ImGui::TableNextColumn();
      text(heading, palette().faint, Font::bold);
    }
    ImGui::TableNextColumn();
    text("Show", palette().faint, Font::bold);
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(table_.rows.size()));
    while (clipper.Step()) {
      for (int index = clipper.DisplayStart; index < clipper.DisplayEnd; ++index) {
        ImGui::PushID(index);
        ImGui::TableNextRow();
        draw_row(index, workspace);
        ImGui::PopID();
      }
    }
    ImGui::EndTable();
  }

  static void plot(const std::string& list, Workspace& workspace) {
    try {
      for (const Tag& tag : parse_value_list(list, *workspace.tags)) {
        workspace.plot(tag);
      }
      workspace.notice.clear();
    } catch (const UserError& error) {
      workspace.notice = "✗ " + capitalised(error.what());
    }
  }

  void draw_plot_toolbar(Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    if (timeline_controls(window_, report) != Timeline::Move::none) {
      shows_all_ = window_.length >= report.length();
    }
    ImGui::SameLine(0, em(1.5F));
    const bool is_entered =
        entry_field("##values", wanted_, "LD24, DT100:f32, 400001@3 or a tag", em(19)).is_entered;
    ImGui::SameLine();
    if (button("Plot", !trim(wanted_).empty()) || is_entered) {
      plot(wanted_, workspace);
      wanted_ = workspace.notice.empty() ? "" : wanted_;
    }
    if (!workspace.tags->empty()) {
      ImGui::SameLine();
      ImGui::SetNextItemWidth(em(8));
      if (std::exchange(named_, workspace.tags) != workspace.tags) {
        tag_names_.clear();
        std::ranges::transform(*named_, std::back_inserter(tag_names_), &Tag::name);
      }
      if (std::string chosen = "Plot a tag"; drop_down("##tags", chosen, tag_names_)) {
        plot(chosen, workspace);
      }
    }
    ImGui::SameLine();
    if (button("Export values…", !workspace.plots.empty() || !workspace.tags->empty(),
               "The plotted values, or all tags")) {
      workspace.wanted_action = Action::export_values;
    }
  }

  void draw_cause(const Canvas& canvas, const Timeline& timeline, Code cause, Band band,
                  Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    timeline.draw_title(row_of(codes, cause).name, band);
    for (const Incident& incident : report.incidents) {
      const Instant end = incident.end.value_or(time_zero + report.duration);
      if (incident.code != cause || !timeline.shows(*incident.start, end)) {
        continue;
      }
      const ImVec2 from(timeline.x_of(*incident.start), band.top + 2);
      const ImVec2 to(std::max(timeline.x_of(end), from.x + em(0.3F)), band.bottom - 2);
      const std::string units = incident.units.empty() ? "" : to_text(incident.units);
      canvas.fill(from, to, colour_of(severity_of(incident, report)));
      canvas.write({from.x + em(0.3F), (band.top + band.bottom - em()) / 2},
                   to.x - from.x > em(4) ? units : "",
                   {.colour = palette().background, .room = to.x - from.x - em(0.4F)});
      if (is_same(incident, workspace.incident)) {
        canvas.frame(from, to, palette().text, 2);
      }
      if (canvas.is_over({from.x - 3, band.top}, {to.x + 3, band.bottom})) {
        show_tip(fmt::format("{} {}\nFrom {}, for {}", row_of(codes, cause).name, units,
                             report.calendar.text(*incident.start),
                             to_text(end - *incident.start)));
        if (canvas.is_clicked()) {
          choose(incident, workspace);
        }
      }
    }
  }

  /// Returns whether the user wants it taken away.
  bool draw_plot(const Canvas& canvas, const Timeline& timeline, const ValueHistory& plot,
                 Band band, Instant end) const {
    const std::vector<ValueHistory::Step> steps = plot.fold(window_, timeline.grain(1));
    timeline.draw_title(plot.title(), band);
    timeline.draw_steps(steps, plot.tag(), band, end);
    if (steps.empty() || plot.progress() < 0.99) {
      canvas.write_clear({timeline.x_of(window_.at(0.5)), (band.top + band.bottom - em()) / 2},
                         plot.progress() < 0.99 ? fmt::format("{:.0f}% read", plot.progress() * 100)
                                                : "No frame so far holds this value.",
                         {.colour = palette().faint, .align = 0.5});
    }
    const bool is_on_title =
        canvas.is_over({0, band.top}, {timeline.x_of(window_.start), band.bottom});
    if (is_on_title) {
      show_tip(plot.title() + "\nClick to remove this plot.");
    }
    return is_on_title && canvas.is_clicked();
  }

  void draw_timeline(Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    const Instant end = time_zero + report.duration;
    const std::vector<Code> causes = causes_in(report);
    const bool has_cycle = !report.cycle_trend.points().empty();
    const auto charts = static_cast<float>(workspace.plots.size() + (has_cycle ? 1 : 0));
    const float lane = em(1.5F);
    const float fixed = Timeline::axis_height(report) + lane * static_cast<float>(causes.size());
    const float room = ImGui::GetContentRegionAvail().y;
    const float height = std::clamp((room - fixed) / std::max(charts, 1.0F), em(2), em(15));
    const Canvas canvas("timeline", {0, std::max(room, fixed + height * charts)});
    Timeline timeline(canvas, window_, em(11));
    timeline.draw_axis(report);
    float top = Timeline::axis_height(report);
    for (const Code cause : causes) {
      draw_cause(canvas, timeline, cause, {top, top + lane}, workspace);
      top += lane;
    }
    const auto next_band = [&] {
      canvas.line({0, top + 2}, {canvas.size().x, top + 2}, palette().line);
      top += height;
      return Band{top - height + em(0.5F), top - em(0.2F)};
    };
    if (has_cycle) {
      const Band band = next_band();
      timeline.draw_title("Cycle, ms", band);
      timeline.draw_steps(cycle_steps(report, window_), {"Cycle, ms"}, band, end);
    }
    for (auto plot = workspace.plots.begin(); plot != workspace.plots.end();) {
      plot = draw_plot(canvas, timeline, **plot, next_band(), end) ? workspace.plots.erase(plot)
                                                                   : plot + 1;
    }
    if (timeline.follow_mouse() != Timeline::Move::none) {
      shows_all_ = window_.length >= report.length();
    }
  }

  std::shared_ptr<const Snapshot> listed_;
  Table table_;
  std::shared_ptr<const Tags> named_;
  std::vector<std::string> tag_names_;
  std::string wanted_;
  TimeWindow window_;
  bool shows_all_ = true;
  bool is_busy_ = false;
};

}  // namespace

std::unique_ptr<View> make_events_view() {
  return std::make_unique<EventsView>();
}

}  // namespace mewlink::ui
