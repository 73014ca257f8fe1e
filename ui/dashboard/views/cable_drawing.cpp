#include "ui/dashboard/views/cable_drawing.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "ui/dashboard/views/tile_grid.h"
#include "ui/report/cable.h"

namespace mewlink::ui {
namespace {

/// How a row of the cable is drawn. Sizes are in ems, and heights count from the row's top.
struct RowStyle {
  float least_width;
  float cable;
  float box;
  int lines;  ///< In a station's box.
  float height;
};

constexpr auto row_styles = std::to_array<RowStyle>({
    {8, 3.6F, 5.4F, 6, 14.5F},
    {8, 2, 3, 4, 8.6F},
    {7, 1.8F, 2.6F, 2, 5.4F},
    {7, 1.6F, 2.2F, 1, 3.7F},
    {5.3F, 1.6F, 2.2F, 1, 3.7F},
});

class CableDrawing {
 public:
  CableDrawing(const Network& network, const Workspace& workspace, LiveEmulation* emulation,
               const RowStyle& style, const Cable& cable)
      : network_(network),
        workspace_(workspace),
        style_(style),
        cable_(cable),
        emulation_(emulation),
        faults_(emulation != nullptr ? emulation->active_faults() : std::vector<FaultEvent>()),
        tiles_(tiles_of(workspace.snapshot->report, &network)),
        canvas_("cable", {0, em(style.height) * static_cast<float>(cable.rows())}) {}

  void draw() const {
    for (const Cable::Piece& piece : cable_.whole()) {
      canvas_.line(start_of(piece, 0), end_of(piece, 0), palette().faint, em(0.22F));
    }
    std::optional<ImVec2> tap;
    if (cable_.has_positions() && network_.tap_position_m) {
      const Cable::Piece spot = cable_.spot(cable_.place_at(*network_.tap_position_m));
      tap = start_of(spot, 0.1F - style_.cable);
      canvas_.dashes({tap->x, tap->y + em()}, start_of(spot, 0), palette().accent);
      canvas_.write(*tap, "Tap", {palette().accent, Font::bold, 0.5});
    }
    for (const Cable::Suspect& suspect : cable_.suspects(workspace_.snapshot->report.findings)) {
      draw_suspect(suspect, tap);
    }
    if (const auto& incident = workspace_.incident;
        incident && incident->span_m && cable_.has_positions()) {
      for (const Cable::Piece& piece : cable_.pieces_of(*incident->span_m)) {
        canvas_.frame(start_of(piece, -0.5F), end_of(piece, 0.5F), palette().accent, 2);
      }
    }
    for (std::size_t i = 0; i < cable_.stations().size(); ++i) {
      draw_station(i);
      if (i > 0 && cable_.has_positions()) {
        draw_stretch(i);
      }
    }
  }

 private:
  /// So many ems below the cable.
  ImVec2 start_of(const Cable::Piece& piece, float below) const {
    return {canvas_.size().x * static_cast<float>(piece.from),
            em(style_.height * static_cast<float>(piece.row) + style_.cable + below)};
  }

  ImVec2 end_of(const Cable::Piece& piece, float below) const {
    return start_of({piece.row, piece.to}, below);
  }

  void draw_suspect(const Cable::Suspect& suspect, std::optional<ImVec2> tap) const {
    const ImU32 colour = suspect.is_over ? palette().faint : palette().error;
    for (const Cable::Piece& piece : suspect.pieces) {
      if (suspect.is_over) {
        canvas_.frame(start_of(piece, -0.4F), end_of(piece, 0.4F), colour);
      } else {
        canvas_.hatch(start_of(piece, -0.45F), end_of(piece, 0.45F), colour);
      }
    }
    const std::string label = (suspect.is_over ? "✓ " : "✗ ") + suspect.label;
    const float half = ImGui::CalcTextSize(label.c_str()).x * 0.6F;
    const Cable::Piece& first = suspect.pieces.front();
    ImVec2 at = start_of({first.row, (first.from + first.to) / 2},
                         style_.cable > 2 ? -2 : 0.1F - style_.cable);
    if (tap && tap->y == at.y && std::abs(tap->x - at.x) < half + em(1.2F)) {
      at.x = tap->x + (tap->x < canvas_.size().x / 2 ? 1.0F : -1.0F) * (half + em(1.2F));
    }
    at.x = std::max(std::min(at.x, canvas_.size().x - half), half);
    canvas_.write_clear(at, label, {colour, Font::bold, 0.5});
  }

  void offer(const FaultEvent& event, ImVec2 from, ImVec2 to) const {
    canvas_.frame(from, to, palette().accent, 2, em(0.3F));
    if (canvas_.is_clicked()) {
      emulation_->toggle(event);
    }
  }

  /// The cable between station `index` and the one before it.
  void draw_stretch(std::size_t index) const {
    const double near = *cable_.stations()[index - 1]->position_m;
    const double far = *cable_.stations()[index]->position_m;
    const auto cut = std::ranges::find_if(faults_, [&](const FaultEvent& event) {
      return event.fault == Fault::cable_break && event.position_m >= near &&
             event.position_m < far;
    });
    const bool is_cut = cut != faults_.end();
    const FaultEvent event =
        is_cut ? *cut : FaultEvent{.fault = Fault::cable_break, .position_m = (near + far) / 2};
    if (is_cut) {
      canvas_.write_clear(start_of(cable_.spot(cable_.place_at(*event.position_m)), -0.5F), "✂",
                          {palette().text, Font::body, 0.5});
    }
    const auto place = static_cast<double>(index);
    for (const Cable::Piece& piece : cable_.pieces(place - 0.9, place - 0.1)) {
      if (emulation_ != nullptr && far > near &&
          canvas_.is_over(start_of(piece, -0.6F), end_of(piece, 0.6F))) {
        show_tip(is_cut ? "Click to mend the cable" : "Click to cut the cable here");
        offer(event, start_of(piece, -0.6F), end_of(piece, 0.6F));
      }
    }
  }

  std::vector<std::pair<std::string, ImU32>> lines_of(const Station& station, const Tile& tile,
                                                      float width) const {
    const ImU32 colour = colour_of(tile.health);
    const std::string sign = tile.state.empty() ? "" : sign_of(tile.health) + std::string(" ");
    const std::string position =
        station.position_m ? fmt::format("{:g} m", *station.position_m) : "";
    const std::string number = fmt::format("{}{} ", sign, station.unit);
    const ImU32 ink =
        tile.health == Health::healthy || tile.state.empty() ? palette().text : colour;
    if (style_.lines == 1) {
      return {{with_name(number, tile, tiles_, width), ink}};
    }
    const std::string name = with_name("", tile, tiles_, width);
    if (style_.lines == 2) {
      return {{position.empty() ? number : number + "at " + position, ink}, {name, palette().text}};
    }
    std::vector<std::pair<std::string, ImU32>> lines = {{tile.title, palette().text},
                                                        {name, palette().text},
                                                        {position, palette().faint},
                                                        {sign + tile.state, colour}};
    for (const auto& [flag, on] : tile.flags) {
      lines.emplace_back(fmt::format("{} {}", on ? std::array{"○", "●"}[*on ? 1 : 0] : "?", flag),
                         palette().faint);
    }
    lines.resize(style_.lines);
    return lines;
  }

  Tile tile_of(const Station& station) const {
    const auto seen = std::ranges::find(tiles_, station.unit, &Tile::unit);
    Tile tile = seen != tiles_.end() && workspace_.session ? *seen : Tile{};
    tile.title = fmt::format("Unit {}", station.unit);
    tile.name = station.name;
    return tile;
  }

  void draw_station(std::size_t index) const {
    const Station& station = *cable_.stations()[index];
    const Tile tile = tile_of(station);
    const Cable::Piece spot = cable_.spot(static_cast<double>(index));
    const float width =
        std::min(canvas_.size().x / static_cast<float>(cable_.across()) - em(0.25F), em(11));
    const ImVec2 top = start_of(spot, style_.box - style_.cable);
    const ImVec2 from(top.x - width / 2, top.y);
    const ImVec2 to(top.x + width / 2,
                    top.y + em(1.15F * static_cast<float>(style_.lines) + 0.25F));
    const bool is_chosen =
        workspace_.incident && std::ranges::count(workspace_.incident->units, station.unit) > 0;
    canvas_.line(start_of(spot, 0), top, palette().faint, em(0.12F));
    canvas_.fill(from, to, faded(colour_of(tile.health), 0.14F), em(0.3F));
    canvas_.frame(from, to, is_chosen ? palette().accent : colour_of(tile.health),
                  is_chosen ? 2 : 1, em(0.3F));
    if (station.terminator.value_or(false)) {
      const ImVec2 at = start_of(spot, -0.5F);
      canvas_.fill({at.x - em(0.5F), at.y}, {at.x + em(0.5F), at.y + em()}, palette().text);
      canvas_.write(at, "T", {palette().background, Font::bold, 0.5});
    }
    std::vector<std::pair<std::string, ImU32>> lines = lines_of(station, tile, width - em(0.3F));
    std::string tip = tile_tip(tile) +
                      (station.position_m ? fmt::format("\nAt {:g} m", *station.position_m) : "");
    for (const FaultEvent& event : faults_) {
      const std::string name(event.unit == station.unit ? row_of(faults, event.fault).name : "");
      tip += name.empty() ? "" : "\nEmulated fault: " + name;
      if (!name.empty() && cable_.rows() == 1) {
        lines.resize(std::max<std::size_t>(lines.size(), style_.lines + 1));
        lines.emplace_back(name, palette().warning);
      }
    }
    for (float y = from.y + em(0.2F); const auto& [words, ink] : lines) {
      canvas_.write({top.x, std::exchange(y, y + em(1.15F))}, words,
                    {ink, Font::body, 0.5, width - em(0.2F)});
    }
    if (canvas_.is_over(from, to)) {
      show_tip(tip + (emulation_ != nullptr ? "\nClick to switch its power off or on." : ""));
    }
    if (canvas_.is_over(from, to) && emulation_ != nullptr) {
      offer({.fault = Fault::power_off, .unit = station.unit}, from, to);
    }
  }

  const Network& network_;
  const Workspace& workspace_;
  const RowStyle& style_;
  const Cable& cable_;
  LiveEmulation* emulation_;
  std::vector<FaultEvent> faults_;
  std::vector<Tile> tiles_;
  Canvas canvas_;
};

/// The row of the chosen incident, or else of the last suspect stretch.
std::optional<std::size_t> row_to_show(const Cable& cable, const Workspace& workspace) {
  const std::optional<analyzer::Incident>& incident = workspace.incident;
  if (incident && incident->span_m && cable.has_positions()) {
    return cable.pieces_of(*incident->span_m).front().row;
  }
  if (incident && !incident->units.empty()) {
    const auto station =
        std::ranges::find(cable.stations(), incident->units.front(), &Station::unit);
    return cable.spot(static_cast<double>(station - cable.stations().begin())).row;
  }
  const std::vector<Cable::Suspect> suspects = cable.suspects(workspace.snapshot->report.findings);
  return suspects.empty() ? std::nullopt : std::optional(suspects.back().pieces.front().row);
}

}  // namespace

void draw_cable(const Network& network, Workspace& workspace, LiveEmulation* emulation) {
  const float frame = em(2.7F);
  const ImVec2 room(ImGui::GetContentRegionAvail().x - em(1.4F),
                    ImGui::GetContentRegionAvail().y * 0.75F - frame);
  const auto cable_in = [&](const RowStyle& style) {
    return Cable(network, static_cast<std::size_t>(std::max(room.x / em(style.least_width), 1.0F)));
  };
  const auto height_in = [&](const RowStyle& style) {
    return em(style.height) * static_cast<float>(cable_in(style).rows());
  };
  const RowStyle& style =
      *std::find_if(row_styles.begin(), row_styles.end() - 1,
                    [&](const RowStyle& one) { return height_in(one) <= room.y; });
  const Cable cable = cable_in(style);
  panel("#cable", {0, std::min(height_in(style), room.y) + frame}, [&] {
    text(std::string(network.has_positions() ? "Not to scale. T is a terminator."
                                             : "Some stations have no position, so they are shown "
                                               "by unit number, and no stretch can be named.") +
             (cable.rows() > 1 ? " Each row continues the row above." : ""),
         palette().faint);
    const bool reveals =
        std::exchange(workspace.reveal_selected, false) || ImGui::IsWindowAppearing();
    if (const std::optional<std::size_t> row =
            reveals ? row_to_show(cable, workspace) : std::nullopt) {
      ImGui::SetScrollY(em(style.height) * static_cast<float>(*row));
    }
    CableDrawing(network, workspace, emulation, style, cable).draw();
  });
}

}  // namespace mewlink::ui
