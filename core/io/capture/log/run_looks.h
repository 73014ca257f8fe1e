// What a run looks like by itself, with no other line to go by.
#pragma once

#include "core/io/capture/log/run.h"

namespace mewlink::logs {

inline constexpr std::size_t shortest_frame = 4;

/// `choices` are in lower case, with spaces between them.
bool has_word(std::string_view label, std::string_view choices);

/// Whether the last word of its label says that it is an identifier, or decoded already.
bool names_identity(const Run& run);

/// Whether it is too long for a count, an address or a word. `bytes` are what it reads as.
bool is_long(const Run& run, ByteView bytes);

/// Such as a build's number.
bool is_short_word(const Run& run);

bool may_be_mac_address(const Run& run);

std::string style_of(const Run& run);
bool is_unpadded(const Run& run);
bool shows_hex(const Run& run);

}  // namespace mewlink::logs
