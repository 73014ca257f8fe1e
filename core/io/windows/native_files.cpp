#include "core/io/native_files.h"

#include <array>
#include <bit>
#include <cerrno>

#include <fcntl.h>
#include <io.h>

#include "core/io/disk.h"
#include "core/io/windows/win32.h"
#include "core/text/strings.h"

namespace mewlink::native {
namespace {

/// So that others can read a recording while it is made, and a file can be renamed while it is
/// open.
constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

bool set_errno() {
  switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
    case ERROR_BAD_NETPATH:
      errno = ENOENT;
      break;
    case ERROR_FILE_EXISTS:
      errno = EEXIST;
      break;
    case ERROR_DISK_FULL:
      errno = ENOSPC;
      break;
    case ERROR_SHARING_VIOLATION:
      errno = EBUSY;
      break;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
      errno = EACCES;
      break;
    default:
      errno = EIO;
  }
  return false;
}

File stream_of(win32::Handle handle, const char* mode) {
  if (!handle) {
    set_errno();
    return nullptr;
  }
  return File(_fdopen(
      _open_osfhandle(std::bit_cast<std::intptr_t>(handle.release()), _O_BINARY | _O_NOINHERIT),
      mode));
}

win32::Handle open_handle(const std::wstring& path, DWORD access, DWORD disposition,
                          DWORD flags = FILE_ATTRIBUTE_NORMAL) {
  return win32::owned(
      CreateFileW(path.c_str(), access, share_all, nullptr, disposition, flags, nullptr));
}

win32::Handle copy_of_standard(DWORD which) {
  HANDLE copy = nullptr;
  DuplicateHandle(GetCurrentProcess(), GetStdHandle(which), GetCurrentProcess(), &copy, 0, FALSE,
                  DUPLICATE_SAME_ACCESS);
  return win32::owned(copy);
}

/// Windows' C library takes back only one byte, so a pipe is first read to its end.
File readable(win32::Handle handle) {
  File file = stream_of(std::move(handle), "rb");
  return file ? seekable(std::move(file)) : nullptr;
}

/// Writing to such a name would transmit on a line, and reading would raise RTS.
void refuse_device_name(const std::string& path) {
  if (win32::names_device(path)) {
    fail("Windows keeps the name {} for a device. Choose another name.", disk::name_of(path));
  }
}

OVERLAPPED place_at(std::uint64_t offset) {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return place;
}

}  // namespace

File open_to_read(const std::string& path) {
  if (!win32::com_name(path).empty()) {
    fail("{0} is a serial port, not a file. To listen to it, use: mewlink tap {0}", path);
  }
  refuse_device_name(path);
  return readable(open_handle(win32::wide(path), GENERIC_READ, OPEN_EXISTING));
}

File standard_input() {
  return readable(copy_of_standard(STD_INPUT_HANDLE));
}

File standard_output() {
  return stream_of(copy_of_standard(STD_OUTPUT_HANDLE), "wb");
}

bool is_special_file(const std::string& path) {
  return path.starts_with(R"(\\.\)") || lower_case(path) == "nul" ||
         !win32::com_name(path).empty() || win32::names_device(path) || disk::is_folder(path);
}

File open_special_file(const std::string& path) {
  if (!win32::com_name(path).empty()) {
    fail("{} is a serial port, not a file. Choose another name.", path);
  }
  refuse_device_name(path);
  return stream_of(open_handle(win32::wide(path), GENERIC_WRITE, OPEN_EXISTING), "wb");
}

File create_file(const std::string& path) {
  refuse_device_name(path);
  return stream_of(open_handle(win32::wide(path), GENERIC_WRITE, CREATE_NEW), "wb");
}

bool may_replace(const std::string& path) {
  return open_handle(win32::wide(path), GENERIC_WRITE, OPEN_EXISTING) || set_errno();
}

bool rename_over(const std::string& from, const std::string& to) {
  // A virus scanner or the search indexer may hold either file for a moment.
  constexpr int most_tries = 10;
  constexpr DWORD pause_ms = 30;
  for (int tries = 1; MoveFileExW(win32::wide(from).c_str(), win32::wide(to).c_str(),
                                  MOVEFILE_REPLACE_EXISTING) == 0;
       ++tries) {
    if (tries == most_tries) {
      return set_errno();
    }
    Sleep(pause_ms);
  }
  return true;
}

/// The C library's own would be in the root of the drive, where only an administrator may write.
File temporary_file() {
  std::array<wchar_t, MAX_PATH + 1> folder{};
  std::array<wchar_t, MAX_PATH + 1> name{};
  if (GetTempPathW(folder.size(), folder.data()) == 0 ||
      GetTempFileNameW(folder.data(), L"mew", 0, name.data()) == 0) {
    set_errno();
    return nullptr;
  }
  return stream_of(open_handle(name.data(), GENERIC_READ | GENERIC_WRITE, OPEN_EXISTING,
                               FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE),
                   "w+b");
}

std::optional<std::int64_t> regular_size(std::FILE* file) {
  LARGE_INTEGER size{};
  const bool is_regular = GetFileType(win32::handle_of(file)) == FILE_TYPE_DISK &&
                          GetFileSizeEx(win32::handle_of(file), &size) != 0;
  return is_regular ? std::optional(size.QuadPart) : std::nullopt;
}

std::size_t read_at(std::FILE& file, std::uint64_t offset, std::span<Byte> into) {
  OVERLAPPED place = place_at(offset);
  DWORD done = 0;
  if (ReadFile(win32::handle_of(&file), into.data(), static_cast<DWORD>(into.size()), &done,
               &place) == 0) {
    set_errno();
  }
  return done;
}

std::size_t write_at(std::FILE& file, std::uint64_t offset, ByteView bytes) {
  OVERLAPPED place = place_at(offset);
  DWORD done = 0;
  if (WriteFile(win32::handle_of(&file), bytes.data(), static_cast<DWORD>(bytes.size()), &done,
                &place) == 0) {
    set_errno();
  }
  return done;
}

int process_number() {
  return static_cast<int>(GetCurrentProcessId());
}

}  // namespace mewlink::native
