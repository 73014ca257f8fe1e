#pragma once

// Paths as UTF-8 text, and what is at them. Use these in place of std::filesystem, which under
// MinGW takes a string for the system's code page (GCC bug 95048).

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/line/clock_time.h"

namespace mewlink::disk {

// Of "logs/monday.pcap": "logs", "monday.pcap", "monday" and ".pcap".
std::string folder_of(const std::string& path);
std::string name_of(const std::string& path);
std::string stem_of(const std::string& path);
std::string ending_of(const std::string& path);

/// A `name` that is a full path stays as it is.
std::string joined(const std::string& folder, const std::string& name);
bool is_full_path(const std::string& path);
std::string full_path(const std::string& path);
/// In full, and on Linux with links followed, so that one file has one path.
std::string real_path(const std::string& path);
/// Where a chain of symbolic links leads, whether or not a file is there yet.
std::string link_target(const std::string& path);

// What cannot be looked at counts as not there.
bool exists(const std::string& path);
bool is_file(const std::string& path);
bool is_folder(const std::string& path);
/// A pipe or a device.
bool is_other(const std::string& path);
bool is_same_place(const std::string& a, const std::string& b);
std::uint64_t size_of(const std::string& path);
WallTime time_written(const std::string& path);

struct Entry {
  std::string name;
  bool is_folder = false;
};

/// In no order.
std::vector<Entry> entries_in(const std::string& folder);

// These throw a UserError.
void make_folders(const std::string& path);
void copy(const std::string& from, const std::string& to);

// These do what they can.
void copy_permissions(const std::string& from, const std::string& to);
void remove(const std::string& path);

}  // namespace mewlink::disk
