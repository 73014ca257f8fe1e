// Recordings of a line's level, and the serial bytes in them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/io/capture_options.h"

namespace mewlink {

/// The levels of up to 64 channels from some time on, channel 0 in bit 0.
struct Levels {
  Instant time;
  std::uint64_t bits = 0;
};

struct LogicChannel {
  std::string name;
  int bit = 0;
};

/// One file format's way to the levels.
class LogicRecording {
 public:
  virtual ~LogicRecording() = default;

  virtual const std::vector<LogicChannel>& channels() const = 0;
  virtual Duration resolution() const = 0;

  /// Goes to the start, from where read() reports changes of the channels in `mask`.
  virtual void rewind(std::uint64_t mask) = 0;

  /// Appends some more changes, the first levels among them. Returns the time up to which all are
  /// known, or nothing at the end.
  virtual std::optional<Instant> read(std::vector<Levels>& changes) = 0;

  // As for a Source.
  virtual std::string cut_reason() const = 0;
  virtual std::string skipped() const { return {}; }
  virtual std::optional<double> progress() const { return std::nullopt; }

  // For levels that were sliced from voltages.
  virtual void describe(SourceInfo& /*info*/) const {}
  /// Whether its one channel is worth a report even without bytes.
  virtual bool may_be_silent() const { return false; }
  /// Those of the last read(), for a chunk at `now`.
  virtual const Voltages* voltages_before(Instant /*now*/) { return nullptr; }
};

/// Receives the serial bytes in a recording. Whatever `options` leaves open is detected.
std::unique_ptr<Source> open_logic(std::unique_ptr<LogicRecording> recording,
                                   const std::string& name, const CaptureOptions& options);

}  // namespace mewlink
