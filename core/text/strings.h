#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mewlink {

std::string lower_case(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(std::span<const std::string> items, std::string_view separator);

/// "a", "a and b", "a, b and c".
std::string listed(std::span<const std::string> items, std::string_view last_word = "and");

/// "1 frame", "2 frames".
std::string counted(std::int64_t count, std::string_view noun);

/// The text with its first letter in upper case.
std::string capitalised(std::string text);

/// A whole number, in decimal or after "0x" in hex.
std::optional<std::int64_t> parse_integer(std::string_view text);
std::optional<double> parse_number(std::string_view text);

/// A sentence to follow "unknown ...": the nearest choice if `word` looks like a typo, or else all.
std::string suggestion(std::string_view word, std::span<const std::string_view> choices);

}  // namespace mewlink
