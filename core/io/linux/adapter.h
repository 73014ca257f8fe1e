#pragma once

#include <filesystem>

#include "core/io/port/port.h"

namespace mewlink {

/// What its driver tells of a serial device's chip. `folder` is the device's in sysfs.
PortFacts adapter_facts(const std::filesystem::path& folder);

}  // namespace mewlink
