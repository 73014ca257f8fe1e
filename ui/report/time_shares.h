#pragma once

// Numbers for the timing charts, which the window and the HTML page both draw.

#include <cmath>
#include <string>
#include <vector>

#include "analyzer/diagnosis/report.h"
#include "core/network/cycle_time.h"

namespace mewlink::ui {

/// A part of the cycle.
struct TimeShare {
  std::string label;
  std::optional<Unit> unit;
  Duration sending{};
  Duration waiting{};  ///< For a scan, or for an absent unit.

  Duration total() const { return sending + waiting; }
};

/// Of the mean cycle. Empty if none was measured.
std::vector<TimeShare> measured_shares(const analyzer::Report& report);
std::vector<TimeShare> planned_shares(const CycleTime& cycle);

struct Histogram {
  Duration from{};
  Duration step{};
  std::vector<std::int64_t> counts;
};

/// `values` must not be empty.
Histogram histogram_of(const analyzer::Distribution& values, int bars);

/// The smallest of 1, 2, 5, 10, 20 and so on, at any power of ten, that is at least `least`.
inline double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (power * factor >= least) {
      return power * factor;
    }
  }
  return power * 10;
}

/// A unit's colour in every chart, as 0xRRGGBB. No two of a link are alike, and none is the red of
/// an error.
constexpr unsigned rgb_of(Unit unit) {
  constexpr std::array<unsigned, most_link_units> colours = {
      0x4E9BE8, 0xD9A441, 0x45B79A, 0xA883E0, 0x8FB548, 0x4DC8DE, 0xD583B8, 0x9C9480,
      0xE07B2E, 0x5C62F0, 0xD4D436, 0x1F8C46, 0xC93CCF, 0x96602F, 0x7FE887, 0x2A7488};
  return colours[(number(unit) + colours.size() - 1) % colours.size()];
}

}  // namespace mewlink::ui
