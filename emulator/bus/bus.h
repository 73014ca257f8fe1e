// A two-wire line. A frame that meets nothing on its way is handed over as it was sent. Anything
// else is turned into levels, mixed, and read by each listener's own UART.
#pragma once

#include <functional>
#include <vector>

#include "emulator/bus/wiring.h"

namespace mewlink::emulator {

/// A frame, or a burst of noise, while it is on the line.
struct Signal {
  std::optional<NodeIndex> sender;  ///< Empty for noise.
  Instant start;
  Instant end;
  Bytes bytes;
  Edges pulses;    ///< Turn the line over.
  Edges undriven;  ///< Low where its own driver has let go, or another holds the line high.
  bool ended = false;
};

class Listeners {
 public:
  virtual ~Listeners() = default;

  /// All of `listeners` heard this frame exactly.
  virtual void hear_intact(std::span<const NodeIndex> listeners, const Signal& frame) = 0;

  virtual void hear_bytes(NodeIndex listener, std::span<const UartByte> bytes) = 0;
};

class Bus {
 public:
  Bus(std::vector<Node> nodes, const Network& network, std::uint64_t seed);

  const Wiring& wiring() const { return wiring_; }

  /// `watcher` is shown each frame and each burst of noise as it begins.
  void watch(std::function<void(const Signal&)> watcher) { watcher_ = std::move(watcher); }

  /// The level that a frame's driver puts on the line, as it reaches `listener`.
  Edges driven_level(const Signal& frame, NodeIndex listener) const;

  void apply_faults(std::span<const FaultEvent> events, Instant now);

  /// Starts a frame, and returns when it will have been sent.
  Instant send(NodeIndex sender, ByteView frame, Instant now);

  /// When the frames that `listener` hears at present will end. In the past if there are none.
  Instant busy_until(NodeIndex listener) const;

  Instant next_event() const { return next_event_; }

  /// Does what is due at next_event(). A listener is told once its part of the line falls quiet.
  void step(Listeners& listeners);

 private:
  Edges undriven_parts(NodeIndex sender, Instant start, Instant sent) const;
  bool reaches(const Signal& signal, NodeIndex listener) const;
  bool is_intact(const Signal& signal, NodeIndex listener) const;
  void deliver(NodeIndex listener, Instant now, Listeners& listeners);
  std::vector<UartByte> read_line(NodeIndex listener, std::span<const Signal* const> heard) const;
  void drop_delivered();
  void schedule();

  Wiring wiring_;
  std::function<void(const Signal&)> watcher_;
  std::uint64_t seed_;
  Random random_;
  std::vector<Signal> signals_;
  std::vector<Instant> heard_until_;  // By node.
  std::vector<Instant> deaf_until_;   // A station does not hear while it sends.
  std::vector<Instant> held_until_;   // By node: when its driver lets go of the idle line.
  std::vector<std::vector<NodeIndex>> all_others_;  // By node.
  Bytes spare_;
  Wiring::Burst next_noise_;
  Instant next_event_ = never;
};

}  // namespace mewlink::emulator
