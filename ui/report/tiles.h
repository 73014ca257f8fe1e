#pragma once

// What the overview, the cable and the HTML page say of each unit.

#include <functional>
#include <string>
#include <vector>

#include "analyzer/diagnosis/report.h"
#include "core/network/network.h"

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

/// The units that are planned or were heard, and on a PLC link the gaps between them. `network` may
/// be null.
std::vector<Tile> tiles_of(const analyzer::Report& report, const Network* network);

/// A sign for each, so that colour is never all that tells them apart.
const char* sign_of(Health health);

/// As much of `name` as `fits`. What tells it from the other tiles' names is kept: "Convey… 12".
std::string fitted_name(std::string_view name, std::span<const Tile> all,
                        const std::function<bool(const std::string&)>& fits);

/// "1 Infeed", or by shape alone "Unit 1 or 5".
std::string station_title(const analyzer::Report& report, std::size_t index);

}  // namespace mewlink::ui
