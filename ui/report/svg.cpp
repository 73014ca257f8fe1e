#include "ui/report/svg.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/text/utf8.h"
#include "ui/report/cable.h"
#include "ui/report/tables.h"
#include "ui/report/tiles.h"
#include "ui/report/word_map.h"

namespace mewlink::ui {
namespace {

constexpr double page_width = 900;
constexpr std::string_view ink = "#1b2129";
constexpr std::string_view grey = "#c4cad3";
constexpr std::string_view blue = "#1c64b8";
constexpr std::string_view red = "#c22b22";
constexpr std::string_view stripes = "url(#stripes)";

std::string fill_of(std::optional<Unit> unit) {
  return unit ? fmt::format("#{:06x}", rgb_of(*unit)) : "#98a2b0";
}

/// At a guess, since the reader's browser chooses the font.
double width_of(std::string_view text) {
  constexpr double letter = 6.8;
  return letter * static_cast<double>(display_width(text));
}

class Svg {
 public:
  void box(double x, double y, double width, double height, std::string_view fill,
           double opacity = 1, std::string_view edge = "none") {
    body_ += fmt::format(
        R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}" fill-opacity="{}" stroke="{}"/>)",
        x, y, width, height, fill, opacity, edge);
  }

  void line(double x1, double y1, double x2, double y2, std::string_view colour, double width = 1,
            bool dashed = false) {
    body_ +=
        fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}" stroke-width="{}"{}/>)",
                    x1, y1, x2, y2, colour, width, dashed ? R"( stroke-dasharray="5 4")" : "");
  }

  void path(std::span<const std::pair<double, double>> points, std::string_view colour,
            double opacity, bool dashed) {
    body_ += R"(<polyline fill="none" points=")";
    for (const auto& [x, y] : points) {
      body_ += fmt::format("{:.1f},{:.1f} ", x, y);
    }
    body_ += fmt::format(R"(" stroke="{}" stroke-opacity="{}"{}/>)", colour, opacity,
                         dashed ? R"( stroke-dasharray="5 4")" : "");
  }

  void text(double x, double y, std::string_view words, std::string_view anchor = "start",
            std::string_view colour = ink) {
    body_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="{}">{}</text>)", x,
                         y, anchor, colour, escaped(words));
  }

  std::string finish(std::string_view label, double height) const {
    return fmt::format(R"(<svg viewBox="0 0 {} {:.0f}" role="img" aria-label="{}">{}</svg>)"
                       "\n",
                       page_width, height, label, body_);
  }

 private:
  std::string body_;
};

/// A chart's frame: the places of its values, and its labelled grid.
class Axes {
 public:
  static constexpr double height = 200;

  /// An axis across without a unit has no numbers.
  Axes(Svg& svg, double from, double to, std::string_view across, double top, std::string_view up,
       double bottom = 0)
      : from_(from),
        length_(std::max(to - from, 1e-3)),
        bottom_(bottom),
        rise_(std::max(top - bottom, 1e-3)) {
    const double y_step = std::max(round_step(rise_ / 4), up.empty() ? 1.0 : 0.0);
    for (auto tick = static_cast<int>(std::ceil(bottom / y_step)); tick * y_step <= bottom + rise_;
         ++tick) {
      svg.line(x(from), y(tick * y_step), x(from + length_), y(tick * y_step), grey);
      svg.text(x(from) - 6, y(tick * y_step) + 4, fmt::format("{:.8g} {}", tick * y_step, up),
               "end");
    }
    const double x_step = round_step(length_ / 8);
    for (auto tick = static_cast<std::int64_t>(std::ceil(from / x_step));
         static_cast<double>(tick) * x_step <= from + length_ && !across.empty(); ++tick) {
      const double value = static_cast<double>(tick) * x_step;
      svg.text(x(value), height - 6, fmt::format("{:.8g} {}", value, across), "middle");
    }
  }

  double x(double value) const { return 70 + (page_width - 110) * (value - from_) / length_; }
  double y(double value) const { return height - 24 - (height - 40) * (value - bottom_) / rise_; }

 private:
  double from_;
  double length_;
  double bottom_;
  double rise_;
};

void draw_word(Svg& svg, const WordCell& cell, bool is_plan, double x, double y, double width) {
  const std::vector<Unit>& senders = cell.senders();
  const bool is_shown_as_fact = is_plan || !cell.seen.empty() || senders.empty();
  svg.box(x, y, width, 22, senders.empty() ? "none" : fill_of(senders.front()),
          is_shown_as_fact ? 0.4 : 0.08, grey);
  if (senders.size() > 1 || cell.planned.size() > 1) {
    svg.box(x, y, width, 22, stripes, 0.6, red);
    svg.box(x + 7, y + 4, width - 14, 14, "#fff");
  }
  if (!senders.empty() || cell.differs) {
    svg.text(x + width / 2, y + 15,
             fmt::format(fmt::runtime(is_shown_as_fact ? "{}{}" : "({}){}"),
                         fmt::join(senders, "+"), cell.differs ? " ≠" : ""),
             "middle");
  }
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string result;
  for (const char character : printable(text)) {
    const std::size_t special = std::string_view("&<>\"'").find(character);
    result += special != std::string_view::npos
                  ? std::array{"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"}[special]
                  : std::string(1, character);
  }
  return result;
}

std::string area_svg(const analyzer::Report& report, const Network* network) {
  constexpr int across = 16;
  constexpr double left = 60;
  constexpr double width = (page_width - left - 1) / across;
  Svg svg;
  double y = 1;
  bool has_senders = false;
  for (const Area area : both_areas) {
    for (int word = 0; const WordCell& cell : word_cells(report, network, area)) {
      if (word % across == 0) {
        svg.text(0, y + 15, cell.address);
      }
      draw_word(svg, cell, report.stations.empty(), left + width * (word % across), y, width);
      has_senders = has_senders || !cell.senders().empty();
      y += ++word % across == 0 ? 22 : 0;
    }
    y += 10;
  }
  svg.text(left, y + 6, map_basis(report));
  svg.text(left, y + 22, "Each word shows its sender's unit. Empty: free. Striped: overlap.");
  return has_senders ? svg.finish("Link area map", y + 30) : "";
}

std::string cable_svg(const Network& network, const analyzer::Report& report) {
  if (!network.has_positions()) {
    return {};
  }
  constexpr std::size_t most_across = 9;
  constexpr double row_height = 112;
  const Cable cable(network, most_across);
  const auto y_of = [](const Cable::Piece& piece) {
    return 40 + row_height * static_cast<double>(piece.row);
  };
  Svg svg;
  for (const Cable::Piece& piece : cable.whole()) {
    svg.line(piece.from * page_width, y_of(piece), piece.to * page_width, y_of(piece), ink, 3);
  }
  for (const auto& [pieces, label, is_over] : cable.suspects(report.findings)) {
    for (const Cable::Piece& piece : pieces) {
      svg.box(piece.from * page_width, y_of(piece) - 8, (piece.to - piece.from) * page_width, 16,
              is_over ? grey : stripes, is_over ? 0.5 : 1, is_over ? ink : red);
    }
    svg.text(std::clamp((pieces[0].from + pieces[0].to) / 2, 0.11, 0.89) * page_width,
             y_of(pieces[0]) - 13, label, "middle", is_over ? ink : red);
  }
  if (network.tap_position_m) {
    const Cable::Piece tap = cable.spot(cable.place_at(*network.tap_position_m));
    svg.line(tap.from * page_width, y_of(tap) - 25, tap.from * page_width, y_of(tap), blue, 1,
             true);
    svg.text(tap.from * page_width, y_of(tap) - 28, "Tap", "middle", blue);
  }
  const std::vector<Tile> tiles = tiles_of(report, &network);
  const double width = std::min(page_width / static_cast<double>(cable.across()) - 4, 130.0);
  for (double place = 0; const Station* station : cable.stations()) {
    const auto seen = std::ranges::find(tiles, station->unit, &Tile::unit);
    const bool is_lost = seen != tiles.end() && seen->health == Health::lost;
    const Cable::Piece spot = cable.spot(place++);
    const double x = spot.from * page_width;
    const double y = y_of(spot);
    svg.line(x, y, x, y + 16, ink);
    svg.box(x - width / 2, y + 16, width, 52, is_lost ? red : grey, 0.2, is_lost ? red : ink);
    svg.text(x, y + 31, fmt::format(fmt::runtime(is_lost ? "{} LOST" : "Unit {}"), station->unit),
             "middle", is_lost ? red : ink);
    svg.text(x, y + 47,
             fitted_name(station->name, tiles,
                         [width](const std::string& name) { return width_of(name) < width; }),
             "middle");
    svg.text(x, y + 63, fmt::format("{:g} m", *station->position_m), "middle");
    if (station->terminator.value_or(false)) {
      svg.box(x - 8, y - 9, 16, 18, ink);
      svg.text(x, y + 4, "T", "middle", "#fff");
    }
  }
  const double height = row_height * static_cast<double>(cable.rows());
  svg.text(0, height + 14,
           std::string("Not to scale. T is a terminator.") +
               (cable.rows() > 1 ? " Each row continues the row above." : ""));
  return svg.finish("Cable", height + 20);
}

std::string picture_svg(const Picture& picture, std::string_view title) {
  if (picture.strokes.empty()) {
    return {};
  }
  Svg svg;
  const Axes axes(svg, picture.across.from, picture.across.to, picture.across.unit, picture.up.to,
                  picture.up.unit, picture.up.from);
  for (auto [pen, points, unit] : picture.strokes) {
    for (auto& [x, y] : points) {
      x = axes.x(x);
      y = axes.y(y);
    }
    const std::string own = unit ? fill_of(unit) : std::string(blue);
    if (pen == Picture::Pen::bar) {
      const auto [top, bottom] = std::minmax(points[0].second, points[1].second);
      svg.box(points[0].first, top, points[1].first - points[0].first, bottom - top, own, 0.7);
    } else if (pen == Picture::Pen::model || pen == Picture::Pen::limit) {
      svg.path(points, pen == Picture::Pen::limit ? red : ink, 1, true);
    } else {
      svg.path(points, own, pen == Picture::Pen::faint ? 0.3 : 1, false);
    }
  }
  for (const auto& [x, y, text] : picture.labels) {
    svg.text(axes.x(x), axes.y(y) + 13, text, "middle");
  }
  return svg.finish(escaped(title), Axes::height);
}

std::string cycle_svg(const analyzer::Report& report) {
  if (report.cycle.summary().count == 0) {
    return {};
  }
  Svg svg;
  const double begin = to_seconds(report.source.begin);
  const double end = to_seconds(report.duration);
  const double planned = to_ms(report.planned_cycle.value_or(0s));
  const Axes axes(svg, begin, end, "s", std::max(to_ms(report.cycle.summary().max), planned) * 1.15,
                  "ms");
  const analyzer::Trend::Point* before = nullptr;
  for (const analyzer::Trend::Point& point : report.cycle_trend.points()) {
    const double x = axes.x(to_seconds(point.time));
    if (point.values.max > point.values.min) {
      svg.line(x, axes.y(to_ms(point.values.min)), x, axes.y(to_ms(point.values.max)), "#9dbfe6");
    }
    before = before != nullptr ? before : &point;
    svg.line(axes.x(to_seconds(before->time)), axes.y(to_ms(*before->values.mean())), x,
             axes.y(to_ms(*point.values.mean())), blue, 1.5);
    before = &point;
  }
  if (report.planned_cycle) {
    svg.line(axes.x(begin), axes.y(planned), axes.x(end), axes.y(planned), ink, 1, true);
    svg.text(axes.x(end), 10, fmt::format("Dashed: the plan, {:.2f} ms", planned), "end");
  }
  return svg.finish("Cycle time over time", Axes::height);
}

std::string histogram_svg(const analyzer::Report& report) {
  if (report.cycle.summary().count == 0) {
    return {};
  }
  constexpr int bars = 48;
  const auto [from, step, counts] = histogram_of(report.cycle, bars);
  Svg svg;
  const Axes axes(svg, to_ms(from), to_ms(from + step * bars), "ms",
                  static_cast<double>(std::ranges::max(counts)), "");
  for (Duration start = from; const std::int64_t count : counts) {
    const double height = std::max(axes.y(0) - axes.y(static_cast<double>(count)), 2.0);
    if (count > 0) {
      svg.box(axes.x(to_ms(start)), axes.y(0) - height,
              axes.x(to_ms(start + step)) - axes.x(to_ms(start)) - 1, height, blue);
    }
    start += step;
  }
  return svg.finish("Cycles by length", Axes::height);
}

std::string shares_svg(std::span<const TimeShare> shares) {
  if (shares.empty()) {
    return {};
  }
  const double scale =
      (page_width - 190) /
      to_ms(std::max(std::ranges::max(shares, {}, &TimeShare::total).total(), 1ns));
  Svg svg;
  double y = 0;
  for (const TimeShare& share : shares) {
    svg.text(0, y + 13, share.label);
    svg.box(100, y + 1, to_ms(share.sending) * scale, 15, fill_of(share.unit));
    svg.box(100 + to_ms(share.sending) * scale, y + 1, to_ms(share.waiting) * scale, 15,
            fill_of(share.unit), 0.35);
    svg.text(page_width, y + 13, ms_cell(share.total()) + " ms", "end");
    y += 19;
  }
  svg.text(100, y + 14, "Solid: sending. Pale: scan or wait.");
  return svg.finish("Where the cycle's time goes", y + 20);
}

}  // namespace mewlink::ui
