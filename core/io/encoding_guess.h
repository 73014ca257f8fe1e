#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace mewlink {

/// Windows-1252, CP932 (Shift_JIS) and GBK, the most plausible for `bytes` first.
std::vector<std::string> rank_code_pages(std::string_view bytes);

}  // namespace mewlink
