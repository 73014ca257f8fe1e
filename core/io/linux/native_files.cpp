#include "core/io/native_files.h"

#include <algorithm>
#include <cstdlib>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace mewlink::native {

File open_to_read(const std::string& path) {
  return File(std::fopen(path.c_str(), "rbe"));
}

File standard_input() {
  return File(fdopen(dup(STDIN_FILENO), "rb"));
}

File standard_output() {
  return File(fdopen(dup(STDOUT_FILENO), "wb"));
}

bool is_special_file(const std::string& path) {
  struct stat status = {};
  return stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
}

File open_special_file(const std::string& path) {
  return File(std::fopen(path.c_str(), "wbe"));
}

File create_file(const std::string& path) {
  return File(std::fopen(path.c_str(), "wbxe"));
}

bool may_replace(const std::string& path) {
  return access(path.c_str(), W_OK) == 0;
}

bool rename_over(const std::string& from, const std::string& to) {
  return std::rename(from.c_str(), to.c_str()) == 0;
}

/// Many systems keep /tmp in memory.
File temporary_file() {
  const char* const chosen = std::getenv("TMPDIR");
  const int file = open(chosen != nullptr ? chosen : "/var/tmp", O_TMPFILE | O_RDWR | O_CLOEXEC,
                        S_IRUSR | S_IWUSR);
  return File(file >= 0 ? fdopen(file, "w+b") : std::tmpfile());
}

std::optional<std::int64_t> regular_size(std::FILE* file) {
  struct stat status = {};
  return fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)
             ? std::optional(status.st_size)
             : std::nullopt;
}

std::size_t read_at(std::FILE& file, std::uint64_t offset, std::span<Byte> into) {
  return std::max<ssize_t>(
      pread(fileno(&file), into.data(), into.size(), static_cast<off_t>(offset)), 0);
}

std::size_t write_at(std::FILE& file, std::uint64_t offset, ByteView bytes) {
  return std::max<ssize_t>(
      pwrite(fileno(&file), bytes.data(), bytes.size(), static_cast<off_t>(offset)), 0);
}

int process_number() {
  return getpid();
}

}  // namespace mewlink::native
