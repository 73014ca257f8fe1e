#pragma once

#include "core/io/port/port.h"

namespace mewlink {

/// A TCP connection to a line. It speaks telnet if the server opens with that. Only rfc2217://
/// changes the settings of the server's port, and only those that are `chosen`.
std::unique_ptr<Port> open_serial_server(const Endpoint& endpoint, const LineHints& chosen,
                                         Access access, const Warn& warn);

}  // namespace mewlink
