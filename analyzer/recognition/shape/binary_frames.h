// Finds the end of a binary frame, which no delimiter shows.
//
// A frame ends where its check holds. A short check holds by chance too, so of such places the one
// wins that has the usual size, a gap on the line, or what looks like the next frame after it.
#pragma once

#include "analyzer/recognition/shape/framing.h"

namespace mewlink::analyzer {

Match match_binary(const Framing& framing, const Window& window);

std::optional<std::size_t> damaged_binary_size(const Openings& openings, const Window& window);

/// Whether the check holds once the escapes of HDLC, SLIP or DLE stuffing are undone.
bool holds_without_escapes(const FoundCheck& check, ByteView frame);

}  // namespace mewlink::analyzer
