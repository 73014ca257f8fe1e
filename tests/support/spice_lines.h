// RS-485 lines as ngspice simulates them. Nothing here uses our own model of a line.
#pragma once

#include "core/line/circuit.h"
#include "tests/support/networks.h"

namespace mewlink::testing {

/// For each driver, the voltage at `listener` when its source ramps up by 1 V in `ramps`, from time
/// 0. The curve after those is the undriven line's.
std::vector<Curve> spice_steps(const Circuit& circuit, std::size_t listener,
                               std::span<const Driver> drivers, std::span<const Seconds> ramps);

inline constexpr auto spice_faults = std::to_array<std::string_view>(
    {"sound", "one_open_end", "two_open_ends", "extra_terminator", "bad_joint", "long_stub",
     "cable_break", "no_bias", "weak_driver"});

/// A random line with one of those faults, and what a scope at its tap records.
struct SpiceLine {
  Network network;
  std::vector<float> volts;
  Seconds sample_time{};
  std::optional<Code> cause;
  std::optional<double> position_m;
  std::optional<Unit> unit;
  std::string description;
};

SpiceLine spice_line(std::string_view fault, std::uint64_t seed);

analyzer::Report analyze_volts(const std::vector<std::vector<float>>& channels, Seconds sample_time,
                               const analyzer::Options& options = {});

/// Empty if the right cause comes first, with its unit, and its place in a span of 40 m at most. A
/// sound line must have no warning.
std::string miss_on(const SpiceLine& line);

}  // namespace mewlink::testing
