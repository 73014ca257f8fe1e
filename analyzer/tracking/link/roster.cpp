#include "analyzer/tracking/link/roster.h"

#include <algorithm>
#include <utility>

namespace mewlink::analyzer {

void SeenStation::update_values(std::vector<Value> newer) {
  if (newer.size() >= values.size()) {
    values = std::move(newer);
    return;
  }
  for (const Value& value : newer) {
    const auto old = std::ranges::find(values, value.address, &Value::address);
    (old != values.end() ? *old : values.emplace_back()) = value;
  }
}

std::optional<StationId> Roster::find(SenderKey key) const {
  const auto found = std::ranges::find(stations_, key, &SeenStation::key);
  return found != stations_.end() ? std::optional(StationId(found - stations_.begin()))
                                  : std::nullopt;
}

std::optional<StationId> Roster::find(Unit unit) const {
  const auto found = std::ranges::find(stations_, unit, &SeenStation::unit);
  return found != stations_.end() ? std::optional(StationId(found - stations_.begin()))
                                  : std::nullopt;
}

StationId Roster::add(SeenStation station) {
  stations_.push_back(std::move(station));
  order_.push_back(StationId{stations_.size() - 1});
  close_ring();
  return order_.back();
}

void Roster::move_after(StationId station, StationId before) {
  if (station != before) {
    std::erase(order_, station);
    order_.insert(std::ranges::find(order_, before) + 1, station);
    close_ring();
  }
}

void Roster::close_ring() {
  for (StationId before = order_.back(); const StationId id : order_) {
    (*this)[std::exchange(before, id)].next = id;
  }
}

std::optional<StationId> Roster::first_in_turn() const {
  const auto first =
      std::ranges::find_if(order_, [this](StationId one) { return (*this)[one].keeps_its_turn(); });
  return first != order_.end() ? std::optional(*first) : std::nullopt;
}

void Roster::name(const LinkReader& reader) {
  const auto frames = [this] {
    std::vector<ByteView> last_frames;
    last_frames.reserve(order_.size());
    for (const StationId id : order_) {
      last_frames.emplace_back((*this)[id].opening.last);
    }
    return last_frames;
  };
  const auto start_at = [this](std::optional<std::size_t> first) {
    if (first) {
      std::ranges::rotate(order_, order_.begin() + static_cast<std::ptrdiff_t>(*first));
      lowest_ = order_.front();
    }
  };
  lowest_.reset();
  start_at(reader.lowest(frames()));
  const std::vector<UnitSet> units = reader.units_of(frames());
  for (std::size_t i = 0; i < order_.size(); ++i) {
    SeenStation& station = (*this)[order_[i]];
    station.possible_units = units[i];
    station.unit = units[i].size() == 1 ? std::optional(units[i].lowest()) : std::nullopt;
  }
  if (std::ranges::all_of(units, [](UnitSet one) { return one.size() == 1; })) {
    start_at(std::ranges::min_element(units, {}, &UnitSet::lowest) - units.begin());
  }
}

Roster Roster::identities() const {
  Roster roster;
  for (const SeenStation& one : stations_) {
    roster.stations_.push_back(
        {one.key, one.unit, one.possible_units, one.opening, one.sequels, one.next});
  }
  roster.order_ = order_;
  roster.lowest_ = lowest_;
  return roster;
}

}  // namespace mewlink::analyzer
