#include "analyzer/tracking/link/roster.h"

#include <algorithm>

namespace mewlink::analyzer {

Roster::Stations::iterator Roster::position_of(const SeenStation& station) {
  return std::ranges::find(stations_, station.key, &SeenStation::key);
}

SeenStation& Roster::find_or_add(SenderKey key) {
  const auto found = std::ranges::find(stations_, key, &SeenStation::key);
  return found != stations_.end() ? *found : stations_.emplace_back(SeenStation{.key = key});
}

SeenStation* Roster::find(Unit unit) {
  const auto found = std::ranges::find(stations_, unit, &SeenStation::unit);
  return found != stations_.end() ? &*found : nullptr;
}

void Roster::place(SeenStation& station, const SeenStation* before) {
  stations_.splice(before != nullptr ? std::next(position_of(*before)) : stations_.begin(),
                   stations_, position_of(station));
  station.placed = true;
}

void Roster::follow_order(std::span<SeenStation* const> cycle) {
  for (std::size_t i = 1; i < cycle.size(); ++i) {
    if (&member_after(*cycle[i - 1]) != cycle[i]) {
      place(*cycle[i], cycle[i - 1]);
    }
  }
}

SeenStation& Roster::member_after(const SeenStation& station) {
  auto next = position_of(station);
  do {
    next = std::next(next) == stations_.end() ? stations_.begin() : std::next(next);
  } while (!next->member && &*next != &station);
  return *next;
}

void Roster::name(const LinkReader& reader) {
  std::vector<SeenStation*> named;
  std::vector<ByteView> frames;
  for (SeenStation& station : stations_) {
    if (station.confirmed) {
      named.push_back(&station);
      frames.emplace_back(station.last_frame);
    }
  }
  if (named.empty()) {
    return;
  }
  const auto start_at = [&](std::size_t first) {
    stations_.splice(stations_.end(), stations_, stations_.begin(), position_of(*named[first]));
  };
  const std::size_t lowest = reader.lowest(frames).value_or(0);
  std::ranges::rotate(named, named.begin() + static_cast<std::ptrdiff_t>(lowest));
  std::ranges::rotate(frames, frames.begin() + static_cast<std::ptrdiff_t>(lowest));
  const std::vector<std::optional<Unit>> units = reader.units_of(frames);
  for (std::size_t i = 0; i < named.size(); ++i) {
    named[i]->unit = units[i];
  }
  const bool all_known = std::ranges::count(units, std::optional<Unit>()) == 0;
  start_at(all_known ? std::ranges::min_element(units) - units.begin() : 0);
}

void Roster::drop_unconfirmed(Instant time) {
  stations_.remove_if(
      [time](const SeenStation& one) { return !one.confirmed && one.last_heard < time; });
}

Roster Roster::identities() const {
  Roster roster;
  for (const SeenStation& one : stations_) {
    if (one.confirmed) {
      roster.stations_.push_back({one.key, one.unit, one.last_frame, true, one.placed});
    }
  }
  return roster;
}

}  // namespace mewlink::analyzer
