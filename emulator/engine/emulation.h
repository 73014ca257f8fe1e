#pragma once

#include "core/io/source.h"
#include "core/network/network.h"
#include "core/protocols/w0/layout.h"
#include "emulator/bus/bus.h"
#include "emulator/plc/plc.h"

namespace mewlink::emulator {

enum class Timing { worst, free };

inline constexpr auto timings = std::to_array<Named<Timing>>({
    {Timing::worst, "worst"},
    {Timing::free, "free"},
});

struct Options {
  std::uint64_t seed = 1;
  Timing timing = Timing::worst;
  w0::Layout layout = w0::reference_layout();  ///< Of a PLC link.
};

/// A network running in virtual time. As a source, it gives what the tap hears.
class Emulation : public Source, protected Listeners {
 public:
  const SourceInfo& info() const override { return info_; }

  /// Ends at the time last given to run_until(), and goes on if that is moved.
  std::optional<Chunk> next() override;

  static constexpr NodeIndex tap = 0;
  Bus& bus() { return bus_; }

  void run_until(Instant end) { end_ = end; }
  Instant now() const { return now_; }

  const std::vector<FaultEvent>& faults() const { return faults_; }

  /// Replaces the network's faults from now on.
  void set_faults(std::vector<FaultEvent> events);

  /// The first station with this unit, which must be in the network.
  virtual Plc& plc(Unit unit) = 0;
  bool has_fault(Fault fault, Unit unit) const { return find_fault(fault, unit) != nullptr; }

  /// The event that is active now with this fault and this unit, or with no unit. May be null.
  const FaultEvent* find_fault(Fault fault, std::optional<Unit> unit) const;

 protected:
  /// `stations` are the nodes after the tap, which is node 0.
  Emulation(const Network& network, std::vector<Node> stations, std::uint64_t seed);

  /// One for each station, and then one for each second station that an event switches on.
  static std::vector<Node> nodes_of(const Network& network);

  void record(const Signal& frame);
  void record(const Chunk& chunk) { heard_.add(chunk); }
  void record(std::span<const UartByte> bytes);

  /// When the stations next have something to do, and doing it.
  virtual Instant next_action() const = 0;
  virtual void act() = 0;

  /// Called at the start, and whenever a fault begins or ends.
  virtual void faults_changed() = 0;

 private:
  void change_faults();

  SourceInfo info_;
  Bus bus_;
  std::vector<FaultEvent> faults_;
  Instant next_fault_change_;
  Instant now_;
  Instant end_;
  ChunkLog heard_;
  std::size_t next_chunk_ = 0;
  Instant last_chunk_;
};

/// A write event as it runs.
struct RunningWrite {
  WriteEvent event;
  Instant next = event.at;
  Word value = event.value;

  /// What a word that holds `before` is set to.
  Word step(Word before) {
    const Word written = event.pattern == WritePattern::toggle ? before ^ value : value;
    value = static_cast<Word>(value + (event.pattern == WritePattern::counter ? 1 : 0));
    return written;
  }
  void schedule(Instant now) { next = now + event.every < event.until ? now + event.every : never; }
};

}  // namespace mewlink::emulator
