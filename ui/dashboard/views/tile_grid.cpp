#include "ui/dashboard/views/tile_grid.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace mewlink::ui {
namespace {

/// Sizes are in ems.
struct TileStyle {
  int lines;
  float least_width;
  float height;
  float gap;
};

constexpr auto tile_styles = std::to_array<TileStyle>({
    {5, 9.8F, 7.2F, 0.4F},
    {4, 9.8F, 6, 0.4F},
    {2, 9.8F, 3.55F, 0.25F},
    {1, 9.8F, 1.5F, 0.15F},
    {1, 8.5F, 1.35F, 0.15F},
});

bool was_heard(const Tile& tile) {
  return tile.health != Health::unused && tile.health != Health::never_seen;
}

std::string flag_text(const std::pair<std::string, std::optional<bool>>& flag) {
  const auto& [name, on] = flag;
  return fmt::format("{} {}", on ? std::array{"○", "●"}[*on ? 1 : 0] : "?", name);
}

void draw_history(const Canvas& canvas, const Tile& tile, ImVec2 from, ImVec2 to,
                  const TimeWindow& window) {
  canvas.fill(from, to, faded(palette().line, 0.5F));
  const auto x_of = [&](Instant time) {
    return from.x +
           (to.x - from.x) * static_cast<float>(std::clamp(window.place_of(time), 0.0, 1.0));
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

void draw_outline(const Canvas& canvas, const Tile& tile) {
  const ImVec2 size = canvas.size();
  const ImU32 colour = colour_of(tile.health);
  if (was_heard(tile)) {
    canvas.fill({}, size, palette().panel, em(0.3F));
    canvas.fill({}, size, faded(colour, tile.health == Health::healthy ? 0 : 0.18F), em(0.3F));
    canvas.frame({1, 1}, {size.x - 1, size.y - 1},
                 tile.health == Health::healthy ? palette().line : colour,
                 tile.health == Health::lost ? em(0.14F) : 1, em(0.3F));
    return;
  }
  const std::array<ImVec2, 4> corners = {
      {{0, 0}, {size.x - 1, 0}, {size.x - 1, size.y - 1}, {0, size.y - 1}}};
  for (std::size_t i = 0; i < corners.size(); ++i) {
    canvas.dashes(corners[i], corners[(i + 1) % corners.size()],
                  tile.health == Health::unused ? palette().line : colour);
  }
}

void draw_tile(const Tile& tile, std::span<const Tile> all, const TileStyle& style, float width,
               const TimeWindow& whole) {
  const Canvas canvas("tile", {width, em(style.height)});
  draw_outline(canvas, tile);
  const ImU32 colour = colour_of(tile.health);
  const float inset = em(style.lines > 1 ? 0.55F : 0.35F);
  const float room = width - 2 * inset;
  float y = style.lines > 1 ? em(0.3F) : em(style.height - 1) / 2;
  const auto add_line = [&](const std::string& words, ImU32 ink, Font which) {
    canvas.write({inset, y}, words, {.colour = ink, .which = which, .room = room});
    y += em(1.15F);
  };
  const auto after = [&](const std::string& head) { return with_name(head, tile, all, room); };
  const std::string number =
      tile.unit && !tile.name.empty() ? fmt::to_string(*tile.unit) : tile.title;
  if (style.lines == 1) {
    add_line(after(fmt::format("{} {} ", sign_of(tile.health), number)),
             tile.health == Health::healthy ? palette().text : colour, Font::body);
  } else {
    if (style.lines > 2) {
      add_line(tile.title, tile.health == Health::unused ? colour : palette().text, Font::bold);
    }
    add_line(after(style.lines > 2 ? "" : number + " "), palette().text, Font::body);
    add_line(fmt::format("{} {}", sign_of(tile.health), tile.state), colour,
             was_heard(tile) ? Font::bold : Font::body);
  }
  for (std::size_t flag = 0; flag < tile.flags.size() && style.lines > 2; ++flag) {
    add_line(flag_text(tile.flags[flag]),
             tile.flags[flag].second == true ? palette().text : palette().faint, Font::body);
  }
  if (was_heard(tile) && style.lines > 1) {
    const float bottom = canvas.size().y - em(0.4F);
    draw_history(canvas, tile, {inset, bottom - em(0.25F)}, {width - inset, bottom}, whole);
  }
  if (canvas.mouse()) {
    show_tip(tile_tip(tile) +
             (was_heard(tile) && style.lines > 1
                  ? "\nThe strip is the whole recording, and its tall marks are dropouts."
                  : ""));
  }
}

}  // namespace

std::string tile_tip(const Tile& tile) {
  std::string tip = fmt::format("{} {}\n{}", tile.title, tile.name, tile.state);
  for (const auto& flag : tile.flags) {
    tip += "\n" + flag_text(flag);
  }
  return tile.flags.size() > 1
             ? tip +
                   "\n● on, ○ off, ? not on the wire. The relays are as the other PLCs show them, "
                   "so they stay on for a while after a loss."
             : tip;
}

void draw_tile_grid(std::vector<Tile> tiles, const TimeWindow& whole) {
  if (tiles.empty()) {
    return;
  }
  const ImVec2 room(ImGui::GetContentRegionAvail().x, ImGui::GetContentRegionAvail().y * 0.47F);
  const auto count = static_cast<float>(tiles.size());
  const auto across_in = [&](const TileStyle& style) {
    return std::max(std::floor(room.x / em(style.least_width + style.gap)), 1.0F);
  };
  const auto height_in = [&](const TileStyle& style) {
    return std::ceil(count / across_in(style)) * em(style.height + style.gap);
  };
  const int most_lines = 3 + static_cast<int>(std::ranges::max(tiles, {}, [](const Tile& tile) {
                                                return tile.flags.size();
                                              }).flags.size());
  const auto* style =
      std::find_if(tile_styles.begin(), tile_styles.end() - 1, [&](const TileStyle& one) {
        return (one.lines <= 2 || one.lines == std::max(most_lines, 4)) && height_in(one) <= room.y;
      });
  if (height_in(*style) > room.y) {
    std::ranges::stable_sort(tiles, std::greater(), [](const Tile& tile) {
      return tile.health != Health::healthy && tile.health != Health::unused;
    });
  }
  constexpr float fewest_across = 6;
  const auto across = static_cast<int>(std::min(across_in(*style), std::max(count, fewest_across)));
  const float gap = em(style->gap);
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {gap, gap});
  ImGui::BeginChild("tiles", {0, std::min(height_in(*style), room.y)});
  const float width =
      std::floor((ImGui::GetContentRegionAvail().x + gap) / static_cast<float>(across) - gap);
  for (int index = 0; const Tile& tile : tiles) {
    if (index % across != 0) {
      ImGui::SameLine();
    }
    ImGui::PushID(index++);
    draw_tile(tile, tiles, *style, width, whole);
    ImGui::PopID();
  }
  ImGui::EndChild();
  ImGui::PopStyleVar();
}

}  // namespace mewlink::ui
