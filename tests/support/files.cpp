#include "tests/support/files.h"

#include <atomic>
#include <fstream>
#include <sstream>

#include <fmt/core.h>

#include "core/io/clock.h"
#include "core/io/native_files.h"

namespace mewlink::testing {

std::string source_path(const std::string& relative) {
  return MEWLINK_SOURCE_DIR "/" + relative;
}

std::string program_path(const std::string& name) {
  return MEWLINK_BINARY_DIR "/" + name;
}

std::string shared_path(const std::string& relative) {
  const char* folder = std::getenv("MEWLINK_SHARED");
  return folder != nullptr && *folder != '\0' ? std::string(folder) + "/" + relative : "";
}

std::string contents_of(const std::filesystem::path& path) {
  std::ostringstream contents;
  contents << std::ifstream(path, std::ios::binary).rdbuf();
  return contents.str();
}

bool eventually(const std::function<bool()>& condition) {
  const Stopwatch clock;
  while (!condition()) {
    if (clock.now() > time_zero + 60s) {
      return false;
    }
    clock.sleep_until(clock.now() + 20ms);
  }
  return true;
}

Folder::Folder() {
  static std::atomic<int> made = 0;
  do {
    path_ = std::filesystem::temp_directory_path() /
            fmt::format("mewlink-test-{}-{}", native::process_number(), ++made);
  } while (!std::filesystem::create_directory(path_));
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Folder::write(const std::string& name, std::string_view contents) const {
  std::ofstream(path_ / name, std::ios::binary) << contents;
  return *this / name;
}

}  // namespace mewlink::testing
