#pragma once

#include "emulator/engine/emulation.h"

namespace mewlink::emulator {

/// A PLC link or a polled bus, whose settings must be in range: see require_usable().
std::unique_ptr<Emulation> make_emulation(const Network& network, const Options& options);

}  // namespace mewlink::emulator
