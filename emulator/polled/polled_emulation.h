#pragma once

#include <deque>

#include "emulator/engine/emulation.h"
#include "emulator/plc/responder.h"
#include "emulator/polled/poller.h"

namespace mewlink::emulator {

/// A master and its slaves on a bus, in any protocol that has a dialect and a responder.
class PolledEmulation final : public Emulation {
 public:
  PolledEmulation(const Network& network, const Options& options);

  Plc& plc(Unit unit) override;

 private:
  /// What is at each node after the tap.
  struct Member {
    Station described;
    std::optional<FaultEvent> twin_of;
    Duration skew{};  // Two stations never answer at the very same instant.
    std::unique_ptr<Plc> plc;
    std::unique_ptr<Responder> responder;  // Null for the master.
    bool is_on = true;
    std::deque<std::pair<Instant, Bytes>> due;
  };

  /// A second master, which asks without listening first. These have the last nodes.
  struct Intruder {
    FaultEvent event;
    Bytes request;
    Recurrence recurrence;
    Instant next;
  };

  static std::vector<Node> with_computers(const Network& network);
  void add_member(const Station& station, const std::optional<FaultEvent>& twin_of);

  Instant next_action() const override;
  void act() override;
  Instant send(NodeIndex node, Bytes frame);
  void record_own(const Signal& frame);
  void faults_changed() override;
  void hear_intact(std::span<const NodeIndex> listeners, const Signal& frame) override;
  void hear_bytes(NodeIndex listener, std::span<const UartByte> bytes) override;
  void hear(NodeIndex listener, ByteView bytes, bool damaged);

  Network network_;
  Timing timing_;
  Random random_;
  std::vector<Member> members_;
  NodeIndex master_ = 0;
  std::optional<Poller> poller_;
  std::vector<RunningWrite> writes_;
  std::vector<Intruder> intruders_;
  bool tap_is_master_ = false;  // Where an adapter echoes, the tap is the master's own adapter.
};

}  // namespace mewlink::emulator
