#pragma once

// What the files of this folder share.

#include <memory>
#include <string>
#include <string_view>

#include <winsock2.h>  // It includes windows.h, and must do so first.

namespace mewlink::win32 {

constexpr DWORD longest_path = 32768;

std::wstring wide(std::string_view utf8);
std::string narrow(std::wstring_view utf16);

/// Windows' own words for an error, without their full stop.
std::string error_text(DWORD error = GetLastError());

struct HandleCloser {
  using pointer = HANDLE;
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<HANDLE, HandleCloser>;

/// Null for either of the two values that mean failure.
inline Handle owned(HANDLE handle) {
  return Handle(handle == INVALID_HANDLE_VALUE ? nullptr : handle);
}

/// Of a stream of the C library, which goes on owning it.
HANDLE handle_of(std::FILE* file);

/// "COM12", for that in any letter case, with a colon or after \\.\ . Empty for anything else.
std::string com_name(std::string_view text);

/// Whether Windows 10 takes the path for a port or the console. It does so in any folder and with
/// any ending, as in logs\COM3.pcap.
bool names_device(std::string_view path);

}  // namespace mewlink::win32
