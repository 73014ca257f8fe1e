#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mewlink {

struct DecodedText {
  std::string text;              ///< UTF-8, with every line ending as "\n".
  std::string guessed_encoding;  ///< Empty unless the file had to be taken for a code page.
};

/// Reads text as editors and spreadsheets save it: UTF-8, UTF-16, Windows-1252, Shift_JIS or GBK.
/// A non-empty `encoding` overrides the guess. `source` names the file in errors.
DecodedText decode_text(std::string_view bytes, std::string_view source,
                        const std::string& encoding = {});

/// What a file that starts so may be in, the most plausible first.
std::vector<std::string> likely_encodings(std::string_view start);
/// For logs, in which a stray byte must not cost the whole file: it becomes U+FFFD.
std::string decode_leniently(std::string_view bytes, const std::string& encoding);

}  // namespace mewlink
