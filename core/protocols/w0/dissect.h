#pragma once

#include "core/protocols/w0/codec.h"

namespace mewlink::w0 {

Dissection dissect(const Layout& layout, const Frame& frame);

/// The link words in a good data frame whose send areas are known: relays, then registers. Words
/// that take several frames are given with the last, and only if `earlier` has all the others.
std::vector<Value> link_values(const Layout& layout, const Message& message, ByteView frame,
                               ByteView earlier = {});

/// What a message says, in a line.
std::string summarise(const Message& message);

}  // namespace mewlink::w0
