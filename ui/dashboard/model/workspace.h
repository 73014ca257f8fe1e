#pragma once

// What is open in the window, which all the views share.

#include "ui/dashboard/model/live_emulation.h"
#include "ui/dashboard/model/plan_editor.h"
#include "ui/dashboard/model/session.h"
#include "ui/input/arguments.h"

namespace mewlink::ui {

enum class ViewName { overview, frames, timing, areas, wiring, planner, signal };

inline constexpr auto view_names = std::to_array<Named<ViewName>>({
    {ViewName::overview, "overview"},
    {ViewName::frames, "frames"},
    {ViewName::timing, "timing"},
    {ViewName::areas, "areas"},
    {ViewName::wiring, "wiring"},
    {ViewName::planner, "planner"},
    {ViewName::signal, "signal"},
});

struct Workspace {
  std::string title;
  std::string notice;  ///< For the status bar.
  std::optional<PlanEditor> editor;
  std::shared_ptr<LiveEmulation> emulation;  ///< Null unless one is running.
  std::unique_ptr<Session> session;          ///< Null for a plan that cannot run.
  std::shared_ptr<const Snapshot> snapshot = std::make_shared<Snapshot>(Snapshot{.running = false});

  std::optional<ViewName> wanted_view;
  FrameNumber selected = 0;
  bool reveal_selected = false;  ///< Asks the view that is drawn next to scroll to it.
  bool wants_save = false;
  bool wants_run = false;

  /// The network that the traffic is compared with, or else the one being edited. May be null.
  const Network* network() const;
  void show_frame(FrameNumber number, ViewName view);
};

/// The command line of `mewlink dashboard`.
const Usage& dashboard_usage();

/// Opens what `arguments` name. Throws a UserError if that cannot be done.
Workspace open_workspace(const Arguments& arguments, const std::function<void()>& on_news);

/// Starts emulating the plan that is being edited, in place of the present session.
void run_plan(Workspace& workspace, const std::function<void()>& on_news);

}  // namespace mewlink::ui
