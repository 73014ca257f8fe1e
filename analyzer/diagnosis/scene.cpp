#include "analyzer/diagnosis/scene.h"

#include <algorithm>

namespace mewlink::analyzer {

Tally sum_of(std::span<const Tally> tallies, const SenderSet& senders) {
  Tally sum;
  for (std::size_t sender = 0; sender < tallies.size(); ++sender) {
    if (senders[sender]) {
      sum.turns += tallies[sender].turns;
      sum.bytes += tallies[sender].bytes;
    }
  }
  return sum;
}

double Scene::mean_frame_size() const {
  Tally all;
  for (const Tally& tally : sound) {
    all.turns += tally.bytes > 0 ? tally.turns : 0;
    all.bytes += tally.bytes;
  }
  return static_cast<double>(all.bytes) / static_cast<double>(std::max<std::int64_t>(all.turns, 1));
}

double Scene::idle_share() const {
  constexpr double without_times = 0.5;
  const double busy = to_seconds(source().send_time(1)) * static_cast<double>(traffic.bytes);
  return busy > 0 ? std::clamp(1 - busy / to_seconds(traffic.duration - traffic.unheard), 0.0, 1.0)
                  : without_times;
}

Duration Scene::usual_cycle() const {
  return traffic.cycle.median().value_or(0ns);
}

std::vector<Sender> Scene::each_of(const SenderSet& set) const {
  std::vector<Sender> each;
  for (std::size_t sender = 0; sender < senders.size(); ++sender) {
    if (set[sender]) {
      each.push_back(Sender{static_cast<std::uint16_t>(sender)});
    }
  }
  return each;
}

SenderSet Scene::wholes(const SenderSet& set) const {
  SenderSet result;
  for (const Sender sender : each_of(set)) {
    result.set(index_of(senders[index_of(sender)].part_of.value_or(sender)));
  }
  return result;
}

SenderSet Scene::with_parts(const SenderSet& set) const {
  SenderSet result = set;
  for (std::size_t sender = 0; sender < senders.size(); ++sender) {
    if (senders[sender].part_of && set[index_of(*senders[sender].part_of)]) {
      result.set(sender);
    }
  }
  return result;
}

SenderSet Scene::most_of(std::span<const SenderSet> votes) const {
  std::vector<std::size_t> counts(senders.size());
  for (const SenderSet& vote : votes) {
    for (const Sender sender : each_of(wholes(vote))) {
      if (++counts[index_of(sender)] * 3 >= votes.size() * 2) {
        return only(sender);
      }
    }
  }
  return {};
}

std::vector<Unit> Scene::units_of(const SenderSet& set) const {
  std::vector<Unit> units;
  for (const Sender sender : each_of(wholes(set))) {
    if (const std::optional<Unit> unit = senders[index_of(sender)].unit) {
      units.push_back(*unit);
    }
  }
  std::ranges::sort(units);
  return units;
}

std::string Scene::name(const SenderSet& set, std::string_view nobody) const {
  std::vector<std::string> names;
  if (const std::vector<Unit> units = units_of(set); !units.empty()) {
    names.push_back(name_units(units, network()));
  }
  for (const Sender sender : each_of(wholes(set))) {
    const SenderInfo& info = senders[index_of(sender)];
    if (!info.unit && !info.name.empty()) {
      names.push_back(info.name);
    }
  }
  return names.empty() ? std::string(nobody) : listed(names);
}

}  // namespace mewlink::analyzer
