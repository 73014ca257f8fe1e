#pragma once

// What is open in the window, which all the views share.

#include "ui/dashboard/model/live_emulation.h"
#include "ui/dashboard/model/live_tap.h"
#include "ui/dashboard/model/notices.h"
#include "ui/dashboard/model/plan_editor.h"
#include "ui/dashboard/model/session.h"
#include "ui/dashboard/model/value_history.h"

namespace mewlink::ui {

enum class ViewName { overview, frames, timing, areas, wiring, planner, signal, events };

inline constexpr auto view_names = std::to_array<Named<ViewName>>({
    {ViewName::overview, "overview"},
    {ViewName::frames, "frames"},
    {ViewName::timing, "timing"},
    {ViewName::areas, "areas"},
    {ViewName::wiring, "wiring"},
    {ViewName::planner, "planner"},
    {ViewName::signal, "signal"},
    {ViewName::events, "events"},
});

/// Whether the view has nothing to show of a plan alone.
constexpr bool needs_traffic(ViewName view) {
  return view != ViewName::areas && view != ViewName::wiring && view != ViewName::planner;
}

/// What a menu or a button can ask for. Each has a row in actions.cpp.
enum class Action {
  new_link,
  new_bus,
  open,
  read_again,
  load_tags,
  save_plan,
  save_capture,
  save_events,
  export_values,
  write_report,
  quit,
  stop,
  start_again,
  clear,
  record,
  stop_recording,
  emulate,
  compare,
  learn,
  keys,
};

enum class Origin { none, capture, tap, probe, emulation };

/// That of `mewlink dashboard`, and --demo.
const Usage& dashboard_usage();

struct Workspace {
  std::shared_ptr<const Arguments> arguments =
      std::make_shared<Arguments>(dashboard_usage(), std::vector<std::string>());
  Notices notices;
  std::string title;
  std::string notice;  ///< For the status bar. It starts with ✗ if something failed.
  std::optional<PlanEditor> editor;

  Origin origin = Origin::none;
  std::shared_ptr<LiveEmulation> emulation;
  std::weak_ptr<LiveTap> tap;          ///< It ends with the session's work, and closes its port.
  std::shared_ptr<LineMemory> memory;  ///< Of a tap or an emulation.
  std::unique_ptr<Session> session;
  std::shared_ptr<const Snapshot> snapshot = std::make_shared<Snapshot>(Snapshot{.running = false});

  Tags listed_tags;  ///< From lists, and not from the plan.
  /// Those and the plan's. It is replaced when they change.
  std::shared_ptr<const Tags> tags = std::make_shared<Tags>();
  int tags_revision = -1;
  std::vector<std::unique_ptr<ValueHistory>> plots;  ///< After the session, whose frames they read.

  std::optional<ViewName> wanted_view;
  std::optional<Action> wanted_action;
  FrameNumber selected = 0;
  std::optional<analyzer::Incident> incident;  ///< The one that was chosen last.
  bool reveal_selected = false;  ///< Asks the view that is drawn next to scroll to them.

  /// Takes in what other threads and the editor have done.
  void refresh();

  Inputs inputs() const { return {*arguments, notices.teller(), notices.teller()}; }
  /// The network that the traffic is compared with, or else the one being edited. May be null.
  const Network* network() const;
  bool is_listening() const;
  /// Whether a tap has heard something that is in no file.
  bool has_unsaved_traffic() const;

  void show_frame(FrameNumber number, ViewName view);
  /// Throws a UserError if the tag cannot be in this traffic.
  void plot(const Tag& tag);
};

/// Opens what `arguments` name. Throws a UserError if that cannot be done.
Workspace open_workspace(const Arguments& arguments, const std::function<void()>& on_news);

/// Closes the capture, line or emulation, and keeps the plan.
void end_session(Workspace& workspace);

/// How the traffic is read, with the plan as it is in the editor. Throws if that is not usable.
analyzer::Options analysis_options(const Workspace& workspace);

/// Starts emulating the plan that is being edited, in place of the present session.
void run_plan(Workspace& workspace, const std::function<void()>& on_news);

/// Starts the session afresh, with the plan as it is now, and forgets what it has heard.
void restart(Workspace& workspace, const std::function<void()>& on_news);

}  // namespace mewlink::ui
