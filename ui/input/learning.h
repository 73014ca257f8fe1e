#pragma once

// What `learn` does, on the command line and in the window.

#include "analyzer/learn/learn.h"
#include "core/io/source.h"

namespace mewlink::ui {

/// Reads "LD0=0x1234".
analyzer::KnownValue parse_known(std::string_view text);

/// From the start of `source`.
analyzer::LearnedLayout learn_from(Source& source, const Network& network,
                                   std::span<const analyzer::KnownValue> known);

/// The layout takes the file's name.
void save_layout(const std::string& path, analyzer::LearnedLayout& learned);

}  // namespace mewlink::ui
