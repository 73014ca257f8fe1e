#include <filesystem>

#include "core/io/disk.h"

namespace mewlink::disk {

bool is_full_path(const std::string& path) {
  return path.starts_with('/');
}

std::string full_path(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::absolute(path, ignored).lexically_normal();
}

std::string real_path(const std::string& path) {
  std::error_code error;
  const std::string real =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? full_path(path) : real;
}

bool is_same_place(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return std::filesystem::equivalent(a, b, ignored);
}

}  // namespace mewlink::disk
