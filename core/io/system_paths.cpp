#include "core/io/system_paths.h"

#include <algorithm>

#include "core/io/programs.h"
#include "core/text/strings.h"

namespace mewlink {

std::vector<FolderEntry> list_folder(const std::string& path) {
  std::vector<FolderEntry> entries = disk::entries_in(path);
  std::erase_if(entries, [](const FolderEntry& entry) { return entry.name.starts_with('.'); });
  std::ranges::sort(entries, {}, [](const FolderEntry& entry) {
    return std::pair(!entry.is_folder, lower_case(entry.name));
  });
  return entries;
}

bool names_endpoint(const std::string& text) {
  return is_device(text) ||
         (!disk::exists(text) && (text.find("://") != std::string::npos ||
                                  text.starts_with("pty:") || text.starts_with("net:")));
}

std::string samples_folder() {
  const std::string prefix = disk::folder_of(program_folder());
  for (const std::string& folder : {disk::joined(program_folder(), "captures"),
                                    disk::joined(prefix, "share/mewlink/captures")}) {
    if (disk::exists(folder)) {
      return folder;
    }
  }
  return disk::joined(prefix, "captures");
}

}  // namespace mewlink
