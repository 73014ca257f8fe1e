// The circuit that a network file describes, and what it predicts.
#pragma once

#include "core/findings/finding.h"
#include "core/line/circuit.h"
#include "core/network/network.h"

namespace mewlink {

/// A drop for each station, in the network's order, and a last one for the tap. Stations without
/// positions stand 20 m apart. Where no station has a terminator key, both ends have one.
Circuit planned_circuit(const Network& network);

/// One at each end, of the planned value, and no other.
std::vector<Resistor> proper_terminators(const Network& network, const Circuit& circuit);

/// A listener's worst level in the middle of a bit, less the receiver's threshold.
struct Margin {
  int baud = 0;
  double volts = 0;
  std::size_t sender = 0;  ///< Drops.
  std::size_t listener = 0;
};

/// For each of `senders`, at its worst among `listeners`. They give `driver_v` into the test load.
std::vector<Margin> margins_of(const Circuit& circuit, std::span<const std::size_t> senders,
                               std::span<const std::size_t> listeners, int baud, double driver_v);

struct SignalPlan {
  Margin worst;                  ///< Between any two stations, for the weakest driver allowed.
  std::optional<Margin> faster;  ///< The same at the next baud rate.
  std::optional<double> idle_v;  ///< The lowest at any station, if the file describes the bias.
  Findings findings;
};

/// Empty without positions.
std::optional<SignalPlan> plan_signal(const Network& network);

}  // namespace mewlink
