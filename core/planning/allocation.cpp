#include "core/planning/allocation.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "core/network/rules/rules.h"
#include "core/text/error.h"
#include "core/text/strings.h"

namespace mewlink {
namespace {

/// Fits send areas into the gaps between those that are fixed: in the order of their units where
/// that works, and otherwise in any way that does.
class Packer {
 public:
  Packer(Area area, int spare, std::vector<WordRange> gaps, std::vector<Station*> stations)
      : area_(area), spare_(spare), gaps_(std::move(gaps)), stations_(std::move(stations)) {}

  bool pack(std::size_t next = 0) {
    if (next == stations_.size()) {
      return true;
    }
    std::vector<int> state(gaps_.size());
    std::ranges::transform(gaps_, state.begin(), &WordRange::size);
    std::ranges::sort(state);
    if (!tried_.insert(state).second) {
      return false;
    }
    WordRange& send = stations_[next]->send[area_];
    const int needed = send.size + spare_;
    for (WordRange& gap : gaps_) {
      const WordRange before = gap;
      if (needed <= gap.size && gap.start + send.size <= stations_[next]->range[area_]) {
        send.start = gap.start;
        gap = {gap.start + needed, gap.size - needed};
        if (pack(next + 1)) {
          return true;
        }
        gap = before;
      }
    }
    return false;
  }

 private:
  Area area_;
  int spare_;
  std::vector<WordRange> gaps_;
  std::vector<Station*> stations_;
  std::set<std::vector<int>> tried_;
};

std::vector<WordRange> gaps_in(const Network& network, Area area, int spare) {
  const auto range_of = [area](const Station& station) { return station.range[area]; };
  std::vector<WordRange> gaps;
  for (int word = 0; word < range_of(std::ranges::max(network.stations, {}, range_of)); ++word) {
    const auto takes_it = [&](const Station& station) {
      const WordRange send = station.send[area];
      return station.start_given[area] && !send.empty() &&
             WordRange{send.start, send.size + spare}.contains(word);
    };
    if (std::ranges::any_of(network.stations, takes_it)) {
      continue;
    }
    if (gaps.empty() || gaps.back().end() != word) {
      gaps.push_back({word, 0});
    }
    ++gaps.back().size;
  }
  return gaps;
}

void allocate_area(Network& network, Area area, int spare) {
  std::vector<Station*> open;
  int needed = 0;
  for (Station& station : network.stations) {
    if (!station.start_given[area] && !station.send[area].empty()) {
      open.push_back(&station);
      needed += station.send[area].size + spare;
    }
  }
  const std::vector<WordRange> gaps = gaps_in(network, area, spare);
  int free = 0;
  int widest = 0;
  for (const WordRange gap : gaps) {
    free += gap.size;
    widest = std::max(widest, gap.size);
  }
  const std::string_view noun = area_facts[area].noun;
  if (needed > free) {
    fail("the link {}s do not fit by {}: {} are needed{}, and {} are free.", noun,
         counted(needed - free, "word"), needed, spare > 0 ? " with the spare room" : "", free);
  }
  if (!Packer(area, spare, gaps, open).pack()) {
    const auto size_of = [area](const Station* one) { return one->send[area].size; };
    const Station& largest = *std::ranges::max(open, {}, size_of);
    const int excess = size_of(&largest) + spare - std::min(widest, largest.range[area]);
    fail(
        "the link {}s have {} free words for {}, but the free pieces have the wrong sizes{}. Leave "
        "some starts "
        "out, or widen a range.",
        noun, free, needed,
        excess > 0 ? fmt::format(": unit {} needs {} more than the widest piece that it can use",
                                 largest.unit, counted(excess, "word"))
                   : "");
  }
  for (Station* station : open) {
    station->start_given[area] = true;
  }
}

}  // namespace

Network allocate(Network network, int spare) {
  for (Station& station : network.stations) {
    for (const Area area : both_areas) {
      station.send[area].start = station.start_given[area] ? station.send[area].start : 0;
    }
  }
  require_usable(network, "cannot allocate");
  for (const Area area : both_areas) {
    allocate_area(network, area, spare);
  }
  return network;
}

}  // namespace mewlink
