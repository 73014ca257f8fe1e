// The emulated line as a circuit.
#pragma once

#include "core/planning/planned_circuit.h"

namespace mewlink::emulator {

/// What a sound driver gives into the standard's load.
inline constexpr double usual_driver_v = 2.4;
inline constexpr double usual_noise_v = 0.02;

class LinePhysics {
 public:
  /// The planned line, with those of `events` that are active.
  LinePhysics(const Network& network, std::span<const FaultEvent> events, Instant now);

  const Circuit& circuit() const { return circuit_; }
  std::size_t tap() const { return tap_; }
  /// Without a unit, the tap's.
  std::size_t drop_of(std::optional<Unit> unit) const;
  double driver_v(std::size_t drop) const { return driver_v_[drop]; }
  double noise_v() const { return noise_v_; }
  double common_mode_v() const { return common_mode_v_; }

  /// For each drop, the chance that noise turns a bit of its own over for its worst listener.
  std::vector<double> bit_error_rates(int baud) const;

 private:
  void apply(const FaultEvent& event, const Network& network);

  Circuit circuit_;
  std::vector<Unit> units_;
  std::size_t tap_;
  std::vector<double> driver_v_;
  double noise_v_;
  double common_mode_v_ = 0;
  bool is_degraded_;
};

}  // namespace mewlink::emulator
