#pragma once

// All that an action may touch: what is open, what is remembered, and the dialogs.

#include "ui/dashboard/dialogs/dialog.h"
#include "ui/dashboard/model/preferences.h"

namespace mewlink::ui {

struct Desk {
  std::function<void()> on_news;  ///< May be called on any thread.
  Preferences preferences;
  Workspace workspace;
  /// Is called before a session ends, so that the views let go of its frames.
  Deed reset_views;
  std::vector<std::shared_ptr<Dialog>>
      dialogs;  ///< After what their tasks read. The last is on top.
  bool has_quit = false;

  void show(std::unique_ptr<Dialog> dialog) { dialogs.push_back(std::move(dialog)); }
};

}  // namespace mewlink::ui
