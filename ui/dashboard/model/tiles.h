#pragma once

// What the overview and the wiring view say of each unit.

#include <string>
#include <vector>

#include "ui/dashboard/model/session.h"

namespace mewlink::ui {

enum class Health { unused, never_seen, healthy, troubled, lost };

/// A stretch of a tile's history strip.
struct Stretch {
  Instant start;
  Instant end;
  bool present = false;
};

struct Tile {
  std::optional<Unit> unit;
  std::string title;
  std::string name;
  Health health = Health::unused;
  std::string state;  ///< The same in words.
  std::vector<std::pair<std::string, std::optional<bool>>> flags;
  std::vector<Stretch> history;
};

/// On a PLC link, units 1 to 16 in their places. Otherwise those that are planned or were heard.
std::vector<Tile> tiles_of(const Snapshot& snapshot);

/// "1 Infeed", or by shape alone "Unit 1 or 5".
std::string station_title(const analyzer::Report& report, std::size_t index);

}  // namespace mewlink::ui
