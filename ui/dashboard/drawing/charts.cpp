#include "ui/dashboard/drawing/charts.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "ui/dashboard/drawing/widgets.h"
#include "ui/report/time_shares.h"

namespace mewlink::ui {
namespace {

struct Axis {
  double from;
  double to;
  std::string_view unit;
  double least_step = 0;
};

/// A canvas with two labelled axes.
class Plot {
 public:
  Plot(Axis across, Axis up) : across_(widened(across)), up_(widened(up)) {
    for (const double value : ticks(up_, (bottom() - top()) / em(2))) {
      canvas_.line(at(across_.from, value), at(across_.to, value), faded(palette().line, 0.6F));
      canvas_.write({left() - em(0.4F), at(0, value).y - em(0.5F)}, label(value, up_),
                    {.colour = palette().faint, .align = 1});
    }
    for (const double value : across_.unit.empty()
                                  ? std::vector<double>()
                                  : ticks(across_, (right() - left()) / em(4.2F))) {
      canvas_.write({at(value, 0).x, bottom() + em(0.2F)}, label(value, across_),
                    {.colour = palette().faint, .align = 0.5});
    }
  }

  const Canvas& canvas() const { return canvas_; }

  /// From 0 at the left axis to 1.
  double place_of(float x) const { return (x - left()) / (right() - left()); }

  ImVec2 at(double x, double y) const {
    return {left() + (right() - left()) * share(x, across_),
            bottom() - (bottom() - top()) * share(y, up_)};
  }

 private:
  static float left() { return em(4); }
  static float top() { return em(0.6F); }
  float right() const { return canvas_.size().x - em(1.8F); }
  float bottom() const { return canvas_.size().y - em(1.3F); }

  static Axis widened(Axis axis) {
    axis.to = std::max(axis.to, axis.from + std::max(1e-3, axis.least_step));
    return axis;
  }

  static float share(double value, const Axis& axis) {
    return static_cast<float>((value - axis.from) / (axis.to - axis.from));
  }

  static std::string label(double value, const Axis& axis) {
    return std::string(trim(fmt::format("{:.8g} {}", value + 0.0, axis.unit)));
  }

  static std::vector<double> ticks(const Axis& axis, float most) {
    const double step =
        std::max(round_step((axis.to - axis.from) / std::max(most, 1.5F)), axis.least_step);
    std::vector<double> values;
    for (auto tick = static_cast<std::int64_t>(std::ceil(axis.from / step));
         static_cast<double>(tick) * step <= axis.to; ++tick) {
      values.push_back(static_cast<double>(tick) * step);
    }
    return values;
  }

  Canvas canvas_{"plot", {}};
  Axis across_;
  Axis up_;
};

bool has_cycles(const analyzer::Report& report) {
  if (report.cycle.summary().count == 0) {
    paragraph("No whole cycle has been measured.", palette().faint);
  }
  return report.cycle.summary().count > 0;
}

}  // namespace

ChartTouch picture_chart(const Picture& picture) {
  using Pen = Picture::Pen;
  const Plot plot({picture.across.from, picture.across.to, picture.across.unit},
                  {picture.up.from, picture.up.to, picture.up.unit});
  const Canvas& canvas = plot.canvas();
  for (const auto& [pen, points, unit] : picture.strokes) {
    const ImU32 own = unit ? colour_of(*unit) : palette().accent;
    for (std::size_t i = 1; i < points.size(); ++i) {
      const ImVec2 from = plot.at(points[i - 1].first, points[i - 1].second);
      const ImVec2 to = plot.at(points[i].first, points[i].second);
      if (pen == Pen::bar) {
        canvas.fill({from.x, std::min(from.y, to.y)}, {to.x, std::max(from.y, to.y)},
                    faded(own, 0.75F));
      } else if (pen == Pen::limit) {
        canvas.dashes(from, to, palette().warning);
      } else if (pen == Pen::model) {
        canvas.line(from, to, faded(palette().text, i % 4 < 2 ? 1 : 0.25F));
      } else {
        canvas.line(from, to, faded(own, pen == Pen::faint ? 0.3F : 1));
      }
    }
  }
  for (const auto& [x, y, words] : picture.labels) {
    canvas.write(plot.at(x, y), words, {.align = 0.5});
  }
  const std::optional<ImVec2> mouse = canvas.mouse();
  const double moved = plot.place_of(ImGui::GetIO().MouseDelta.x) - plot.place_of(0);
  return {mouse ? std::optional(plot.place_of(mouse->x)) : std::nullopt,
          canvas.is_dragged() ? moved : 0};
}

void cycle_chart(const analyzer::Report& report) {
  if (!has_cycles(report)) {
    return;
  }
  const analyzer::Summary& all = report.cycle.summary();
  ImGui::SameLine();
  paragraph(fmt::format(
      "{}; max {} ms{}", usual_cycle_text(report), ms_cell(all.max),
      report.planned_cycle ? fmt::format("; dashed: the plan, {} ms", ms_cell(report.planned_cycle))
                           : ""));
  const double begin = to_seconds(report.source.begin);
  const double end = to_seconds(report.duration);
  const double planned = to_ms(report.planned_cycle.value_or(0s));
  const Plot plot({begin, end, "s"}, {0, std::max(to_ms(all.max), planned) * 1.15, "ms"});
  const Canvas& canvas = plot.canvas();
  std::optional<ImVec2> before;
  for (const auto& [time, values] : report.cycle_trend.points()) {
    const double x = to_seconds(time);
    const ImVec2 mean = plot.at(x, to_ms(*values.mean()));
    canvas.line(plot.at(x, to_ms(values.min)), plot.at(x, to_ms(values.max)),
                faded(palette().accent, 0.4F));
    canvas.line(before.value_or(mean), mean, palette().accent, em(0.1F));
    before = mean;
  }
  if (report.planned_cycle) {
    canvas.dashes(plot.at(begin, planned), plot.at(end, planned), palette().text);
  }
}

void cycle_histogram(const analyzer::Report& report) {
  if (!has_cycles(report)) {
    return;
  }
  constexpr int bars = 32;
  const auto [from, step, counts] = histogram_of(report.cycle, bars);
  const Plot plot({to_ms(from), to_ms(from + step * bars), "ms"},
                  {0, static_cast<double>(std::ranges::max(counts)), "", 1});
  for (Duration start = from; const std::int64_t count : counts) {
    ImVec2 corner = plot.at(to_ms(start), static_cast<double>(count));
    const ImVec2 foot = plot.at(to_ms(start + step), 0);
    corner.y = std::min(corner.y, foot.y - (count > 0 ? em(0.15F) : 0));  // A rare one still shows.
    plot.canvas().fill(corner, {foot.x - 1, foot.y}, palette().accent);
    if (plot.canvas().is_over({corner.x, 0}, foot)) {
      show_tip(fmt::format("{} from {} to {} ms", counted(count, "cycle"), ms_cell(start),
                           ms_cell(start + step)));
    }
    start += step;
  }
}

void share_chart(std::span<const TimeShare> shares) {
  if (shares.empty()) {
    paragraph("No whole cycle has been measured.", palette().faint);
    return;
  }
  ImGui::SameLine();
  text("pale: scan or wait", palette().faint);
  const float row = em(1.2F);
  const Canvas canvas("shares", {0, row * static_cast<float>(shares.size())});
  const double longest =
      to_ms(std::max(std::ranges::max(shares, {}, &TimeShare::total).total(), 1ns));
  const auto x_of = [&](Duration time) {
    return em(7) + (canvas.size().x - em(12.5F)) * static_cast<float>(to_ms(time) / longest);
  };
  for (float y = 0; const TimeShare& share : shares) {
    const ImU32 colour = share.unit ? colour_of(*share.unit) : palette().faint;
    canvas.write({0, y}, share.label, {.room = em(7)});
    canvas.fill({x_of(0s), y + 1}, {x_of(share.sending), y + em()}, colour);
    canvas.fill({x_of(share.sending), y + 1}, {x_of(share.total()), y + em()},
                faded(colour, 0.35F));
    canvas.write({canvas.size().x, y}, ms_cell(share.total()) + " ms", {.align = 1});
    y += row;
  }
}

}  // namespace mewlink::ui
