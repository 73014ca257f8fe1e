// An RS-485 line as a circuit: a lossy transmission line with what hangs on it. It is linear, and
// is solved in the frequency domain.
#pragma once

#include <span>
#include <vector>

#include "core/line/voltages.h"

namespace mewlink {

inline constexpr double light_m_per_s = 299'792'458;
inline constexpr double usual_terminator_ohms = 120;
inline constexpr double usual_driver_ohms = 28;
inline constexpr double open_ohms = 1e7;

struct CableFacts {
  double impedance_ohms = 120;
  double velocity_factor = 0.68;
  double loop_ohms_per_m = 0.1;  ///< Both wires of 0.35 mm².
  double skin_ohms_per_m = 0;    ///< What the skin effect adds to that at 1 MHz.

  Seconds delay(double metres) const { return Seconds(metres / velocity_factor / light_m_per_s); }
  double metres(Seconds delay) const { return delay.count() * velocity_factor * light_m_per_s; }
};

/// Where something can send or listen.
struct Drop {
  double position_m = 0;
  double stub_m = 0;
};

struct Resistor {
  double position_m = 0;
  double ohms = 0;
};

/// One resistor from A to a supply, and one from B to ground.
struct Bias {
  double position_m = 0;
  double ohms = 0;  ///< Of each.
  double volts = 5;
};

/// The cable reaches from the first thing on it to the last.
struct Circuit {
  CableFacts cable;
  std::vector<Drop> drops;
  std::vector<Resistor> terminators;
  std::vector<Resistor> joints;  ///< In series. A drop at the same position is before it.
  std::optional<Bias> bias;
  double drop_farads = 50e-12;
};

struct Driver {
  std::size_t drop = 0;
  double ohms = usual_driver_ohms;
  Seconds spread{};  ///< Its edge is a Gaussian step with this deviation.
};

/// An edge takes this many times its spread from 10% to 90%.
inline constexpr double edge_per_spread = 2.563;

/// The open-circuit voltage of a driver that gives `volts` into the standard's test load.
constexpr double source_volts(double volts, double driver_ohms = usual_driver_ohms) {
  return volts * (driver_test_ohms + driver_ohms) / driver_test_ohms;
}

/// A voltage at even steps of time, around an edge at time 0.
struct Curve {
  Seconds start{};
  Seconds step{};
  std::vector<double> volts;

  Seconds time_of(std::size_t index) const { return start + step * index; }
  Seconds end() const { return time_of(volts.size() - 1); }
  /// Between its points it is a straight line, and beyond its ends level.
  double at(Seconds time) const;
};

/// For each driver, what `listener` sees when its source steps by 1 V and the others are off. Time
/// 0 is when the edge first arrives. The curves last nearly `length`, by which the line should have
/// settled. An edge is never sharper than finest_spread().
std::vector<Curve> step_responses(const Circuit& circuit, std::size_t listener,
                                  std::span<const Driver> drivers, Seconds length,
                                  std::size_t points = 512);

constexpr Seconds finest_spread(Seconds length, std::size_t points = 512) {
  return length * 1.2 / points;
}

/// At each drop, while nobody drives.
std::vector<double> idle_volts(const Circuit& circuit);

/// From one end to the other and back, with the longest stub.
Seconds round_trip(const Circuit& circuit);

/// The least voltage in the middle of a bit, over all patterns of bits, for a source of ±1 V.
double worst_eye(const Curve& step, Seconds bit);

}  // namespace mewlink
