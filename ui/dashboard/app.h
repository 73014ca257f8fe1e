#pragma once

// All that is in the window. It needs Dear ImGui's context, but no window of its own.

#include "ui/dashboard/actions/actions.h"
#include "ui/dashboard/dialogs/open_panel.h"
#include "ui/dashboard/views/view.h"

namespace mewlink::ui {

class App {
 public:
  /// Throws a UserError if what `arguments` name cannot be opened. `on_news` may be called on any
  /// thread, when there is something new to draw.
  App(const Arguments& arguments, float monitor_scale, Preferences preferences,
      const std::function<void()>& on_news);

  void draw();
  /// The text keeps its size to the eye when the window moves to another monitor.
  void follow_monitor(float scale);

  /// These ask first if something is unsaved.
  void open(const std::vector<std::string>& words);
  void quit();

  bool has_quit() const { return desk_.has_quit; }
  bool is_reading() const { return desk_.workspace.snapshot->running; }
  /// Whether it must be drawn again soon, although nothing new is read.
  bool is_busy() const;
  /// What is open, and the verdict on it, so that a minimised window tells it too.
  std::string title() const;

  Workspace& workspace() { return desk_.workspace; }

 private:
  void reset_views();
  void restyle(Theme theme, float scale);
  void carry_out();
  void handle_keys();
  void draw_menus();
  void draw_view_menu();
  void draw_welcome();
  void draw_tabs();
  void draw_status();
  void draw_dialog();

  Desk desk_;
  std::array<std::unique_ptr<View>, view_names.size()> views_;  // After what they refer to.
  ViewName view_ = ViewName::overview;
  float monitor_scale_;
  float scale_ = 1;

  std::optional<OpenPanel> welcome_;
  Dialog::Outcome pending_;
};

}  // namespace mewlink::ui
