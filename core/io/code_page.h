#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mewlink::native {

struct Converted {
  std::string text;
  bool is_whole = true;  ///< Nothing had to be replaced by U+FFFD.
};

/// By the system's own tables. Empty if it knows no such encoding.
std::optional<Converted> to_utf8(std::string_view bytes, const std::string& encoding);

}  // namespace mewlink::native
