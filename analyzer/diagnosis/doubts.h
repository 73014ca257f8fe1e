#pragma once

#include "analyzer/diagnosis/timeline.h"

namespace mewlink::analyzer {

/// What may be another fault's effect, but need not be, stays a fault and is only `possible`.
void add_doubts(Timeline& all);

}  // namespace mewlink::analyzer
