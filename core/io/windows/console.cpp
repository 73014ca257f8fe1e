// A console gets UTF-16, whatever its code page. A file or a pipe gets the bytes as they are.

#include "core/io/console.h"

#include <algorithm>
#include <cerrno>

#include "core/io/windows/win32.h"

namespace mewlink {
namespace {

HANDLE handle_for(Channel channel) {
  return GetStdHandle(channel == Channel::output ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE);
}

}  // namespace

bool write_to(Channel channel, std::string_view text) {
  HANDLE handle = handle_for(channel);
  DWORD done = 0;
  DWORD mode = 0;
  errno = EPIPE;
  if (GetConsoleMode(handle, &mode) != 0) {
    const std::wstring wide = win32::wide(text);
    for (std::wstring_view rest = wide; !rest.empty(); rest.remove_prefix(done)) {
      if (WriteConsoleW(handle, rest.data(), static_cast<DWORD>(rest.size()), &done, nullptr) ==
              0 ||
          done == 0) {
        return false;
      }
    }
    return true;
  }
  for (; !text.empty(); text.remove_prefix(done)) {
    if (WriteFile(handle, text.data(), static_cast<DWORD>(text.size()), &done, nullptr) == 0) {
      errno = GetLastError() == ERROR_DISK_FULL ? ENOSPC : EPIPE;
      return false;
    }
  }
  return true;
}

bool flush(Channel /*channel*/) {
  return true;  // Nothing is held back.
}

bool is_terminal(Channel channel) {
  DWORD mode = 0;
  return GetConsoleMode(handle_for(channel), &mode) != 0 &&
         SetConsoleMode(handle_for(channel), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

std::size_t terminal_width() {
  CONSOLE_SCREEN_BUFFER_INFO screen{};
  return GetConsoleScreenBufferInfo(handle_for(Channel::errors), &screen) != 0
             ? std::max<int>(screen.dwSize.X, 1)
             : 80;
}

}  // namespace mewlink
