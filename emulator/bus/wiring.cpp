#include "emulator/bus/wiring.h"

#include <algorithm>

#include "core/network/network.h"
#include "emulator/bus/waveform.h"

namespace mewlink::emulator {
namespace {

// The usual strengths are chosen so that a link limps but runs. docs/faults.md lists them.
constexpr double usual_noise_rate = 10;
constexpr double usual_opening_rate = 25;
constexpr Duration usual_longest_noise = 300us;
constexpr Duration usual_longest_opening = 1ms;
constexpr double usual_share_of_frames = 0.6;

/// The low time, in bits, that a receiver takes for FF, FE and 00.
constexpr std::array stray_bits = {1, 2, 9};

void apply_to_node(const FaultEvent& event, Node& node) {
  const bool names_master =
      !event.unit && row_of(faults, event.fault).place == FaultPlace::unit_or_master;
  if (names_master ? !node.is_master : node.unit != event.unit) {
    return;
  }
  if (event.fault == Fault::polarity_swapped) {
    node.swapped = true;
  } else if (event.fault == Fault::wrong_baud) {
    node.line.baud = event.baud.value_or(node.line.baud == standard_link_baud ? fast_link_baud
                                                                              : standard_link_baud);
  } else if (event.fault == Fault::wrong_format) {
    node.line.format = *event.format;
  } else if (event.fault == Fault::released_early) {
    node.releases_early = event.length.value_or(node.line.send_time(1));
  } else if (event.fault == Fault::held_late) {
    node.holds_late = *event.length;
  }
}

}  // namespace

Wiring::Wiring(std::vector<Node> nodes, Network network)
    : network_(std::move(network)), sound_nodes_(std::move(nodes)) {
  apply({}, time_zero, 0);
}

void Wiring::apply(std::span<const FaultEvent> events, Instant now, std::uint64_t seed) {
  nodes_ = sound_nodes_;
  breaks_.clear();
  contacts_.clear();
  noises_.clear();
  reflections_per_edge_ = strays_per_frame_ = 0;
  const LinePhysics physics(network_, events, now);
  const std::vector<double> rates = physics.bit_error_rates(network_.baud());
  weak_bits_per_edge_.clear();
  for (const Node& node : nodes_) {
    weak_bits_per_edge_.push_back(rates[physics.drop_of(node.unit)]);
  }
  for (const FaultEvent& event : events) {
    ++seed;
    if (event.is_active(now)) {
      apply(event, seed);
    }
  }
  is_sound_ =
      breaks_.empty() && contacts_.empty() && std::ranges::all_of(nodes_, [this](const Node& node) {
        return !node.swapped && node.line == nodes_.front().line && node.releases_early == 0ns &&
               node.holds_late == 0ns;
      });
}

void Wiring::apply(const FaultEvent& event, std::uint64_t seed) {
  for (Node& node : nodes_) {
    apply_to_node(event, node);
  }
  if (event.fault == Fault::cable_break) {
    breaks_.push_back(*event.position_m);
  } else if (event.fault == Fault::intermittent) {
    contacts_.push_back({event.unit,
                         event.position_m,
                         {event, usual_opening_rate, seed},
                         event.length.value_or(usual_longest_opening)});
  } else if (event.fault == Fault::noise) {
    noises_.push_back(
        {{event, usual_noise_rate, seed}, event.length.value_or(usual_longest_noise)});
  } else if (event.fault == Fault::terminator_missing) {
    reflections_per_edge_ = event.share.value_or(0);
  } else if (event.fault == Fault::terminator_extra && event.share) {
    std::ranges::fill(weak_bits_per_edge_, *event.share);
  } else if (event.fault == Fault::bias_missing) {
    strays_per_frame_ = event.share.value_or(usual_share_of_frames);
  }
}

/// A node at the very position is on its near side.
bool Wiring::lies_between(double position_m, NodeIndex a, NodeIndex b) const {
  return (nodes_[a].position_m <= position_m) != (nodes_[b].position_m <= position_m);
}

bool Wiring::connects(NodeIndex a, NodeIndex b) const {
  return std::ranges::none_of(breaks_, [&](double at) { return lies_between(at, a, b); });
}

Edges Wiring::openings(NodeIndex a, NodeIndex b, Instant from, Instant to) const {
  Edges open;
  for (const auto& [unit, position_m, recurrence, longest] : contacts_) {
    if (position_m ? !lies_between(*position_m, a, b)
                   : nodes_[a].unit != unit && nodes_[b].unit != unit) {
      continue;
    }
    for (Instant start = recurrence.next(from - longest); start < to;
         start = recurrence.next(start + 1ns)) {
      const Instant end = start + recurrence.random_at(start + 1ns).between(longest / 10, longest);
      if (end > from) {
        open = collided(open, {start, end});
      }
    }
  }
  return open;
}

Edges Wiring::distortion(NodeIndex sender, ByteView frame, Instant start, Random& random) const {
  Edges pulses;
  const SerialSettings& line = nodes_[sender].line;
  const Duration bit = line.bit_time();
  if (reflections_per_edge_ > 0 || weak_bits_per_edge_[sender] > 0) {
    const Edges edges = transmit(frame, start, line);
    for (std::size_t edge = 0; edge + 1 < edges.size(); ++edge) {
      if (reflections_per_edge_ > 0 && random.chance(reflections_per_edge_)) {
        pulses = collided(pulses, {edges[edge] + bit / 5, edges[edge] + bit * 4 / 5});
      } else if (weak_bits_per_edge_[sender] > 0 && random.chance(weak_bits_per_edge_[sender])) {
        pulses = collided(pulses, {edges[edge], edges[edge] + bit});
      }
    }
  }
  if (strays_per_frame_ > 0 && random.chance(strays_per_frame_)) {
    const Instant released = start + line.send_time(frame.size()) + 4 * bit;
    pulses = collided(pulses, {released, released + bit * stray_bits[random.next() % 3]});
  }
  return pulses;
}

Wiring::Burst Wiring::next_noise(Instant from) const {
  Burst next;
  for (const auto& [recurrence, longest] : noises_) {
    if (const Instant start = recurrence.next(from); start < next.start) {
      next = {start, longest};
    }
  }
  return next;
}

}  // namespace mewlink::emulator
