#include "core/io/disk.h"

#include <filesystem>

#include "core/text/error.h"

namespace mewlink::disk {
namespace {

namespace fs = std::filesystem;

fs::path path_of(const std::string& text) {
  return std::u8string(text.begin(), text.end());
}

std::string text_of(const fs::path& path) {
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
}

fs::file_status status_of(const std::string& path) {
  std::error_code ignored;
  return fs::status(path_of(path), ignored);
}

}  // namespace

std::string folder_of(const std::string& path) {
  return text_of(path_of(path).parent_path());
}

std::string name_of(const std::string& path) {
  return text_of(path_of(path).filename());
}

std::string stem_of(const std::string& path) {
  return text_of(path_of(path).stem());
}

std::string ending_of(const std::string& path) {
  return text_of(path_of(path).extension());
}

std::string joined(const std::string& folder, const std::string& name) {
  return is_full_path(name) ? name : text_of(path_of(folder) / path_of(name));
}

std::string link_target(const std::string& path) {
  constexpr int most_links = 40;
  fs::path target = path_of(path);
  std::error_code error;
  for (int links = 0; links < most_links && fs::is_symlink(target, error); ++links) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  return text_of(target);
}

bool exists(const std::string& path) {
  return fs::exists(status_of(path));
}

bool is_file(const std::string& path) {
  return fs::is_regular_file(status_of(path));
}

bool is_folder(const std::string& path) {
  return fs::is_directory(status_of(path));
}

bool is_other(const std::string& path) {
  return fs::is_other(status_of(path));
}

std::uint64_t size_of(const std::string& path) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path_of(path), error);
  return error ? 0 : size;
}

WallTime time_written(const std::string& path) {
  std::error_code error;
  const fs::file_time_type time = fs::last_write_time(path_of(path), error);
  return error ? WallTime() : std::chrono::file_clock::to_sys(time);
}

std::vector<Entry> entries_in(const std::string& folder) {
  std::vector<Entry> entries;
  std::error_code error;
  for (fs::directory_iterator entry(path_of(folder), error); entry != end(entry);
       entry.increment(error)) {
    entries.push_back({text_of(entry->path().filename()), entry->is_directory(error)});
  }
  return entries;
}

void make_folders(const std::string& path) {
  std::error_code error;
  fs::create_directories(path_of(path), error);
  if (error) {
    fail("cannot make the folder {}: {}.", path, error.message());
  }
}

void copy(const std::string& from, const std::string& to) {
  std::error_code error;
  fs::copy_file(path_of(from), path_of(to), error);
  if (error) {
    fail("cannot copy {} to {}: {}.", from, to, error.message());
  }
}

void copy_permissions(const std::string& from, const std::string& to) {
  std::error_code ignored;
  fs::permissions(path_of(to), status_of(from).permissions(), ignored);
}

void remove(const std::string& path) {
  std::error_code ignored;
  fs::remove(path_of(path), ignored);
}

}  // namespace mewlink::disk
