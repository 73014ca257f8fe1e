#pragma once

#include "analyzer/diagnosis/explanation.h"

namespace mewlink::analyzer {

/// Adds an episode for each group of stations that fell silent together.
void add_breaks(std::vector<Episode>& episodes, const Scene& scene);

}  // namespace mewlink::analyzer
