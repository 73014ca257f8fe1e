// Send areas against each other and against each station's range (FP-XH manual, 4.2.3 to 4.2.6).
//
// A block only decides where a PLC keeps the link's words, so areas are compared by their offset in
// the block (docs/assumptions.md).
#include <algorithm>

#include <fmt/core.h>

#include "core/network/rules/rules.h"

namespace mewlink {
namespace {

std::string key_of(Area area, std::string_view setting) {
  return fmt::format("{}_{}", area_facts[area].noun, setting);
}

std::string set_register(const Station& station, int system_register, int value) {
  return fmt::format("unit {}'s system register {}", station.unit,
                     register_change(station, system_register, value));
}

/// The start nearest to the present one at which `moved` would share no word with another station.
std::optional<int> free_start(const std::vector<Station>& stations, const Station& moved,
                              Area area) {
  const WordRange present = moved.send[area];
  std::optional<int> best;
  for (int start = 0; start + present.size <= moved.range[area]; ++start) {
    const bool taken = std::ranges::any_of(stations, [&](const Station& other) {
      return &other != &moved && !common_words(other.send[area], {start, present.size}).empty();
    });
    if (!taken && (!best || std::abs(start - present.start) <= std::abs(*best - present.start))) {
      best = start;
    }
  }
  return best;
}

/// Ends an overlap in `stations` and says how, so that the advice for several overlaps adds up.
std::string separate(std::vector<Station>& stations, Station& a, Station& b, Area area) {
  const AreaFacts& facts = area_facts[area];
  if (common_words(a.send[area], b.send[area]).empty()) {
    return "The change for the overlap above also removes this overlap.";
  }
  Station& earlier = a.send[area].start <= b.send[area].start ? a : b;
  Station& later = &earlier == &a ? b : a;
  for (Station* moved : {&later, &earlier}) {
    if (const std::optional<int> start = free_start(stations, *moved, area)) {
      moved->send[area].start = *start;
      return fmt::format("Set {}.", set_register(*moved, facts.start_register, *start));
    }
  }
  int needed = 0;
  for (const Station& station : stations) {
    needed += station.send[area].size;
  }
  const std::string reason =
      needed > facts.block_words
          ? fmt::format("The send areas total {} words, and a block has {}.", needed,
                        facts.block_words)
          : "No free range of words is long enough to move either area on its own.";
  WordRange& first = earlier.send[area];
  WordRange& second = later.send[area];
  if (second.end() > first.end()) {
    second = {first.end(), second.end() - first.end()};
    return fmt::format("Set {} and its {}, which shortens its area. {}",
                       set_register(later, facts.start_register, second.start),
                       register_change(later, facts.size_register, second.size), reason);
  }
  first.size = second.start - first.start;
  return fmt::format("Set {}, which shortens its area. {}",
                     set_register(earlier, facts.size_register, first.size), reason);
}

void check_overlaps(const std::vector<Station>& stations, Area area, Findings& findings) {
  std::vector<Station> mended = stations;
  for (std::size_t i = 0; i < stations.size(); ++i) {
    for (std::size_t j = i + 1; j < stations.size(); ++j) {
      const Station& a = stations[i];
      const Station& b = stations[j];
      const WordRange shared = common_words(a.send[area], b.send[area]);
      if (shared.empty()) {
        continue;
      }
      const std::string range = to_text(area, shared, a.block);
      const std::string other_name = a.block == b.block
                                         ? ""
                                         : fmt::format(", which unit {} likely knows as {}", b.unit,
                                                       to_text(area, shared, b.block));
      findings.push_back({.code = Code::area_overlap,
                          .units = {a.unit, b.unit},
                          .message = fmt::format("Units {} and {} both send {}{}.", label(a),
                                                 label(b), range, other_name),
                          .advice = separate(mended, mended[i], mended[j], area),
                          .range = range,
                          .keys = {key_of(area, "start"), key_of(area, "size")}});
    }
  }
}

void check_own_range(const Station& station, Area area, Findings& findings) {
  const AreaFacts& facts = area_facts[area];
  const WordRange send = station.send[area];
  const WordRange outside = common_words(send, {station.range[area], 2 * facts.block_words});
  if (outside.empty()) {
    return;
  }
  findings.push_back(
      {.code = Code::send_outside_range,
       .units = {station.unit},
       .message = fmt::format("Unit {} sends {}, but its {} range is {}.", label(station),
                              to_text(area, send, station.block), facts.noun,
                              counted(station.range[area], "word")),
       .advice = fmt::format(
           "Set {}.",
           send.end() <= facts.block_words
               ? set_register(station, facts.range_register, send.end())
               : set_register(station, facts.size_register, facts.block_words - send.start)),
       .range = to_text(area, outside, station.block),
       .keys = {key_of(area, "range"), key_of(area, "start"), key_of(area, "size")}});
}

void check_receive_range(const std::vector<Station>& stations, const Station& station, Area area,
                         Findings& findings) {
  const AreaFacts& facts = area_facts[area];
  const WordRange beyond{station.range[area], facts.block_words - station.range[area]};
  std::vector<Unit> senders;
  int first = facts.block_words;
  int end = 0;
  for (const Station& other : stations) {
    const WordRange lost = common_words(other.send[area], beyond);
    if (&other != &station && !lost.empty()) {
      senders.push_back(other.unit);
      first = std::min(first, lost.start);
      end = std::max(end, lost.end());
    }
  }
  if (senders.empty()) {
    return;
  }
  const std::string range = to_text(area, {first, end - first}, station.block);
  findings.push_back(
      {.code = Code::receive_range_short,
       .units = {station.unit},
       .message = fmt::format("Unit {} has a {} range of {}, so it does not receive {} from {}.",
                              label(station), facts.noun, counted(station.range[area], "word"),
                              range, to_text(senders)),
       .advice = fmt::format(
           "Set {}.",
           set_register(station, facts.range_register,
                        std::max(end, std::min(station.send[area].end(), facts.block_words)))),
       .range = range,
       .keys = {key_of(area, "range")}});
}

void note_mixed_blocks(const Network& network, Findings& findings) {
  std::vector<Unit> units;
  for (const Station& station : network.stations) {
    if (station.block == 1 && station.block_known) {
      units.push_back(station.unit);
    }
  }
  if (!units.empty() &&
      std::ssize(units) < std::ranges::count(network.stations, true, &Station::block_known)) {
    findings.push_back(
        {.code = Code::blocks_mixed,
         .units = units,
         .message = fmt::format(
             "Block 1 is used by {} only. WL64 and LD128 in that block are assumed to be "
             "the other units' WL0 and LD0.",
             to_text(units))});
  }
}

}  // namespace

void check_areas(const Network& network, Findings& findings) {
  for (const Area area : both_areas) {
    // A station with a setting out of range has its finding already.
    std::vector<Station> stations = network.stations;
    std::erase_if(stations,
                  [area](const Station& station) { return !area_in_range(station, area); });
    check_overlaps(stations, area, findings);
    for (const Station& station : stations) {
      check_own_range(station, area, findings);
      check_receive_range(stations, station, area, findings);
    }
  }
  note_mixed_blocks(network, findings);
}

}  // namespace mewlink
