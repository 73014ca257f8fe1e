#include "ui/dashboard/app.h"

#include <algorithm>
#include <utility>

#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include "core/text/utf8.h"
#include "ui/dashboard/drawing/transcript.h"

namespace mewlink::ui {
namespace {

constexpr float text_step = 1.125F;

const ActionInfo& info_of(Action action) {
  return *std::ranges::find(all_actions(), action, &ActionInfo::value);
}

bool shows_emulation(const Workspace& workspace) {
  return workspace.origin == Origin::emulation || is_emulated(workspace.snapshot->report);
}

bool menu(const char* title) {
  const ImVec2 from = ImGui::GetCursorScreenPos();
  note_shown(title, from,
             {from.x + ImGui::CalcTextSize(title).x, from.y + ImGui::GetFrameHeight()});
  return ImGui::BeginMenu(title);
}

bool menu_item(const char* label, const std::string& keys = "", bool is_possible = true,
               bool is_on = false) {
  const bool is_chosen = ImGui::MenuItem(label, keys.c_str(), is_on, is_possible);
  note_shown(is_possible ? label : fmt::format("({})", label));
  return is_chosen;
}

void draw_action_menu(const char* title, Workspace& workspace) {
  if (!menu(title)) {
    return;
  }
  for (const ActionInfo& action : all_actions()) {
    if (action.menu == title &&
        menu_item(action.label, action.key != 0 ? fmt::format("Ctrl+{}", action.key) : "",
                  action.is_possible(workspace))) {
      workspace.wanted_action = action.value;
    }
  }
  ImGui::EndMenu();
}

/// Those that are possible now.
void action_buttons(std::initializer_list<Action> actions, Workspace& workspace) {
  for (const Action action : actions) {
    if (info_of(action).is_possible(workspace)) {
      workspace.wanted_action = button(info_of(action).label) ? action : workspace.wanted_action;
      ImGui::SameLine();
    }
  }
}

std::string heard_text(const Workspace& workspace) {
  const analyzer::Report& report = workspace.snapshot->report;
  const bool is_stopped = workspace.origin != Origin::capture && !workspace.is_listening();
  return fmt::format(
      "{}{}{}, {} bad", is_stopped ? "stopped, " : "",
      report.source.has_times() ? fmt::format("{:.1f} s, ", to_seconds(report.length())) : "",
      counted(report.frames, "frame"), report.bad_frames);
}

}  // namespace

App::App(const Arguments& arguments, float monitor_scale, Preferences preferences,
         const std::function<void()>& on_news)
    : desk_{.on_news = on_news,
            .preferences = std::move(preferences),
            .workspace = open_workspace(arguments, on_news),
            .reset_views = [this] { reset_views(); }},
      monitor_scale_(monitor_scale) {
  if (const std::optional<ViewName> view = arguments.choice("view", view_names)) {
    desk_.workspace.wanted_view = view;
  }
  desk_.preferences.remember(*desk_.workspace.arguments);
  const Theme usual = value_named(themes, desk_.preferences.get("theme")).value_or(Theme::dark);
  const std::optional<int> percent = arguments.integer("scale", 50, 400);
  const auto text_size =
      static_cast<float>(parse_number(desk_.preferences.get("text size")).value_or(1));
  restyle(arguments.choice("theme", themes).value_or(usual),
          percent ? static_cast<float>(*percent) / 100 : monitor_scale * text_size);
  reset_views();
}

void App::restyle(Theme theme, float scale) {
  scale_ = std::clamp(scale, 0.5F, 4.0F);
  set_style(theme, scale_);
}

void App::follow_monitor(float scale) {
  if (scale != monitor_scale_) {
    restyle(present_theme(), scale_ * scale / std::exchange(monitor_scale_, scale));
  }
}

void App::reset_views() {
  constexpr std::array makers = {make_overview,    make_frames_view, make_timing_view,
                                 make_areas_view,  make_wiring_view, make_planner,
                                 make_signal_view, make_events_view};
  static_assert(makers.size() == view_names.size());
  std::ranges::transform(makers, views_.begin(), [](auto make) { return make(); });
}

void App::open(const std::vector<std::string>& words) {
  desk_.dialogs.clear();
  pending_ = {.deed = [this, words] { open_words(desk_, words); }};
}

void App::quit() {
  desk_.dialogs.clear();
  desk_.workspace.wanted_action = Action::quit;
}

bool App::is_busy() const {
  return views_[static_cast<std::size_t>(view_)]->is_busy() || pending_.deed || pending_.closes ||
         desk_.workspace.wanted_action ||
         (!desk_.dialogs.empty() && desk_.dialogs.back()->is_busy());
}

std::string App::title() const {
  const Workspace& workspace = desk_.workspace;
  const Findings& findings = workspace.snapshot->report.findings;
  std::string title = workspace.editor && workspace.editor->is_unsaved() ? "* " : "";
  title += shows_emulation(workspace) ? "EMULATION - " : "";
  if (!workspace.title.empty()) {
    title += printable(workspace.title) + " - ";
  }
  if (has_problems(findings)) {
    title += fmt::format("{}: {} - ", verdict(findings), findings.front().name());
  } else if (!workspace.snapshot->report.stations.empty()) {
    title += verdict(workspace.snapshot->report) + " - ";
  }
  return title + "mewlink";
}

/// What was decided in the last frame.
void App::carry_out() {
  Workspace& workspace = desk_.workspace;
  Dialog::Outcome outcome = std::exchange(pending_, {});
  if (const std::optional<Action> action = std::exchange(workspace.wanted_action, std::nullopt);
      action && !outcome.deed && info_of(*action).is_possible(workspace)) {
    outcome.deed = [this, action] { info_of(*action).run(desk_); };
  }
  const std::shared_ptr<Dialog> asker = desk_.dialogs.empty() ? nullptr : desk_.dialogs.back();
  try {
    if (outcome.deed) {
      outcome.deed();
    }
    if (outcome.closes) {
      std::erase(desk_.dialogs, asker);
    }
  } catch (const std::exception& error) {
    if (std::ranges::count(desk_.dialogs, asker) == 0) {
      desk_.show(make_question("That did not work", "", {}));
    }
    desk_.dialogs.back()->complain(capitalised(error.what()));
  }
}

void App::handle_keys() {
  Workspace& workspace = desk_.workspace;
  for (std::size_t i = 0; i < view_names.size(); ++i) {
    if (control_key(GLFW_KEY_1 + static_cast<int>(i))) {
      workspace.wanted_view = view_names[i].value;
    }
  }
  for (const ActionInfo& action : all_actions()) {
    if (action.key != 0 && control_key(GLFW_KEY_A + action.key - 'A')) {
      workspace.wanted_action = action.value;
    }
  }
  if (plain_key(GLFW_KEY_F1)) {
    workspace.wanted_action = Action::keys;
  }
}

void App::draw_view_menu() {
  bool switches_theme = control_key(GLFW_KEY_T);
  const bool is_light = present_theme() == Theme::light;
  if (menu("View")) {
    switches_theme = menu_item("Light theme", "Ctrl+T", true, is_light);
    for (const auto& [label, factor] :
         {std::pair("Larger text", text_step), {"Smaller text", 1 / text_step}}) {
      if (menu_item(label)) {
        restyle(present_theme(), scale_ * factor);
        desk_.preferences.set("text size", fmt::to_string(scale_ / monitor_scale_));
      }
    }
    ImGui::EndMenu();
  }
  if (switches_theme) {
    restyle(is_light ? Theme::dark : Theme::light, scale_);
    desk_.preferences.set("theme", std::string(row_of(themes, present_theme()).name));
  }
}

void App::draw_menus() {
  Workspace& workspace = desk_.workspace;
  if (!ImGui::BeginMenuBar()) {
    return;
  }
  for (const char* title : {"File", "Line", "Tools"}) {
    draw_action_menu(title, workspace);
  }
  draw_view_menu();
  draw_action_menu("Help", workspace);
  ImGui::Dummy({em(2), 0});
  if (shows_emulation(workspace)) {
    text("EMULATION: this is not a real plant", palette().text, Font::bold);
  }
  if (const std::shared_ptr<const LiveTap> tap = workspace.tap.lock(); tap && tap->is_away()) {
    text("✗ The port is disconnected. Waiting for it to come back.", palette().error, Font::bold);
  }
  if (const LineMemory::State state =
          workspace.memory ? workspace.memory->state() : LineMemory::State{};
      !state.recording.empty()) {
    text(fmt::format("● Recording {}to {}", state.is_around_faults ? "only around faults " : "",
                     title_of({&state.recording, 1})),
         palette().text, Font::bold);
    tooltip(state.recording);
  }
  ImGui::EndMenuBar();
}

void App::draw_welcome() {
  if (!welcome_) {
    welcome_.emplace(desk_.preferences, "");
  }
  text("mewlink", palette().text, Font::large);
  paragraph(
      "To begin, start a plan, open captures or a network file, or connect to a line. You can also "
      "drop files on this window.");
  action_buttons({Action::new_link, Action::new_bus}, desk_.workspace);
  ImGui::NewLine();
  if (const std::optional<OpenPanel::Words> words = welcome_->draw(0)) {
    open(*words);
  }
}

void App::draw_tabs() {
  Workspace& workspace = desk_.workspace;
  if (!ImGui::BeginTabBar("views")) {
    return;
  }
  view_ = std::exchange(workspace.wanted_view, std::nullopt).value_or(view_);
  for (const auto& [view, name] : view_names) {
    const std::string label = fmt::format("  {}  ", capitalised(std::string(name)));
    const bool is_shown = ImGui::BeginTabItem(label.c_str(), nullptr,
                                              view == view_ ? ImGuiTabItemFlags_SetSelected : 0);
    note_shown(trim(label));
    workspace.wanted_view = ImGui::IsItemActivated() ? view : workspace.wanted_view;
    if (is_shown) {
      ImGui::EndTabItem();
    }
  }
  ImGui::EndTabBar();
  ImGui::PushID(static_cast<int>(view_));
  ImGui::BeginChild("view", {0, -ImGui::GetFrameHeightWithSpacing()});
  if (!workspace.session && needs_traffic(view_)) {
    paragraph(
        "Only a plan is open, so there is no traffic to show. Open a capture or a line, or emulate "
        "the plan.",
        palette().faint);
    action_buttons({Action::open, Action::emulate}, workspace);
  } else if (!workspace.wanted_view) {
    views_[static_cast<std::size_t>(view_)]->draw(workspace);
  }
  ImGui::EndChild();
  ImGui::PopID();
}

void App::draw_status() {
  Workspace& workspace = desk_.workspace;
  const Snapshot& snapshot = *workspace.snapshot;
  action_buttons(
      {Action::stop, Action::start_again, Action::clear, Action::record, Action::stop_recording},
      workspace);
  if (snapshot.running && snapshot.progress) {
    ImGui::ProgressBar(static_cast<float>(*snapshot.progress), {em(10), 0});
    ImGui::SameLine();
  }
  ImGui::AlignTextToFramePadding();
  text(workspace.title, palette().text, Font::bold);
  if (const std::optional<WallTime> start =
          snapshot.report.calendar.at(snapshot.report.source.begin)) {
    tooltip("From " + to_text(*start));
  }
  ImGui::SameLine();
  if (workspace.session) {
    text(heard_text(workspace), palette().faint);
    ImGui::SameLine(0, em());
  }
  const std::string failure = workspace.memory ? workspace.memory->state().failure : "";
  std::string news = workspace.notice;
  for (const std::string& trouble : {snapshot.trouble, failure}) {
    news = trouble.empty() ? news : fmt::format("✗ {} {}", trouble, news);
  }
  const bool is_long = ImGui::CalcTextSize(news.c_str()).x > ImGui::GetContentRegionAvail().x;
  if (is_long && button("Read all")) {
    desk_.show(make_question("Message", news, {}));
  }
  if (is_long) {
    ImGui::SameLine();
  }
  text(news, news.starts_with("✗") ? palette().error : palette().text);
}

void App::draw_dialog() {
  constexpr const char* id = "###dialog";
  Dialog* dialog = desk_.dialogs.empty() ? nullptr : desk_.dialogs.back().get();
  if (dialog != nullptr && !ImGui::IsPopupOpen(id)) {
    ImGui::OpenPopup(id);
  }
  const ImVec2 screen = ImGui::GetIO().DisplaySize;
  const std::array sizes = {ImVec2(std::min(em(38), screen.x), 0),
                            ImVec2(std::min(em(60), screen.x), screen.y * 0.8F),
                            ImVec2(screen.x * 0.96F, screen.y * 0.9F)};
  ImGui::SetNextWindowPos({screen.x / 2, screen.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSize(
      sizes[static_cast<std::size_t>(dialog != nullptr ? dialog->size() : Dialog::Size::small)]);
  const std::string title = dialog != nullptr ? printable(dialog->title()) : "";
  want_glyphs(title);
  if (!ImGui::BeginPopupModal((title + id).c_str(), nullptr, ImGuiWindowFlags_NoResize)) {
    return;
  }
  if (dialog == nullptr) {
    ImGui::CloseCurrentPopup();
  } else {
    note_shown("Dialog: " + title, ImGui::GetCursorScreenPos(), ImGui::GetCursorScreenPos());
    ImGui::PushID(dialog);
    pending_ = dialog->draw();
    ImGui::PopID();
  }
  ImGui::EndPopup();
}

void App::draw() {
  Workspace& workspace = desk_.workspace;
  carry_out();
  workspace.refresh();
  ImGui::SetNextWindowPos({});
  ImGui::SetNextWindowSize(ImGui::GetIO().DisplaySize);
  ImGui::PushStyleColor(ImGuiCol_MenuBarBg,
                        shows_emulation(workspace) ? palette().emulated : palette().panel);
  ImGui::Begin("mewlink", nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_MenuBar |
                   ImGuiWindowFlags_NoBringToFrontOnFocus | ImGuiWindowFlags_NoScrollWithMouse);
  ImGui::PopStyleColor();
  handle_keys();
  draw_menus();
  if (workspace.session || workspace.editor) {
    welcome_.reset();
    draw_tabs();
    draw_status();
  } else {
    draw_welcome();
  }
  draw_dialog();
  ImGui::End();
}

}  // namespace mewlink::ui
