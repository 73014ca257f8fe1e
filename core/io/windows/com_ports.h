#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/line/time.h"

namespace mewlink::win32 {

/// A COM port as the Device Manager has it.
struct ComPort {
  std::string name;                 ///< "COM3".
  std::string description;          ///< "USB Serial Port".
  std::string driver;               ///< Its service, in lower case.
  std::optional<Duration> latency;  ///< FTDI's latency timer.
};

/// By rising number. None is opened.
std::vector<ComPort> com_ports();

}  // namespace mewlink::win32
