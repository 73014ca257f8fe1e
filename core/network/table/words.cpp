#include "core/network/table/words.h"

#include <algorithm>

#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink::table {

Words words_of(std::string_view text) {
  Words words;
  char before = ' ';
  const auto kind = [](char one) {
    const bool is_letter = ((one | 0x20) >= 'a' && (one | 0x20) <= 'z') || one < 0;
    return (is_letter ? 1 : 0) + (one >= '0' && one <= '9' ? 2 : 0);
  };
  for (const char one : narrowed(text)) {
    if (kind(one) != 0 &&
        (kind(one) != kind(before) || (before >= 'a' && one >= 'A' && one <= 'Z'))) {
      words.emplace_back();
    }
    if (kind(one) != 0) {
      words.back() += lower_case({&one, 1});
    }
    before = one;
  }
  return words;
}

bool has_any(const Words& words, std::string_view choices) {
  const std::vector<std::string_view> wanted = split(choices, ' ');
  return std::ranges::find_first_of(words, wanted) != words.end();
}

}  // namespace mewlink::table
