// What an oscilloscope adds to the bytes.
#pragma once

#include <span>
#include <vector>

#include "core/line/time.h"

namespace mewlink {

// TIA-485.
inline constexpr double receiver_threshold_v = 0.2;
inline constexpr double least_driver_v = 1.5;
inline constexpr double driver_test_ohms = 54;
inline constexpr double lowest_common_mode_v = -7;
inline constexpr double highest_common_mode_v = 12;

enum class SignalKind {
  differential,  ///< A minus B of an RS-485 pair.
  single_ended,  ///< A logic level, or one wire against ground.
  rs232,
};

struct ScopeInfo {
  Seconds sample_time{};
  std::vector<std::string> channels;  ///< All that the file has.
  SignalKind kind{};
};

/// "20 MS/s".
std::string sample_rate_text(Seconds sample_time);

/// A stretch of the signal that the bytes are read from.
struct Voltages {
  Duration age{};  ///< Of the first sample, at the time of the chunk that carries them.
  std::span<const float> volts;
  std::span<const float> common_mode;  ///< Empty unless A and B were recorded apart.
};

}  // namespace mewlink
