// Measures a sample's turns, and compares them with the manual and with the plan.
#pragma once

#include "analyzer/recognition/shape/shape.h"
#include "analyzer/recognition/shape/sorting.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

/// Fills in the sizes and the differences of a shape whose kinds and senders are known. `network`
/// may be null.
void measure(const Cut& cut, const Sorting& sorting, const Network* network, Shape& shape);

}  // namespace mewlink::analyzer
