#pragma once

// The words of a table's cells.

#include <string>
#include <string_view>
#include <vector>

namespace mewlink::table {

using Words = std::vector<std::string>;

/// Runs of letters and runs of digits, in lower case. "RelayStart" is two words.
Words words_of(std::string_view text);

/// `choices` have spaces between them.
bool has_any(const Words& words, std::string_view choices);

}  // namespace mewlink::table
