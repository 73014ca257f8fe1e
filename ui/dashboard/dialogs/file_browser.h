#pragma once

#include <string>
#include <vector>

#include "core/io/system_paths.h"

namespace mewlink::ui {

/// A folder's entries above a field for a name.
class FileBrowser {
 public:
  /// With `picks_several`, Ctrl and Shift add to the choice. A `name` with a folder starts there.
  FileBrowser(const std::string& folder, const std::string& name, bool picks_several);

  /// Leaves `below` free. Returns whether a file was double-clicked, or its name entered.
  bool draw(float below, const char* hint);
  void focus() { wants_focus_ = true; }
  void refresh() { enter(folder_); }

  const std::string& folder() const { return folder_; }
  /// The files that are picked, or else the one that is typed.
  std::vector<std::string> paths() const;
  void clear();

 private:
  void enter(const std::string& folder);
  void pick(std::size_t index);
  bool draw_entries();

  bool picks_several_;
  std::vector<NamedPath> starting_points_ = list_starting_points();
  std::string folder_;
  std::vector<FolderEntry> entries_;
  std::vector<std::size_t> picked_;
  std::string name_;
  bool wants_focus_ = false;
};

}  // namespace mewlink::ui
