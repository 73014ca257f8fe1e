#pragma once

// What there is to open: folders, serial ports and samples.

#include <string>
#include <vector>

namespace mewlink {

struct FolderEntry {
  std::string name;
  bool is_folder = false;
};

/// Folders first, and then by name. Hidden entries are left out.
std::vector<FolderEntry> list_folder(const std::string& path);

/// The paths of the serial ports that have hardware behind them. None is opened.
std::vector<std::string> list_serial_ports();

/// Whether the text names an endpoint rather than a file.
bool names_endpoint(const std::string& text);

/// Where the user's preferences are kept. Empty if the system names no such place.
std::string settings_folder();

/// Where the sample networks and captures are, installed or in the source tree.
std::string samples_folder();

}  // namespace mewlink
