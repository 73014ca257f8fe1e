// Recognises a PLC link by the one thing that the manual tells of its traffic: between two link
// tables of 13 + 2n bytes come n data frames of 23 + 4w bytes.
#pragma once

#include "analyzer/recognition/shape/shape.h"
#include "analyzer/recognition/trial.h"

namespace mewlink::analyzer {

/// Empty unless at least `fewest_rounds` cycles, and a fair share of all, fit the rule.
std::optional<Shape> find_shape(const Sample& sample, int fewest_rounds);

}  // namespace mewlink::analyzer
