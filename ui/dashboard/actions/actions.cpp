#include "ui/dashboard/actions/actions.h"

namespace mewlink::ui {
namespace {

bool always(const Workspace& /*workspace*/) {
  return true;
}

bool has_plan(const Workspace& workspace) {
  return workspace.editor.has_value();
}

bool has_session(const Workspace& workspace) {
  return workspace.session != nullptr;
}

bool is_live(const Workspace& workspace) {
  return workspace.session && workspace.origin != Origin::capture;
}

bool is_being_recorded(const Workspace& workspace) {
  return workspace.memory && !workspace.memory->state().recording.empty();
}

/// Standard input cannot be read twice.
bool can_read_again(const Workspace& workspace) {
  return workspace.origin == Origin::capture && workspace.arguments->operands().front() != "-";
}

bool has_bytes(const Workspace& workspace) {
  return can_read_again(workspace) || (workspace.memory && workspace.memory->state().has_bytes);
}

/// Half a file would give a report that looks whole.
bool has_result(const Workspace& workspace) {
  return workspace.session ? is_live(workspace) || !workspace.snapshot->running
                           : has_plan(workspace);
}

void stop(Desk& desk) {
  if (const std::shared_ptr<LiveTap> tap = desk.workspace.tap.lock()) {
    tap->set_stopped(true);
  } else {
    desk.workspace.session->stop();
  }
}

void start_again(Desk& desk) {
  desk.workspace.notice.clear();
  if (const std::shared_ptr<LiveTap> tap = desk.workspace.tap.lock()) {
    tap->set_stopped(false);
  } else {
    start_afresh(desk);
  }
}

void stop_recording(Desk& desk) {
  desk.workspace.notice = desk.workspace.memory->stop_recording();
}

void show_keys(Desk& desk) {
  desk.show(make_result("Keys", [] {
    table_widget("keys", {{"", ""},
                          {{"Ctrl+1 to Ctrl+8", "The views"},
                           {"Ctrl+N, Ctrl+O, Ctrl+S", "Start a plan, open, save the plan"},
                           {"Ctrl+R, Ctrl+P, Ctrl+E", "Record, write the report, export values"},
                           {"Ctrl+V, Ctrl+Z, Ctrl+Y", "Paste rows, undo and redo in the planner"},
                           {"Ctrl+L, Ctrl+F, F3", "Filter, search, next match"},
                           {"Space", "Follow or pause"},
                           {"Arrows", "Choose a frame; pan and zoom a timeline"},
                           {"A", "The whole timeline"},
                           {"Ctrl+T", "Light or dark"},
                           {"Ctrl+Q", "Quit"}}});
  }));
}

constexpr auto action_rows = std::to_array<ActionInfo>({
    {Action::new_link, "File", "New plan of a PLC link", 'N', always,
     [](Desk& desk) { start_plan(desk, Protocol::w0); }},
    {Action::new_bus, "File", "New plan of a polled bus", 0, always,
     [](Desk& desk) { start_plan(desk, Protocol::modbus); }},
    {Action::open, "File", "Open…", 'O', always, ask_what_to_open},
    {Action::read_again, "File", "Read again with the edited plan", 0,
     [](const Workspace& one) { return can_read_again(one) && has_plan(one); }, start_afresh},
    {Action::load_tags, "File", "Load a tag list…", 0,
     [](const Workspace& one) { return has_session(one) || has_plan(one); }, load_tags},
    {Action::save_plan, "File", "Save plan…", 'S', has_plan,
     [](Desk& desk) { save_plan(desk, nullptr); }},
    {Action::save_capture, "File", "Save capture…", 0, has_bytes,
     [](Desk& desk) { save_capture(desk, nullptr); }},
    {Action::save_events, "File", "Save incidents as CSV…", 0,
     [](const Workspace& one) { return !one.snapshot->report.incidents.empty(); }, save_events},
    {Action::export_values, "File", "Export values…", 'E',
     [](const Workspace& one) { return has_session(one) && has_result(one); }, export_values},
    {Action::write_report, "File", "Write report…", 'P', has_result, write_report},
    {Action::quit, "File", "Quit", 'Q', always, quit},
    {Action::stop, "Line", "Stop", 0,
     [](const Workspace& one) {
       return one.origin == Origin::capture ? one.snapshot->running : one.is_listening();
     },
     stop},
    {Action::start_again, "Line", "Start again", 0,
     [](const Workspace& one) { return is_live(one) && !one.is_listening(); }, start_again},
    {Action::clear, "Line", "Clear", 0,
     [](const Workspace& one) { return is_live(one) && !is_being_recorded(one); }, start_afresh},
    {Action::record, "Line", "Record…", 'R',
     [](const Workspace& one) {
       return one.memory && one.snapshot->running && !is_being_recorded(one);
     },
     record},
    {Action::stop_recording, "Line", "Stop recording", 0, is_being_recorded, stop_recording},
    {Action::emulate, "Tools", "Emulate the plan", 0,
     [](const Workspace& one) { return has_plan(one) && one.editor->can_run(); }, emulate_plan},
    {Action::compare, "Tools", "Compare with an earlier file…", 0,
     [](const Workspace& one) {
       return has_result(one) && (one.origin != Origin::probe || one.snapshot->probed);
     },
     compare_with_earlier},
    {Action::learn, "Tools", "Learn the frame layout…", 0, has_bytes, learn_layout},
    {Action::keys, "Help", "Keys", 0, always, show_keys},
});

}  // namespace

std::span<const ActionInfo> all_actions() {
  return action_rows;
}

}  // namespace mewlink::ui
