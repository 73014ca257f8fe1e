#pragma once

#include <filesystem>

namespace mewlink {

/// The file LCK..ttyUSB0, by which terminal programs and serial servers tell each other that they
/// have a port. Unlike a lock on the port itself, it shows without opening that, which raises RTS.
class LockFile {
 public:
  /// Throws if a running program has one for `device`. Makes ours if `takes_it`, and if it may.
  LockFile(const std::filesystem::path& device, bool takes_it,
           const std::filesystem::path& folder = "/var/lock");
  ~LockFile();
  LockFile(const LockFile&) = delete;
  LockFile& operator=(const LockFile&) = delete;

 private:
  std::filesystem::path ours_;
};

}  // namespace mewlink
