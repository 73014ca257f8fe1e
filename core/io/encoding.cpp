#include "core/io/encoding.h"

#include <algorithm>
#include <optional>

#include "core/io/code_page.h"
#include "core/io/encoding_guess.h"
#include "core/text/error.h"
#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

constexpr std::size_t longest_character = 4;

/// The last character may be cut off if `is_start`.
bool is_utf8(std::string_view bytes, bool is_start) {
  for (std::size_t length = 1; length > 0 && !bytes.empty(); bytes.remove_prefix(length)) {
    length = utf8_length(bytes);
  }
  return bytes.empty() || (is_start && bytes.size() < longest_character);
}

std::string with_plain_line_ends(std::string_view text) {
  std::string plain;
  char previous = 0;
  for (const char byte : text) {
    if (byte != '\n' || previous != '\r') {
      plain += byte == '\r' ? '\n' : byte;
    }
    previous = byte;
  }
  return plain;
}

native::Converted convert(std::string_view bytes, const std::string& encoding) {
  std::optional<native::Converted> result = native::to_utf8(bytes, encoding);
  if (!result) {
    fail("unknown encoding '{}'. Use a name such as utf-8, windows-1252, shift_jis or gbk.",
         encoding);
  }
  std::string_view text = result->text;
  text.remove_prefix(text.starts_with(utf8_mark) ? utf8_mark.size() : 0);
  return {with_plain_line_ends(text), result->is_whole};
}

/// Our files are mostly ASCII, so without a byte-order mark UTF-16 shows by its zero bytes.
std::optional<std::string> unicode_encoding(std::string_view bytes, bool is_start) {
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  }
  const auto are_high_halves = [&](std::size_t side) {
    return zeros[side] > bytes.size() / 4 && zeros[1 - side] <= zeros[side] / 8;
  };
  if (bytes.starts_with("\xFF\xFE") || are_high_halves(1)) {
    return "UTF-16LE";
  }
  if (bytes.starts_with("\xFE\xFF") || are_high_halves(0)) {
    return "UTF-16BE";
  }
  return is_utf8(bytes, is_start) ? std::optional<std::string>("UTF-8") : std::nullopt;
}

/// Windows programs that say Shift_JIS mean its own code page, in which 5C stays a backslash.
std::string iconv_name(const std::string& encoding) {
  const std::string lower = lower_case(encoding);
  return lower == "shift_jis" || lower == "shift-jis" || lower == "sjis" ? "CP932" : encoding;
}

}  // namespace

DecodedText decode_text(std::string_view bytes, std::string_view source,
                        const std::string& encoding) {
  const std::optional<std::string> known =
      encoding.empty() ? unicode_encoding(bytes, false) : encoding;
  const std::vector<std::string> candidates = known ? std::vector{*known} : rank_code_pages(bytes);
  for (const std::string& candidate : candidates) {
    native::Converted converted = convert(bytes, iconv_name(candidate));
    if (converted.is_whole && converted.text.find('\0') == std::string::npos) {
      const std::string shown = candidate == "CP932" ? "Shift_JIS" : candidate;
      return {std::move(converted.text), known ? "" : shown};
    }
  }
  fail("{} is not text in {}. If it is a text file, name its encoding with --encoding.", source,
       known.value_or("any usual encoding"));
}

std::vector<std::string> likely_encodings(std::string_view start) {
  const std::optional<std::string> known = unicode_encoding(start, true);
  return known ? std::vector{*known} : rank_code_pages(start);
}

std::string decode_leniently(std::string_view bytes, const std::string& encoding) {
  return convert(bytes, iconv_name(encoding)).text;
}

}  // namespace mewlink
