// The actions that replace what is open.

#include <fmt/format.h>

#include "core/io/disk.h"
#include "ui/dashboard/actions/actions.h"
#include "ui/dashboard/dialogs/file_dialog.h"
#include "ui/dashboard/dialogs/open_panel.h"

namespace mewlink::ui {
namespace {

void unless_traffic_is_unsaved(Desk& desk, const Deed& then) {
  const Workspace& workspace = desk.workspace;
  const std::string recording = workspace.memory ? workspace.memory->state().recording : "";
  if (!recording.empty()) {
    const Deed end = [&desk, then] {
      const bool lacks_some = desk.workspace.has_unsaved_traffic();
      desk.workspace.memory->stop_recording();
      lacks_some ? unless_traffic_is_unsaved(desk, then) : then();
    };
    desk.show(make_question("Recording", fmt::format("This ends the recording to {}.", recording),
                            {{"End the recording", end}}));
  } else if (workspace.has_unsaved_traffic()) {
    desk.show(
        make_question("Unsaved traffic", "What the tap has heard is not saved.",
                      {{"Save…", [&desk, then] { save_capture(desk, then); }}, {"Discard", then}}));
  } else {
    then();
  }
}

void unless_unsaved(Desk& desk, const Deed& then) {
  const Deed next = [&desk, then] { unless_traffic_is_unsaved(desk, then); };
  if (desk.workspace.editor && desk.workspace.editor->is_unsaved()) {
    desk.show(
        make_question("Unsaved changes", "The plan has changes that are not saved.",
                      {{"Save…", [&desk, next] { save_plan(desk, next); }}, {"Discard", next}}));
  } else {
    next();
  }
}

void replace_workspace(Desk& desk, Workspace opened) {
  desk.dialogs.clear();
  desk.reset_views();
  std::swap(desk.workspace, opened);
  desk.workspace.wanted_view = desk.workspace.wanted_view.value_or(ViewName::overview);
}

bool uses_same_port(const Workspace& workspace, const Arguments& arguments) {
  const std::vector<std::string>& held = workspace.arguments->operands();
  return (workspace.origin == Origin::tap || workspace.origin == Origin::probe) &&
         std::ranges::find_first_of(held, arguments.operands()) != held.end();
}

void open_now(Desk& desk, const std::vector<std::string>& words) {
  const Arguments arguments(dashboard_usage(), words);
  if (uses_same_port(desk.workspace, arguments)) {
    desk.reset_views();
    end_session(desk.workspace);
  }
  replace_workspace(desk, open_workspace(arguments, desk.on_news));
  desk.preferences.remember(*desk.workspace.arguments);
}

/// The path of the plan that is open, to compare the next capture or line with.
std::string offered_plan(const Workspace& workspace) {
  const std::string path = workspace.editor ? workspace.editor->path() : "";
  return disk::is_file(path) ? disk::full_path(path) : "";
}

class OpenDialog final : public Dialog {
 public:
  explicit OpenDialog(Desk& desk)
      : Dialog("Open", Size::whole),
        desk_(desk),
        panel_(desk.preferences, offered_plan(desk.workspace)) {}

 private:
  Outcome draw_contents() override {
    const std::optional<OpenPanel::Words> words = panel_.draw(button_row());
    const Outcome cancelled = close_button();
    return words ? Outcome{false, [&desk = desk_, words] { open_words(desk, *words); }} : cancelled;
  }

  Desk& desk_;
  OpenPanel panel_;
};

}  // namespace

void open_words(Desk& desk, const std::vector<std::string>& words) {
  unless_unsaved(desk, [&desk, words] { open_now(desk, words); });
}

void ask_what_to_open(Desk& desk) {
  desk.show(std::make_unique<OpenDialog>(desk));
}

void start_plan(Desk& desk, Protocol protocol) {
  unless_unsaved(desk, [&desk, protocol] {
    Workspace fresh{.title = "New plan", .wanted_view = ViewName::planner};
    fresh.editor.emplace(starter_plan(protocol), "");
    replace_workspace(desk, std::move(fresh));
  });
}

void emulate_plan(Desk& desk) {
  unless_traffic_is_unsaved(desk, [&desk] {
    desk.reset_views();
    run_plan(desk.workspace, desk.on_news);
    desk.workspace.wanted_view = ViewName::overview;
  });
}

void start_afresh(Desk& desk) {
  unless_traffic_is_unsaved(desk, [&desk] {
    desk.reset_views();
    restart(desk.workspace, desk.on_news);
  });
}

void load_tags(Desk& desk) {
  const auto load = [&workspace = desk.workspace](std::span<const std::string> paths) {
    Tags tags;
    for (const std::string& path : paths) {
      std::ranges::move(workspace.inputs().tag_list(path), std::back_inserter(tags));
    }
    workspace.notice = fmt::format("Loaded {}.", counted(std::ssize(tags), "tag"));
    workspace.listed_tags = std::move(tags);
    workspace.tags_revision = -1;
  };
  desk.show(make_file_dialog({.title = "Load a tag list", .verb = "Load", .use = load},
                             desk.preferences));
}

void quit(Desk& desk) {
  unless_unsaved(desk, [&desk] { desk.has_quit = true; });
}

}  // namespace mewlink::ui
