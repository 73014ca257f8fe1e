#include <algorithm>
#include <cmath>
#include <utility>

#include <GLFW/glfw3.h>

#include "ui/dashboard/drawing/charts.h"
#include "ui/dashboard/model/time_window.h"
#include "ui/dashboard/views/view.h"

namespace mewlink::ui {
namespace {

using analyzer::SignalReport;

class SignalView final : public View {
 public:
  void draw(Workspace& workspace) override {
    const analyzer::Report& report = workspace.snapshot->report;
    if (!report.signal) {
      paragraph(report.source.scope ? "The voltages are being measured."
                                    : "This source has no voltages. Open an oscilloscope's "
                                      "recording to see levels and echoes.",
                palette().faint);
      return;
    }
    const SignalReport& signal = *report.signal;
    follow_selection(signal, workspace);
    draw_toolbar(signal);
    const ImVec2 room = ImGui::GetContentRegionAvail();
    panel("#wave", {0, room.y * 0.4F}, [&] { draw_wave(signal); });
    if (signal.senders.empty()) {
      return;
    }
    const analyzer::SenderSignal& sender =
        signal.senders[std::min(chosen_, signal.senders.size() - 1)];
    panel("Levels", {room.x * 0.27F, 0}, [&] { draw_levels(signal); });
    ImGui::SameLine();
    panel("Mean edge", {room.x * 0.4F, 0}, [&] {
      ImGui::SameLine();
      text("of " + analyzer::sender_label(signal, sender) +
               (sender.model ? "; dashed: the model's" : ""),
           palette().faint);
      picture_chart(edge_picture(signal, sender));
    });
    ImGui::SameLine();
    panel("Eye", {}, [&] { picture_chart(eye_picture(signal, &sender)); });
  }

 private:
  void follow_selection(const SignalReport& signal, Workspace& workspace) {
    if (!window_) {
      const auto [start, length] = first_bytes(signal);
      window_ = {start, length};
    }
    if (LoadedFrame loaded; std::exchange(workspace.reveal_selected, false) &&
                            workspace.session->frames().load(workspace.selected, loaded, false)) {
      window_->start = loaded.frame.start - window_->length / 10;
    }
  }

  void draw_toolbar(const SignalReport& signal) {
    zoom(zoom_buttons(), 0.5);
    ImGui::SameLine();
    if (button("Next sender", signal.senders.size() > 1, "N, or click on its bar") ||
        plain_key(GLFW_KEY_N)) {
      choose(signal, (chosen_ + 1) % std::max<std::size_t>(signal.senders.size(), 1));
    }
    ImGui::SameLine();
    text(capitalised(levels_text(signal)), palette().faint);
  }

  void zoom(double factor, double place) { window_->zoom(factor, place, 2us); }

  void choose(const SignalReport& signal, std::size_t sender) {
    chosen_ = sender;
    if (sender < signal.senders.size() && !signal.senders[sender].edges.empty()) {
      window_->start = signal.senders[sender].edges.front() - window_->length / 8;
    }
  }

  void draw_wave(const SignalReport& signal) {
    const analyzer::Waveform& waveform = *signal.waveform;
    window_->length = std::min<Duration>(
        window_->length, std::max<Duration>(waveform.end() - waveform.start(), 2us));
    window_->confine(waveform.start(), waveform.end());
    const ChartTouch touch =
        picture_chart(wave_picture(signal, window_->start, window_->length,
                                   static_cast<int>(ImGui::GetContentRegionAvail().x)));
    const double keys =
        (plain_key(GLFW_KEY_RIGHT) ? 0.2 : 0) - (plain_key(GLFW_KEY_LEFT) ? 0.2 : 0);
    window_->start = window_->at(keys - touch.dragged);
    if (const float wheel = ImGui::GetIO().MouseWheel; touch.place && wheel != 0) {
      zoom(std::pow(1.4, wheel), *touch.place);
    }
  }

  void draw_levels(const SignalReport& signal) {
    ImGui::SameLine();
    text(signal.kind == SignalKind::differential ? "limits: 1.5 V and 0.2 V" : "", palette().faint);
    const std::optional<double> place = picture_chart(level_picture(signal)).place;
    if (place >= 0 && place < 1) {
      const auto sender =
          static_cast<std::size_t>(*place * static_cast<double>(signal.senders.size()));
      const Table table = signal_table(signal);
      std::string tip = capitalised(table.rows[sender][0]);
      for (std::size_t column = 1; column < table.headings.size(); ++column) {
        tip += "\n" + table.headings[column] + ": " + table.rows[sender][column];
      }
      show_tip(tip);
      if (ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
        choose(signal, sender);
      }
    }
  }

  std::optional<TimeWindow> window_;
  std::size_t chosen_ = 0;
};

}  // namespace

std::unique_ptr<View> make_signal_view() {
  return std::make_unique<SignalView>();
}

}  // namespace mewlink::ui
