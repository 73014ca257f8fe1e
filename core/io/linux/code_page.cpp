#include "core/io/code_page.h"

#include <algorithm>
#include <cstdint>

#include <iconv.h>

namespace mewlink::native {

std::optional<Converted> to_utf8(std::string_view bytes, const std::string& encoding) {
  constexpr std::string_view replacement_character = "\xEF\xBF\xBD";
  constexpr std::size_t most_growth = 4;  // UTF-8 bytes for each byte of any other encoding.
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return std::nullopt;
  }
  std::string input(bytes);
  Converted result{std::string(bytes.size() * most_growth, '\0')};
  char* in = input.data();
  char* out = result.text.data();
  std::size_t in_left = input.size();
  std::size_t out_left = result.text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  while (in_left > 0 && out_left >= replacement_character.size()) {
    result.is_whole = false;
    out = std::ranges::copy(replacement_character, out).out;
    out_left -= replacement_character.size();
    ++in;
    --in_left;
    iconv(converter, &in, &in_left, &out, &out_left);
  }
  iconv_close(converter);
  result.text.resize(out - result.text.data());
  return result;
}

}  // namespace mewlink::native
