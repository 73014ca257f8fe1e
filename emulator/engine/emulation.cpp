#include "emulator/engine/emulation.h"

#include <algorithm>

namespace mewlink::emulator {
namespace {

std::vector<Node> with_tap(std::vector<Node> stations, const Network& network) {
  const double first = std::ranges::min(stations, {}, &Node::position_m).position_m;
  stations.insert(stations.begin(), Node{.position_m = network.tap_position_m.value_or(first),
                                         .line = network.line()});
  return stations;
}

}  // namespace

Emulation::Emulation(const Network& network, std::vector<Node> stations, std::uint64_t seed)
    : info_{.origin = "emulator", .line = network.line(), .timestamps = Timestamps::wire},
      bus_(with_tap(std::move(stations), network), network, seed),
      faults_(network.faults) {
  // A tap that is set wrongly from the start says so in its capture, as a real one would.
  bus_.apply_faults(faults_, time_zero);
  info_.line = bus_.wiring().nodes()[tap].line;
}

std::vector<Node> Emulation::nodes_of(const Network& network) {
  std::vector<Node> nodes;
  const auto add = [&](const Station& station) {
    nodes.push_back({.unit = station.unit,
                     .position_m = station.position_m.value_or(0),
                     .line = {network.baud_of(station), network.line().format},
                     .is_master = station.is_master});
  };
  std::ranges::for_each(network.stations, add);
  for (const FaultEvent& event : network.faults) {
    if (event.fault == Fault::unit_duplicate) {
      add(*network.find(*event.unit));
    }
  }
  return nodes;
}

std::optional<Chunk> Emulation::next() {
  if (next_chunk_ == heard_.size()) {
    heard_.clear();
    next_chunk_ = 0;
  }
  std::optional<Chunk> chunk;
  while (heard_.empty()) {
    const Instant due = std::min(std::min(next_fault_change_, bus_.next_event()), next_action());
    now_ = std::max(now_, std::min(due, end_));
    if (due > end_) {
      return chunk;
    }
    if (due == next_fault_change_) {
      change_faults();
    } else if (due == bus_.next_event()) {
      bus_.step(*this);
    } else {
      act();
    }
  }
  chunk = heard_[next_chunk_++];
  chunk->time = last_chunk_ = std::max(chunk->time, last_chunk_);
  chunk->quality = {};  // A tap's UART does not tell.
  return chunk;
}

void Emulation::set_faults(std::vector<FaultEvent> events) {
  faults_ = std::move(events);
  next_fault_change_ = now_;
}

void Emulation::change_faults() {
  next_fault_change_ = never;
  for (const FaultEvent& event : faults_) {
    for (const Instant change : {event.at, event.until}) {
      next_fault_change_ =
          change > now_ ? std::min(next_fault_change_, change) : next_fault_change_;
    }
  }
  bus_.apply_faults(faults_, now_);
  faults_changed();
}

const FaultEvent* Emulation::find_fault(Fault fault, std::optional<Unit> unit) const {
  const auto found = std::ranges::find_if(faults_, [&](const FaultEvent& event) {
    return event.fault == fault && event.unit == unit && event.is_active(now_);
  });
  return found != faults_.end() ? &*found : nullptr;
}

void Emulation::record(const Signal& frame) {
  heard_.add({frame.start, frame.bytes});
}

void Emulation::record(std::span<const UartByte> bytes) {
  add_as_chunks(bytes, bus_.wiring().nodes()[tap].line.send_time(1), Direction::received, heard_);
}

}  // namespace mewlink::emulator
