#pragma once

#include "ui/dashboard/dialogs/dialog.h"
#include "ui/dashboard/model/preferences.h"

namespace mewlink::ui {

struct FileRequest {
  std::string title;
  std::string verb;  ///< On the button.
  /// The name to offer for a file that will be written. Its ending is added to a name that has
  /// none. Empty for files to read.
  std::string suggested;
  std::function<void(std::span<const std::string> paths)> use;
  Deed draw_options;  ///< May be null.
  int option_lines = 0;
  bool takes_folder = false;
  std::function<void(const std::string&)>
      check;  ///< Throws for a file that must not be written. May be null.
  std::string replace_verb = "Replace";
};

/// It asks before a file is replaced. `preferences` must outlive it, and remember the folder.
std::unique_ptr<Dialog> make_file_dialog(FileRequest request, Preferences& preferences);

}  // namespace mewlink::ui
