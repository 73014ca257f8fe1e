#pragma once

#include "core/line/bytes.h"
#include "core/network/event.h"
#include "core/protocols/protocol.h"

namespace mewlink::emulator {

/// A good frame, as a program with this bug would have written it.
Bytes with_bug(CheckBug bug, Protocol protocol, Bytes frame);

}  // namespace mewlink::emulator
