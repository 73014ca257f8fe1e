// The cable, who is connected to it, and what is wrong with it at the moment.
#pragma once

#include <optional>
#include <vector>

#include "core/line/serial_settings.h"
#include "core/line/uart.h"
#include "emulator/bus/line_physics.h"
#include "emulator/bus/recurrence.h"

namespace mewlink::emulator {

/// A station or the tap, by its place in Wiring::nodes.
using NodeIndex = std::size_t;

struct Node {
  std::optional<Unit> unit;  ///< Empty for the tap.
  double position_m = 0;
  SerialSettings line;
  bool swapped = false;
  bool is_master = false;     ///< Of a polled bus.
  Duration releases_early{};  ///< How long before the end of a frame its driver lets go.
  Duration holds_late{};      ///< How long after it the driver still holds the line high.

  bool operator==(const Node&) const = default;
};

class Wiring {
 public:
  Wiring(std::vector<Node> nodes, Network network);

  /// Makes the wiring sound, and then applies those of `events` that are active.
  void apply(std::span<const FaultEvent> events, Instant now, std::uint64_t seed);

  const std::vector<Node>& nodes() const { return nodes_; }

  /// Whether every node hears every other exactly, as long as they take turns.
  bool is_sound() const { return is_sound_; }

  bool connects(NodeIndex a, NodeIndex b) const;

  /// When a loose contact between two nodes is open, as the low stretches of a line.
  Edges openings(NodeIndex a, NodeIndex b, Instant from, Instant to) const;

  /// The pulses that reflections, overload and a floating line add to a frame.
  Edges distortion(NodeIndex sender, ByteView frame, Instant start, Random& random) const;

  struct Burst {
    Instant start = never;
    Duration longest{};
  };

  /// The next burst of noise.
  Burst next_noise(Instant from) const;

 private:
  struct Contact {
    std::optional<Unit> unit;
    std::optional<double> position_m;
    Recurrence recurrence;
    Duration longest;
  };

  struct Noise {
    Recurrence recurrence;
    Duration longest;
  };

  void apply(const FaultEvent& event, std::uint64_t seed);
  bool lies_between(double position_m, NodeIndex a, NodeIndex b) const;

  Network network_;
  std::vector<Node> sound_nodes_;
  std::vector<Node> nodes_;
  std::vector<double> breaks_;
  std::vector<Contact> contacts_;
  std::vector<Noise> noises_;
  double reflections_per_edge_ = 0;
  std::vector<double> weak_bits_per_edge_;  // By sender.
  double strays_per_frame_ = 0;
  bool is_sound_ = true;
};

}  // namespace mewlink::emulator
