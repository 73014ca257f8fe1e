#include "core/io/linux/lock_file.h"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <fstream>

#include <unistd.h>

#include "core/io/files.h"

namespace mewlink {
namespace {

namespace fs = std::filesystem;

/// LCK..pts_3 for /dev/pts/3.
std::string lock_name(const fs::path& device) {
  std::string name =
      device.string().starts_with("/dev/") ? device.lexically_relative("/dev") : device.filename();
  std::ranges::replace(name, '/', '_');
  return "LCK.." + name;
}

}  // namespace

LockFile::LockFile(const fs::path& device, bool takes_it, const fs::path& folder) {
  std::error_code ignored;
  const fs::path path = folder / lock_name(fs::weakly_canonical(device, ignored));
  for (const fs::path& theirs : {path, folder / lock_name(device)}) {
    pid_t owner = 0;
    std::ifstream(theirs) >> owner;
    if (owner > 0 && (kill(owner, 0) == 0 || errno == EPERM)) {
      fail("{} is in use by another program: process {} has locked it with {}.", device.string(),
           owner, theirs.string());
    }
  }
  if (takes_it) {
    fs::remove(path, ignored);
    if (const File file(std::fopen(path.c_str(), "wxe")); file) {
      static_cast<void>(std::fputs(fmt::format("{:10}\n", getpid()).c_str(), file.get()));
      ours_ = path;
    }
  }
}

LockFile::~LockFile() {
  std::error_code ignored;
  fs::remove(ours_, ignored);
}

}  // namespace mewlink
