#include <algorithm>
#include <cmath>
#include <utility>

#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include "ui/dashboard/charts.h"
#include "ui/dashboard/views/view.h"
#include "ui/report/time_shares.h"

namespace mewlink::ui {
namespace {

struct Lane {
  SenderKey key;
  std::string title;
  ImU32 colour;
  std::span<const analyzer::Dropout> dropouts;
};

std::vector<Lane> lanes_of(const analyzer::Report& report) {
  std::vector<Lane> lanes;
  for (std::size_t i = 0; i < report.stations.size(); ++i) {
    const analyzer::StationReport& station = report.stations[i];
    lanes.push_back({station.sender, station_title(report, i),
                     colour_of(station.unit.value_or(Unit{static_cast<int>(i) + 1})),
                     station.dropouts});
  }
  const char* others = report.protocol == Protocol::w0 ? "Table, commands" : "Requests";
  lanes.push_back(
      {master_lane, report.protocol == Protocol::generic ? "Messages" : others, palette().faint});
  lanes.push_back({damage_lane, "✗ Damage", palette().error});
  return lanes;
}

float title_width() {
  return em(9.5F);
}

class TimingView final : public View {
 public:
  void draw(Workspace& workspace) override {
    const analyzer::Report& report = workspace.snapshot->report;
    if (!report.source.has_times()) {
      paragraph("This source has no times, so all timing is unknown.", palette().faint);
      return;
    }
    place_window(workspace);
    draw_toolbar(workspace);
    const float charts = std::max(em(12), ImGui::GetContentRegionAvail().y * 0.34F);
    panel("#lanes", {0, -charts}, [&] { draw_timeline(workspace); });
    const float third = (ImGui::GetContentRegionAvail().x - em(1.1F)) / 3;
    panel("Cycle time", {third, 0}, [&] { cycle_chart(report); });
    ImGui::SameLine();
    panel("Cycles by length", {third * 0.85F, 0}, [&] { cycle_histogram(report); });
    ImGui::SameLine();
    panel("Where the cycle goes", {}, [&] { share_chart(measured_shares(report)); });
  }

 private:
  void place_window(Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    if (!follows_) {
      follows_ = workspace.session->is_live();
    }
    if (const std::optional<Duration> cycle = report.cycle.median(); cycle && !is_zoomed_) {
      window_.length = std::max(*cycle * 4, TimeWindow::narrowest);
    }
    LoadedFrame loaded;
    if (std::exchange(workspace.reveal_selected, false) &&
        workspace.session->frames().load(workspace.selected, loaded, false)) {
      window_.start = loaded.frame.start - window_.length / 3;
      cursors_ = {loaded.frame.end, std::nullopt};
      follows_ = false;
    }
    if (*follows_) {
      window_.start = time_zero + report.duration - window_.length;
    }
    window_.confine(report.source.begin, time_zero + report.duration);
  }

  void zoom(double factor, double place) {
    window_.zoom(factor, place);
    is_zoomed_ = true;
  }

  void pan(double share) {
    window_.start = window_.at(share);
    follows_ = false;
  }

  void draw_toolbar(const Workspace& workspace) {
    if (button("Zoom in", true, "Up, or the wheel") || plain_key(GLFW_KEY_UP)) {
      zoom(2, 0.5);
    }
    ImGui::SameLine();
    if (button("Zoom out", true, "Down, or the wheel") || plain_key(GLFW_KEY_DOWN)) {
      zoom(0.5, 0.5);
    }
    ImGui::SameLine();
    if (button("All", true, "A") || plain_key(GLFW_KEY_A)) {
      const analyzer::Report& report = workspace.snapshot->report;
      window_ = {report.source.begin, std::max(report.length(), TimeWindow::narrowest)};
      is_zoomed_ = true;
    }
    if (plain_key(GLFW_KEY_LEFT) || plain_key(GLFW_KEY_RIGHT)) {
      pan(plain_key(GLFW_KEY_LEFT) ? -0.2 : 0.2);
    }
    if (workspace.snapshot->running) {
      ImGui::SameLine();
      *follows_ = *follows_ != plain_key(GLFW_KEY_SPACE);
      ImGui::Checkbox("Follow", &*follows_);
    }
    ImGui::SameLine();
    const auto& [a, b] = cursors_;
    if (a && b) {
      text(fmt::format("A {:.6f} s   B {:.6f} s   B - A = {:.3f} ms", to_seconds(*a),
                       to_seconds(*b), to_ms(*b - *a)),
           palette().text, Font::bold);
    } else {
      text(
          "Drag to pan. Click for cursor A, right-click for B; they snap to frames. Double-click "
          "opens a frame.",
          palette().faint);
    }
  }

  float x_of(const Canvas& canvas, Instant time) const {
    const double place = std::clamp(window_.place_of(time), 0.0, 1.01);
    return title_width() + (canvas.size().x - title_width()) * static_cast<float>(place);
  }

  void draw_axis(const Canvas& canvas, const Calendar& calendar) const {
    const double step = round_step(to_seconds(window_.length) * em(8) / canvas.size().x);
    const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step) - 1e-9)));
    const Duration tick = std::max<Duration>(scaled(1s, step), 1us);
    for (Instant time = time_zero + (window_.start - time_zero + tick - 1ns) / tick * tick;
         time < window_.end(); time += tick) {
      const float x = x_of(canvas, time);
      canvas.line({x, 0}, {x, canvas.size().y}, faded(palette().line, 0.6F));
      if (x + em(7) < canvas.size().x) {
        canvas.write({x + em(0.25F), 0}, fmt::format("{:.{}f} s", to_seconds(time), decimals),
                     {palette().faint});
        const std::optional<WallTime> clock = calendar.at(time);
        canvas.write({x + em(0.25F), em(1.1F)}, clock ? time_of_day(*clock) : "",
                     {palette().faint});
      }
    }
  }

  /// Returns the box under the mouse.
  std::optional<Box> draw_lane(const Canvas& canvas, const Lane& lane, float top, float bottom,
                               const Workspace& workspace) const {
    canvas.write({0, (top + bottom - em()) / 2}, lane.title, {.room = title_width() - em(0.4F)});
    for (const analyzer::Dropout& dropout : lane.dropouts) {
      const Instant end = dropout.end.value_or(window_.end());
      if (dropout.start < window_.end() && end > window_.start) {
        canvas.hatch({x_of(canvas, dropout.start), top}, {x_of(canvas, end), bottom},
                     faded(palette().error, 0.5F));
      }
    }
    std::optional<Box> pointed;
    const Duration grain = scaled(window_.length, 4 / canvas.size().x);
    for (const Box& box : workspace.session->frames().fold(lane.key, window_, grain)) {
      const ImVec2 from(x_of(canvas, box.start), top);
      const ImVec2 to(std::max(x_of(canvas, box.end), from.x + 2), bottom);
      canvas.fill(
          from, to,
          box.count > 1 && lane.key != damage_lane ? faded(lane.colour, 0.6F) : lane.colour);
      if (box.first == workspace.selected && box.count == 1) {
        canvas.frame(from, to, palette().text, 2);
      }
      if (canvas.is_over({from.x - 4, top}, {to.x + 4, bottom})) {
        pointed = box;
      }
    }
    return pointed;
  }

  void handle_mouse(const Canvas& canvas, const std::optional<Box>& pointed, Workspace& workspace) {
    const float width = canvas.size().x - title_width();
    const double place = (canvas.mouse()->x - title_width()) / width;
    if (place < 0) {
      return;
    }
    Instant time = window_.at(place);
    for (const Instant edge : {pointed ? pointed->start : time, pointed ? pointed->end : time}) {
      time = std::abs(x_of(canvas, edge) - canvas.mouse()->x) < em(0.4F) ? edge : time;
    }
    const ImGuiIO& io = ImGui::GetIO();
    if (io.MouseWheel != 0) {
      zoom(std::pow(1.3, io.MouseWheel), place);
    }
    if (canvas.is_dragged()) {
      pan(-io.MouseDelta.x / width);
    } else if (canvas.is_clicked() || ImGui::IsMouseClicked(ImGuiMouseButton_Right)) {
      cursors_[canvas.is_clicked() ? 0 : 1] = time;
      follows_ = false;
    }
    LoadedFrame loaded;
    if (pointed && workspace.session->frames().load(pointed->first, loaded)) {
      show_tip(pointed->count > 1 ? counted(pointed->count, "frame") + ". Zoom in to see them."
                                  : fmt::format("Frame {}, {}\n{}", pointed->first,
                                                to_text(pointed->end - pointed->start),
                                                describe(*loaded.syntax, loaded.frame).summary));
      if (ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) {
        workspace.show_frame(pointed->first, ViewName::frames);
      }
    }
  }

  void draw_timeline(Workspace& workspace) {
    const std::vector<Lane> lanes = lanes_of(workspace.snapshot->report);
    const auto count = static_cast<float>(lanes.size());
    const Calendar& calendar = workspace.snapshot->report.calendar;
    const float axis = em(calendar.at(window_.end()) ? 2.5F : 1.4F);
    const float room = ImGui::GetContentRegionAvail().y;
    const float height = std::clamp(std::floor((room - axis) / count), em(1.1F), em(4));
    const float shown_from = ImGui::GetScrollY() - height;
    const Canvas canvas("timeline", {0, axis + height * count});
    draw_axis(canvas, calendar);
    std::optional<Box> pointed;
    for (float top = axis; const Lane& lane : lanes) {
      if (top > shown_from && top < shown_from + room + 2 * height) {
        const std::optional<Box> box =
            draw_lane(canvas, lane, top + height * 0.15F, top + height * 0.85F, workspace);
        pointed = box ? box : pointed;
      }
      top += height;
    }
    for (std::size_t i = 0; i < cursors_.size(); ++i) {
      if (cursors_[i] > window_.start && cursors_[i] < window_.end()) {
        const float x = x_of(canvas, *cursors_[i]);
        canvas.line({x, 0}, {x, canvas.size().y}, palette().text);
        canvas.fill({x - em(0.55F), 0}, {x + em(0.55F), em(1.1F)}, palette().text);
        canvas.write({x, 0}, i == 0 ? "A" : "B", {palette().background, Font::bold, 0.5});
      }
    }
    if (canvas.mouse()) {
      handle_mouse(canvas, pointed, workspace);
    }
  }

  TimeWindow window_;
  std::array<std::optional<Instant>, 2> cursors_;
  std::optional<bool> follows_;
  bool is_zoomed_ = false;
};

}  // namespace

std::unique_ptr<View> make_timing_view() {
  return std::make_unique<TimingView>();
}

}  // namespace mewlink::ui
