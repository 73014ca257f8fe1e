#pragma once

#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {

/// All tiles at once, each as large as half of the room that is left allows. Their strips show the
/// time of `whole`.
void draw_tile_grid(std::vector<Tile> tiles, const TimeWindow& whole);

/// All that a tile knows, for a tooltip.
std::string tile_tip(const Tile& tile);

}  // namespace mewlink::ui
