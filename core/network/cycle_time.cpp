#include "core/network/cycle_time.h"

#include <algorithm>

#include "core/link/frame_sizes.h"
#include "core/network/polled_bus.h"

namespace mewlink {

Duration CycleTime::total() const {
  Duration sum = link_table + master_scan + addition.total();
  for (const StationTerm& station : stations) {
    sum += station.scan + station.send;
  }
  return sum;
}

CycleTime cycle_time(const Network& network) {
  if (network.is_polled()) {
    return polled_cycle_time(network);
  }
  const SerialSettings line = network.line();
  CycleTime cycle;
  // A unit above the maximum is never asked to join.
  UnitSet members = network.units() - network.units().above(Unit{network.max_unit()});
  members = members.empty() ? network.units() : members;
  for (const Unit unit : members.to_vector()) {
    const Station& station = *network.find(unit);
    const std::size_t bytes = w0::data_size(total_words(station.send));
    cycle.stations.push_back({unit, bytes, line.send_time(bytes), station.scan()});
  }
  cycle.link_table_bytes = w0::link_table_size(members.size());
  cycle.link_table = line.send_time(cycle.link_table_bytes);
  cycle.master_scan = cycle.stations.front().scan;
  cycle.absent = (UnitSet::up_to(network.max_unit()) - network.units()).to_vector();
  if (!cycle.absent.empty()) {
    cycle.addition = {line.send_time(w0::addition_size), network.add_wait,
                      line.send_time(w0::stop_size), cycle.master_scan};
  }
  return cycle;
}

SignalDelay signal_delay(const CycleTime& cycle, const StationTerm& from, const StationTerm& to) {
  return {from.unit, to.unit, from.scan + cycle.total() + from.send + to.scan};
}

std::optional<SignalDelay> worst_signal_delay(const CycleTime& cycle, std::optional<Unit> from,
                                              std::optional<Unit> to) {
  std::optional<SignalDelay> worst;
  for (const StationTerm& sender : cycle.stations) {
    if (cycle.is_polled || sender.bytes == w0::data_size(0) ||
        from.value_or(sender.unit) != sender.unit) {
      continue;
    }
    for (const StationTerm& receiver : cycle.stations) {
      const SignalDelay pair = signal_delay(cycle, sender, receiver);
      const bool wanted = receiver.unit != sender.unit && to.value_or(pair.to) == pair.to;
      if (wanted && (!worst || pair.delay > worst->delay)) {
        worst = pair;
      }
    }
  }
  return worst;
}

Duration safe_add_wait(const Network& network) {
  const Duration twice = std::chrono::ceil<std::chrono::milliseconds>(2 * network.longest_scan());
  return std::clamp(twice, add_wait_range.shortest, add_wait_range.longest);
}

}  // namespace mewlink
