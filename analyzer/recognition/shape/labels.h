// Gives each variety of frame in a sample its kind.
#pragma once

#include "analyzer/recognition/shape/sorting.h"

namespace mewlink::analyzer {

/// Fills in the kinds. `examples` are surely data frames.
void label_frames(const Cut& cut, const FrameList& examples, Sorting& sorting);

/// How far from a frame's start its type is likely to lie, with the sender in `field`.
std::size_t type_depth(const ColumnField& field);

/// Whether a frame is short and has just so many rising unit numbers, as a link table may.
bool lists_units(ByteView frame, std::size_t count, bool is_binary);

}  // namespace mewlink::analyzer
