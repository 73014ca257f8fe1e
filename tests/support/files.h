#pragma once

// The files that tests read and write.

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "core/line/time.h"

namespace mewlink::testing {

using Words = std::vector<std::string>;

std::string source_path(const std::string& relative);
std::string program_path(const std::string& name = "mewlink");
/// A file of the reference material that MEWLINK_SHARED names. Empty where that is not set.
std::string shared_path(const std::string& relative);

std::string contents_of(const std::filesystem::path& path);

/// Whether `condition` comes true within a time far longer than it should take.
bool eventually(const std::function<bool()>& condition);

/// A temporary folder, removed with all that is in it.
class Folder {
 public:
  Folder();
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::string operator/(const std::string& name) const { return (path_ / name).string(); }
  /// Returns the file's path.
  std::string write(const std::string& name, std::string_view contents) const;

 private:
  std::filesystem::path path_;
};

}  // namespace mewlink::testing
