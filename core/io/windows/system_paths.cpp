#include "core/io/system_paths.h"

#include <array>

#include "core/io/programs.h"
#include "core/io/windows/com_ports.h"
#include "core/io/windows/win32.h"

// It needs windows.h first.
#include <shlobj.h>

namespace mewlink {
namespace {

/// Empty if the user has none.
std::string users_folder(int which) {
  std::array<wchar_t, MAX_PATH> path{};
  SHGetFolderPathW(nullptr, which, nullptr, SHGFP_TYPE_CURRENT, path.data());
  return win32::narrow(path.data());
}

}  // namespace

std::vector<NamedPath> list_serial_ports() {
  std::vector<NamedPath> ports;
  for (const win32::ComPort& port : win32::com_ports()) {
    ports.push_back({port.name, port.description});
  }
  return ports;
}

std::string usual_serial_port() {
  return "COM3";
}

std::vector<NamedPath> list_starting_points() {
  std::vector<NamedPath> places = {{users_folder(CSIDL_DESKTOPDIRECTORY), "Desktop"},
                                   {users_folder(CSIDL_PERSONAL), "Documents"}};
  for (char letter = 'A'; letter <= 'Z'; ++letter) {
    if ((GetLogicalDrives() >> (letter - 'A') & 1U) != 0) {
      places.push_back({std::string{letter, ':', '\\'}, std::string{letter, ':'}});
    }
  }
  return places;
}

std::string find_font(std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    if (std::string path = program_folder() + "\\fonts\\" + std::string(name); disk::exists(path)) {
      return path;
    }
  }
  return {};
}

bool is_device(const std::string& text) {
  return !win32::com_name(text).empty();
}

std::string settings_folder() {
  const std::string folder = users_folder(CSIDL_APPDATA);
  return folder.empty() ? "" : folder + "\\mewlink";
}

}  // namespace mewlink
