#pragma once

#include "core/io/capture/logic/logic_recording.h"

namespace mewlink {

struct SerialChannel {
  LogicChannel channel;
  bool starts_high = true;
  TraceReading reading;  ///< Of the start of the recording.
};

/// A clock or a driver-enable signal also gives bytes, but damaged ones or always the same.
bool carries_data(const TraceReading& reading);

/// The channels to read, the one that speaks first in front. Unless the user named them, these are
/// the busiest serial channel and any that take turns with it, as a request and a reply line do.
std::vector<SerialChannel> choose_channels(LogicRecording& recording, const std::string& name,
                                           const CaptureOptions& options);

}  // namespace mewlink
