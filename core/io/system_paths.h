#pragma once

// What there is to open: folders, serial ports, fonts and samples.

#include <string>
#include <vector>

#include "core/io/disk.h"

namespace mewlink {

using FolderEntry = disk::Entry;

/// Folders first, and then by name. Hidden entries are left out.
std::vector<FolderEntry> list_folder(const std::string& path);

struct NamedPath {
  std::string path;
  std::string name;  ///< What people call it. May be empty.
};

/// The serial ports that have hardware behind them. None is opened.
std::vector<NamedPath> list_serial_ports();
/// How a port is usually named here, for examples.
std::string usual_serial_port();

/// Folders from which to start looking for a file: the user's own, and the drives.
std::vector<NamedPath> list_starting_points();

/// The first of these font files that there is, or nothing.
std::string find_font(std::initializer_list<std::string_view> names);

/// Whether the text names a device, such as a serial port.
bool is_device(const std::string& text);

/// Whether the text names an endpoint rather than a file.
bool names_endpoint(const std::string& text);

/// Where the user's preferences are kept. Empty if the system names no such place.
std::string settings_folder();

/// Where the sample networks and captures are, installed or in the source tree.
std::string samples_folder();

}  // namespace mewlink
