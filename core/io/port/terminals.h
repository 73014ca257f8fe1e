#pragma once

#include "core/io/port/port.h"

namespace mewlink {

/// A serial device, or a pseudo-terminal that another program made.
std::unique_ptr<Port> open_serial(const std::string& path, const SerialSettings& settings,
                                  Access access, const Warn& warn);

bool is_pseudo_terminal(const std::string& path);

/// Makes a pseudo-terminal, and links `path` to it for as long as the port is open.
std::unique_ptr<Port> open_new_pty(const std::string& path);

}  // namespace mewlink
