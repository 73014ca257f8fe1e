#include "core/io/system_paths.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "core/io/linux/adapter.h"

namespace mewlink {

namespace fs = std::filesystem;

std::vector<NamedPath> list_serial_ports() {
  const fs::path terminals = "/sys/class/tty";
  std::vector<NamedPath> ports;
  for (const FolderEntry& entry : list_folder(terminals)) {
    int uart_type = -1;  // Zero for a port that the kernel only keeps a place for.
    if (std::ifstream type(terminals / entry.name / "type"); type) {
      type >> uart_type;
    }
    std::error_code ignored;
    if (uart_type != 0 && fs::exists(terminals / entry.name / "device", ignored)) {
      ports.push_back({"/dev/" + entry.name, adapter_facts(terminals / entry.name).adapter});
    }
  }
  return ports;
}

std::string usual_serial_port() {
  return "/dev/ttyUSB0";
}

std::vector<NamedPath> list_starting_points() {
  const char* home = secure_getenv("HOME");
  return {{home != nullptr ? home : "/", "Home"}, {"/media", "Media"}};
}

std::string find_font(std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    for (const std::string_view folder : {"truetype/dejavu", "truetype/droid", "opentype/noto",
                                          "dejavu-sans-fonts", "dejavu-sans-mono-fonts", "TTF"}) {
      const fs::path path = fs::path("/usr/share/fonts") / folder / name;
      if (std::error_code ignored; fs::exists(path, ignored)) {
        return path;
      }
    }
  }
  return {};
}

bool is_device(const std::string& text) {
  std::error_code ignored;
  return fs::is_character_file(text, ignored);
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

}  // namespace mewlink
