// MinGW's std::filesystem knows neither \\server\share nor a file's identity.

#include <tuple>

#include "core/io/disk.h"
#include "core/io/windows/win32.h"

namespace mewlink::disk {
namespace {

/// Its volume and its number there.
std::optional<std::tuple<DWORD, DWORD, DWORD>> identity_of(const std::string& path) {
  if (win32::names_device(path) || !win32::com_name(path).empty()) {
    return std::nullopt;
  }
  const win32::Handle file =
      win32::owned(CreateFileW(win32::wide(path).c_str(), 0, 0, nullptr, OPEN_EXISTING,
                               FILE_FLAG_BACKUP_SEMANTICS, nullptr));
  BY_HANDLE_FILE_INFORMATION facts{};
  if (!file || GetFileInformationByHandle(file.get(), &facts) == 0) {
    return std::nullopt;
  }
  return std::tuple(facts.dwVolumeSerialNumber, facts.nFileIndexHigh, facts.nFileIndexLow);
}

}  // namespace

bool is_full_path(const std::string& path) {
  const auto is_slash = [&path](std::size_t at) { return path[at] == '\\' || path[at] == '/'; };
  return path.size() > 2 && ((is_slash(0) && is_slash(1)) || (path[1] == ':' && is_slash(2)));
}

std::string full_path(const std::string& path) {
  std::wstring full(win32::longest_path, L'\0');
  full.resize(
      GetFullPathNameW(win32::wide(path).c_str(), win32::longest_path, full.data(), nullptr));
  return win32::narrow(full);
}

std::string real_path(const std::string& path) {
  return full_path(path);
}

bool is_same_place(const std::string& a, const std::string& b) {
  const auto identity = identity_of(a);
  return identity && identity == identity_of(b);
}

}  // namespace mewlink::disk
