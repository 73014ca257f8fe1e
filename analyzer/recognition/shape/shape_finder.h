// Recognises a PLC link by what its traffic shows: frames that pass one check, from stations that
// take turns. The manual's sizes only label what is found.
#pragma once

#include "analyzer/recognition/shape/link_signs.h"
#include "analyzer/recognition/trial/trial.h"

namespace mewlink::analyzer {

/// Empty unless stations take turns for at least `rounds_needed` cycles, with nobody polling them.
std::optional<Shape> find_shape(const Sample& sample, int rounds_needed, const Expected& expected);

}  // namespace mewlink::analyzer
