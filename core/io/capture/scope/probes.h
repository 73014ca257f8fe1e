// Which of a scope's channels carry a serial line, and how.
#pragma once

#include "core/io/capture/scope/scope_recording.h"
#include "core/line/slicer.h"

namespace mewlink {

/// One channel, or the difference of two.
struct Probe {
  std::string name;
  std::size_t plus = 0;
  std::optional<std::size_t> minus;
  SignalKind kind{};
  Slicer slicer{0, 0};
  int good_bytes = 0;  ///< Zero for a pair that only rests.

  std::vector<float> volts_in(const Samples& samples) const;
};

/// Those that `options` name, or else those found. Empty if `samples` show no serial line.
std::vector<Probe> find_probes(const Samples& samples, const ScopeRecording::Facts& facts,
                               const std::string& name, const CaptureOptions& options);

/// "Its channels are 'CH1' and 'CH2', sampled at 20 MS/s."
std::string channels_text(const ScopeRecording::Facts& facts);

}  // namespace mewlink
