#pragma once

// What the menus and buttons do. An action may throw a UserError, which the window then shows.

#include "ui/dashboard/actions/desk.h"
#include "ui/report/html.h"

namespace mewlink::ui {

struct ActionInfo {
  Action value;
  std::string_view menu;
  const char* label;
  char key;  ///< With Ctrl. Zero for none.
  bool (*is_possible)(const Workspace&);
  void (*run)(Desk&);
};

std::span<const ActionInfo> all_actions();

// opening.cpp. These ask first if something would be lost.
void open_words(Desk& desk, const std::vector<std::string>& words);
void ask_what_to_open(Desk& desk);
void start_plan(Desk& desk, Protocol protocol);
void emulate_plan(Desk& desk);
/// With the plan as it is now.
void start_afresh(Desk& desk);
void load_tags(Desk& desk);
void quit(Desk& desk);

// saving.cpp. `then` follows once the file is written, and may be null.
void save_plan(Desk& desk, const Deed& then);
void save_capture(Desk& desk, const Deed& then);
void record(Desk& desk);
void save_events(Desk& desk);
void export_values(Desk& desk);
void write_report(Desk& desk);
/// Asks for a file's name, and has `write` write it. The open files cannot be chosen.
void ask_where(Desk& desk, const std::string& title, const std::string& suggested,
               const std::function<void(const std::string&)>& write);
/// When a page is made, and from which files.
Provenance provenance_of(const Workspace& workspace);

// studies.cpp
void compare_with_earlier(Desk& desk);
void learn_layout(Desk& desk);

}  // namespace mewlink::ui
