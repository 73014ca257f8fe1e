#include "core/io/places.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "core/text/strings.h"

namespace mewlink {

namespace fs = std::filesystem;

std::vector<FolderEntry> list_folder(const std::string& path) {
  std::vector<FolderEntry> entries;
  std::error_code error;
  for (fs::directory_iterator entry(path, error); entry != end(entry); entry.increment(error)) {
    if (const std::string name = entry->path().filename(); !name.starts_with('.')) {
      entries.push_back({name, entry->is_directory(error)});
    }
  }
  std::ranges::sort(entries, {}, [](const FolderEntry& entry) {
    return std::pair(!entry.is_folder, lower_case(entry.name));
  });
  return entries;
}

std::vector<std::string> list_serial_ports() {
  const fs::path terminals = "/sys/class/tty";
  std::vector<std::string> ports;
  for (const FolderEntry& entry : list_folder(terminals)) {
    int uart_type = -1;  // Zero for a port that the kernel only keeps a place for.
    if (std::ifstream type(terminals / entry.name / "type"); type) {
      type >> uart_type;
    }
    std::error_code ignored;
    if (uart_type != 0 && fs::exists(terminals / entry.name / "device", ignored)) {
      ports.push_back("/dev/" + entry.name);
    }
  }
  return ports;
}

bool names_endpoint(const std::string& text) {
  std::error_code ignored;
  return fs::is_character_file(text, ignored) ||
         (!fs::exists(text, ignored) && (text.find("://") != std::string::npos ||
                                         text.starts_with("pty:") || text.starts_with("net:")));
}

std::string settings_folder() {
  for (const auto& [variable, below] :
       {std::pair("XDG_CONFIG_HOME", "mewlink"), {"HOME", ".config/mewlink"}}) {
    if (const char* folder = secure_getenv(variable); folder != nullptr && *folder != 0) {
      return fs::path(folder) / below;
    }
  }
  return {};
}

std::string samples_folder() {
  const fs::path prefix = fs::read_symlink("/proc/self/exe").parent_path().parent_path();
  std::error_code ignored;
  const fs::path installed = prefix / "share/mewlink/captures";
  return fs::exists(installed, ignored) ? installed : prefix / "captures";
}

}  // namespace mewlink
