#pragma once

// Standard output and standard error, which take UTF-8 on every system.

#include <cstddef>
#include <string_view>

namespace mewlink {

enum class Channel { output, errors };

/// Returns false, with errno set, if it cannot be written.
bool write_to(Channel channel, std::string_view text);
bool flush(Channel channel);

/// Whether a person is looking, at a screen that can erase a line.
bool is_terminal(Channel channel);
/// Of standard error, in characters.
std::size_t terminal_width();

}  // namespace mewlink
