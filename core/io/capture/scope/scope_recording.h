// Recordings of voltages, and the serial bytes in them.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/io/capture_options.h"

namespace mewlink {

/// Some samples of each channel, as many for one as for another.
using Samples = std::vector<std::vector<float>>;

/// Scopes mark a sample that is off the screen with an absurd value, or with none.
inline float usable_volts(double volts) {
  constexpr double most = 1000;
  return std::isnan(volts) ? 0 : static_cast<float>(std::clamp(volts, -most, most));
}

/// One file format's way to the voltages.
class ScopeRecording {
 public:
  struct Facts {
    std::vector<std::string> channels;
    Seconds sample_time{};
    std::optional<WallTime> start;
  };

  virtual ~ScopeRecording() = default;

  virtual const Facts& facts() const = 0;
  virtual void rewind() = 0;
  /// Appends up to `count` samples to each channel, in volts. Fewer only at the end.
  virtual void read(std::size_t count, Samples& samples) = 0;

  // As for a Source.
  virtual std::string cut_reason() const { return {}; }
  virtual std::string skipped() const { return {}; }
  virtual std::optional<double> progress() const = 0;
};

/// Receives the serial bytes in a recording, and hands on its voltages beside them.
std::unique_ptr<Source> open_scope(std::unique_ptr<ScopeRecording> recording,
                                   const std::string& name, const CaptureOptions& options);

/// Keysight's .bin, and Rigol's, which follows it.
std::unique_ptr<Source> open_scope_bin(File file, const std::string& name,
                                       const CaptureOptions& options);
/// Tektronix's .isf.
std::unique_ptr<Source> open_isf(File file, const std::string& name, const CaptureOptions& options);

}  // namespace mewlink
