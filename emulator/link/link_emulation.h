#pragma once

#include <map>

#include "emulator/engine/emulation.h"
#include "emulator/link/frame_codec.h"
#include "emulator/link/link_plc.h"
#include "emulator/link/token_station.h"

namespace mewlink::emulator {

/// A PLC link: token stations on a bus, with the network file's events.
class LinkEmulation final : public Emulation {
 public:
  /// The settings must be in range: see require_usable().
  LinkEmulation(const Network& network, const Options& options);

  /// The first station with this unit, which must be in the network.
  TokenStation& station(Unit unit);
  Plc& plc(Unit unit) override;

 private:
  struct Member {
    TokenStation station;
    Station described;
    std::optional<FaultEvent> twin_of;  // The event for which this second PLC exists.
    Sent sent;
  };

  struct TokenLoss {
    FaultEvent event;
    Instant next;
  };

  Member& member_at(NodeIndex node) { return members_[node - 1]; }

  Instant next_action() const override { return std::min(next_wake_, next_write_); }
  void act() override;
  void faults_changed() override;
  void hear_intact(std::span<const NodeIndex> listeners, const Signal& frame) override;
  void hear_bytes(NodeIndex listener, std::span<const UartByte> bytes) override;

  void add_member(const Station& station, const Options& options,
                  std::optional<FaultEvent> twin_of);
  bool should_be_on(const Member& member) const;
  SendAreas send_areas(const Member& member) const;
  bool loses_token(const Member& member, const LinkFrame& frame);
  void wake(NodeIndex node);
  void run_programs();
  void find_next_wake();

  Network network_;
  FrameCodec codec_;
  Random random_;
  std::uint64_t seed_;
  std::vector<Member> members_;
  std::map<Unit, LinkPlc> served_;
  std::vector<RunningWrite> writes_;
  std::vector<TokenLoss> token_losses_;
  Instant next_write_ = time_zero;
  Instant next_wake_ = never;
};

}  // namespace mewlink::emulator
