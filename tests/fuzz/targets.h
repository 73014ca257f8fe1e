#pragma once

// Every parser, as a function of any bytes. It may throw a UserError, and must do nothing worse.

#include <span>

#include "core/line/bytes.h"
#include "core/text/names.h"

namespace mewlink::testing {

/// Whether a capture is only read. That takes a hundredth of the time of analyzing it too.
enum class Depth { reader, analysis };

std::span<const Named<void (*)(ByteView)>> fuzz_targets();

/// Runs the target of this name, and returns whether it took the input without a UserError.
bool accepts(std::string_view target, ByteView input, Depth depth = Depth::analysis);

}  // namespace mewlink::testing
