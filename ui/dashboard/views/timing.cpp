#include <algorithm>
#include <cmath>
#include <utility>

#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include "ui/dashboard/drawing/charts.h"
#include "ui/dashboard/drawing/timeline.h"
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

ImU32 title_colour(const Lane& lane) {
  if (lane.dropouts.empty()) {
    return palette().text;
  }
  return lane.dropouts.back().end ? palette().warning : palette().error;
}

/// Where lanes are lower than a line of text, only some have their title: first those with trouble.
std::vector<bool> titled_lanes(std::span<const Lane> lanes, float height) {
  const auto reach = static_cast<std::size_t>(std::ceil(em(0.95F) / height));
  std::vector<bool> titled(lanes.size());
  lanes =
      lanes.first(lanes.size() - std::min(reach / 2, lanes.size()));  // Room for the title below.
  for (const bool troubled : {true, false}) {
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      const auto near =
          titled.begin() + static_cast<std::ptrdiff_t>(i + 1 - std::min(reach, i + 1));
      const auto far =
          titled.begin() + static_cast<std::ptrdiff_t>(std::min(i + reach, titled.size()));
      if (lanes[i].dropouts.empty() != troubled && std::count(near, far, true) == 0) {
        titled[i] = true;
      }
    }
  }
  return titled;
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
    panel("Parts of the mean cycle", {}, [&] { share_chart(measured_shares(report)); });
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

  void note(Timeline::Move move) {
    is_zoomed_ = is_zoomed_ || move == Timeline::Move::zoom;
    follows_ = *follows_ && move != Timeline::Move::pan;
  }

  void draw_toolbar(const Workspace& workspace) {
    note(timeline_controls(window_, workspace.snapshot->report));
    if (workspace.snapshot->running) {
      ImGui::SameLine();
      *follows_ = *follows_ != plain_key(GLFW_KEY_SPACE);
      checkbox("Follow", *follows_);
    }
    ImGui::SameLine();
    const auto& [a, b] = cursors_;
    if (a && b) {
      text(fmt::format("A {:.6f} s   B {:.6f} s   B - A = {:.3f} ms", to_seconds(*a),
                       to_seconds(*b), to_ms(*b - *a)),
           palette().text, Font::bold);
    } else {
      text("Drag to pan. Click for cursor A, right-click for B. Double-click opens a frame.",
           palette().faint);
    }
  }

  /// Returns the box under the mouse.
  std::optional<Box> draw_lane(const Canvas& canvas, const Timeline& timeline, const Lane& lane,
                               Band band, const Workspace& workspace) const {
    const float margin = std::floor((band.bottom - band.top) * 0.15F);
    const float top = band.top + margin;
    const float bottom = band.bottom - std::max(margin, 1.0F);
    for (const analyzer::Dropout& dropout : lane.dropouts) {
      if (const Instant end = dropout.end.value_or(window_.end());
          timeline.shows(dropout.start, end)) {
        canvas.hatch({timeline.x_of(dropout.start), top}, {timeline.x_of(end), bottom},
                     faded(palette().error, 0.5F));
      }
    }
    std::optional<Box> pointed;
    for (const Box& box : workspace.session->frames().fold(lane.key, window_, timeline.grain(4))) {
      const ImVec2 from(timeline.x_of(box.start), top);
      const ImVec2 to(std::max(timeline.x_of(box.end), from.x + 2), bottom);
      canvas.fill(
          from, to,
          box.count > 1 && lane.key != damage_lane ? faded(lane.colour, 0.6F) : lane.colour);
      if (box.first == workspace.selected && box.count == 1) {
        canvas.frame(from, to, palette().text, 2);
      }
      if (canvas.is_over({from.x - 4, band.top}, {to.x + 4, band.bottom})) {
        pointed = box;
      }
    }
    if (!pointed && canvas.is_over({0, band.top}, {timeline.x_of(window_.start), band.bottom})) {
      show_tip(lane.title);
    }
    return pointed;
  }

  void handle_mouse(const Canvas& canvas, Timeline& timeline, const std::optional<Box>& pointed,
                    Workspace& workspace) {
    Instant time = window_.at(*timeline.pointed_place());
    for (const Instant edge : {pointed ? pointed->start : time, pointed ? pointed->end : time}) {
      time = std::abs(timeline.x_of(edge) - canvas.mouse()->x) < em(0.4F) ? edge : time;
    }
    note(timeline.follow_mouse());
    if (canvas.is_clicked() || ImGui::IsMouseClicked(ImGuiMouseButton_Right)) {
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

  /// Their flags have a strip of their own, under the axis.
  void draw_cursors(const Canvas& canvas, const Timeline& timeline, float top) const {
    for (std::size_t i = 0; i < cursors_.size(); ++i) {
      if (cursors_[i] > window_.start && cursors_[i] < window_.end()) {
        const float x = timeline.x_of(*cursors_[i]);
        canvas.line({x, top}, {x, canvas.size().y}, palette().text);
        canvas.fill({x - em(0.55F), top}, {x + em(0.55F), top + em()}, palette().text);
        canvas.write({x, top}, i == 0 ? "A" : "B", {palette().background, Font::bold, 0.5});
      }
    }
  }

  void draw_timeline(Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    const std::vector<Lane> lanes = lanes_of(report);
    const Canvas canvas("timeline", {});
    Timeline timeline(canvas, window_, em(10.5F));
    timeline.draw_axis(report);
    float top = Timeline::axis_height(report) + em(1.1F);
    // All lanes are in sight, however low that makes the stations'.
    const float room = canvas.size().y - top;
    const float other_height = std::clamp(room / static_cast<float>(lanes.size()), em(1.1F), em(4));
    const auto stations = std::span(lanes).first(report.stations.size());
    const float height =
        std::clamp((room - 2 * other_height) / std::max(static_cast<float>(stations.size()), 1.0F),
                   1.0F, em(4));
    const std::vector<bool> titled = titled_lanes(stations, height);
    std::optional<Box> pointed;
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      const Band band{top, top + (i < stations.size() ? height : other_height)};
      if (i >= stations.size() || titled[i]) {
        timeline.draw_title(lanes[i].title, band, title_colour(lanes[i]));
      }
      const std::optional<Box> box = draw_lane(canvas, timeline, lanes[i], band, workspace);
      pointed = box ? box : pointed;
      top = band.bottom;
    }
    draw_cursors(canvas, timeline, Timeline::axis_height(report));
    if (timeline.pointed_place()) {
      handle_mouse(canvas, timeline, pointed, workspace);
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
