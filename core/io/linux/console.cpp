#include "core/io/console.h"

#include <cstdio>

#include <sys/ioctl.h>
#include <unistd.h>

namespace mewlink {
namespace {

std::FILE* stream_for(Channel channel) {
  return channel == Channel::output ? stdout : stderr;
}

}  // namespace

bool write_to(Channel channel, std::string_view text) {
  return std::fwrite(text.data(), 1, text.size(), stream_for(channel)) == text.size();
}

bool flush(Channel channel) {
  return std::fflush(stream_for(channel)) == 0;
}

bool is_terminal(Channel channel) {
  return isatty(fileno(stream_for(channel))) != 0;
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace mewlink
