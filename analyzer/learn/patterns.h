#pragma once

// Writes what was learned as a layout's patterns.
//
// Only the delimiters and the frame type must match. Any other byte may have been constant by
// chance, so it is left to the check code.

#include "analyzer/learn/word_placement.h"

namespace mewlink::analyzer {

/// Fills in the layout's formats. Its check and unit coding must be set.
void write_patterns(const SortedFrames& traffic, const Columns& columns, const WordPlacement& words,
                    const Network& network, LearnedLayout& learned);

/// "byte 2", "bytes 3-4" or "bytes 2-3 from the end", counting from 1.
std::string place_text(const ColumnField& field);

}  // namespace mewlink::analyzer
