#pragma once

#include "analyzer/recognition/shape/shape.h"

namespace mewlink::analyzer {

/// The data frames between two link tables.
using Round = std::vector<ByteView>;

/// Fills in the shape's sender fields: those that differ between all the frames of a round, and
/// stay the same from one round to the next.
void find_sender_fields(std::span<const Round> rounds, std::span<const ByteView> tables,
                        Shape& shape);

}  // namespace mewlink::analyzer
