// Finds frames by their 16-bit check alone: where one ends, the next begins.
#pragma once

#include "core/protocols/w0/layout.h"

namespace mewlink::analyzer {

struct Chain {
  w0::Check check;
  std::size_t between = 0;  ///< The fewest bytes from a code to the next range that is covered.
  /// From the first byte covered to the end of the code. At least `between` bytes lie on each side.
  std::vector<std::pair<std::size_t, std::size_t>> ranges;
};

/// Empty unless so many frames follow each other that chance is ruled out.
std::optional<Chain> find_chain(ByteView bytes);

}  // namespace mewlink::analyzer
