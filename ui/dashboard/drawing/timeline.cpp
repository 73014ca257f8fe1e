#include "ui/dashboard/drawing/timeline.h"

#include <algorithm>
#include <cmath>

#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include "ui/report/time_shares.h"

namespace mewlink::ui {

float Timeline::axis_height(const analyzer::Report& report) {
  return em(report.calendar.at(time_zero + report.duration) ? 2.4F : 1.3F);
}

float Timeline::x_of(Instant time) const {
  return left_ + width() * static_cast<float>(std::clamp(window_.place_of(time), 0.0, 1.01));
}

Duration Timeline::grain(float pixels) const {
  return scaled(window_.length, pixels / std::max(width(), 1.0F));
}

std::optional<double> Timeline::pointed_place() const {
  const std::optional<ImVec2> mouse = canvas_.mouse();
  return mouse && mouse->x >= left_ ? std::optional<double>((mouse->x - left_) / width())
                                    : std::nullopt;
}

void Timeline::draw_axis(const analyzer::Report& report) const {
  const double step = round_step(to_seconds(grain(em(8))));
  const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step) - 1e-9)));
  const Duration tick = std::max<Duration>(scaled(1s, step), 1us);
  for (Instant time = time_zero + (window_.start - time_zero + tick - 1ns) / tick * tick;
       time < window_.end(); time += tick) {
    const float x = x_of(time);
    canvas_.line({x, 0}, {x, canvas_.size().y}, faded(palette().line, 0.6F));
    if (x + em(7) < canvas_.size().x) {
      canvas_.write({x + em(0.25F), 0}, fmt::format("{:.{}f} s", to_seconds(time), decimals),
                    {palette().faint});
      const std::optional<WallTime> clock = report.calendar.at(time);
      canvas_.write({x + em(0.25F), em(1.1F)}, clock ? time_of_day(*clock) : "", {palette().faint});
    }
  }
  for (const auto& [start, end] : report.holes) {
    const ImVec2 from(x_of(start), axis_height(report));
    const ImVec2 to(x_of(end), canvas_.size().y);
    if (shows(start, end)) {
      canvas_.fill(from, to, faded(palette().faint, 0.2F));
      canvas_.write({(from.x + to.x) / 2, to.y - em(1.1F)},
                    to.x - from.x > em(7) ? "Not recorded" : "",
                    {.colour = palette().faint, .align = 0.5});
    }
  }
}

void Timeline::draw_title(std::string_view title, Band band, ImU32 colour) const {
  canvas_.write({0, (band.top + band.bottom - em()) / 2}, title,
                {.colour = colour, .room = left_ - em(0.4F)});
}

void Timeline::draw_steps(std::span<const ValueHistory::Step> steps, const Tag& tag, Band band,
                          Instant end) const {
  using Step = ValueHistory::Step;
  if (steps.empty()) {
    return;
  }
  const double least = std::ranges::min(steps, {}, &Step::least).least;
  const double most = std::ranges::max(steps, {}, &Step::most).most;
  const auto y_of = [&](double value) {
    const double share = most > least ? (value - least) / (most - least) : 0.5;
    return band.bottom - (band.bottom - band.top) * static_cast<float>(share);
  };
  const std::optional<double> pointed = pointed_place();
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Step& step = steps[i];
    const double before = i > 0 ? steps[i - 1].last : step.last;
    const float from = x_of(step.start);
    const float to = x_of(i + 1 < steps.size() ? steps[i + 1].start : end);
    canvas_.line({from, y_of(std::min(before, step.least))},
                 {from, y_of(std::max(before, step.most))}, palette().accent, em(0.1F));
    canvas_.line({from, y_of(step.last)}, {to, y_of(step.last)}, palette().accent, em(0.1F));
    if (pointed && canvas_.is_over({from, band.top - 2}, {to, band.bottom + 2})) {
      show_tip(fmt::format("{} = {} at {}", tag.name, number_text(tag, step.last),
                           to_text(window_.at(*pointed))));
    }
  }
  const Canvas::Label label{.colour = palette().faint, .align = 1, .room = left_ - em(0.4F)};
  const float x = left_ - em(0.3F);
  if (band.bottom - band.top >= em(3)) {
    canvas_.write({x, most > least ? band.top : y_of(most) - em(0.5F)}, number_text(tag, most),
                  label);
    canvas_.write({x, band.bottom - em()}, most > least ? number_text(tag, least) : "", label);
  }
}

Timeline::Move Timeline::follow_mouse() {
  const ImGuiIO& io = ImGui::GetIO();
  const std::optional<double> place = pointed_place();
  if (place && canvas_.is_dragged()) {
    window_.start = window_.at(-io.MouseDelta.x / width());
    return Move::pan;
  }
  if (place && io.MouseWheel != 0) {
    window_.zoom(std::pow(1.3, io.MouseWheel), *place);
    return Move::zoom;
  }
  return Move::none;
}

TimeWindow whole_of(const analyzer::Report& report) {
  return {report.source.begin, std::max(report.length(), TimeWindow::narrowest)};
}

Timeline::Move timeline_controls(TimeWindow& window, const analyzer::Report& report) {
  const double factor = zoom_buttons();
  ImGui::SameLine();
  if (button("All", true, "A") || plain_key(GLFW_KEY_A)) {
    window = whole_of(report);
    return Timeline::Move::zoom;
  }
  if (factor != 1) {
    window.zoom(factor, 0.5);
    return Timeline::Move::zoom;
  }
  if (plain_key(GLFW_KEY_LEFT) || plain_key(GLFW_KEY_RIGHT)) {
    window.start = window.at(plain_key(GLFW_KEY_LEFT) ? -0.2 : 0.2);
    return Timeline::Move::pan;
  }
  return Timeline::Move::none;
}

}  // namespace mewlink::ui
