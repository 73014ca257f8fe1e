// Tells faults from their effects.
//
// A station whose frames are garbled drops off the link, and so may others. A mended cable makes
// two links collide. None of that is a fault of its own, and none of it is the bystanders' doing.
#pragma once

#include "analyzer/diagnosis/explanation.h"

namespace mewlink::analyzer {

/// Gives each episode its role, and adds one for stations that fell silent together.
void tell_effects(std::vector<Episode>& episodes, const Scene& scene);

}  // namespace mewlink::analyzer
