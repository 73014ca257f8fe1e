#pragma once

#include "core/network/network.h"

namespace mewlink {

/// Gives every send area that has no start yet a place of its own, with `spare` free words after
/// it. Starts that are given stay. Throws a UserError that says by how much, if they do not fit.
Network allocate(Network network, int spare);

}  // namespace mewlink
