#pragma once

// The calls on sockets that differ between systems.

#include <cstdint>
#include <span>

#include "core/line/time.h"

namespace mewlink::native {

enum class Socket : std::intptr_t {};

/// Returns whether one of them has something to read, or has ended, within that time.
bool wait_to_read(std::span<const Socket> sockets, Duration timeout);

/// A peer that loses its power says nothing, just like a quiet line. So it is asked every second,
/// and given up after a few.
void keep_alive(Socket socket);
/// At most. The socket is kept alive.
Duration since_sign_of_life(Socket socket);

/// Lets a server have its port again at once after a restart, but never while another has it.
void claim_port(Socket socket);

}  // namespace mewlink::native
