// Finds how a link's binary frames are cut, from a few that a check code vouches for.
#pragma once

#include "analyzer/recognition/shape/cut.h"

namespace mewlink::analyzer {

/// The way with a check code if there is one, and else some without, the likeliest first.
std::vector<Cut> binary_cuts(const Sample& sample);

}  // namespace mewlink::analyzer
