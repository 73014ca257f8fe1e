#include "ui/dashboard/app.h"

#include <algorithm>
#include <functional>
#include <utility>

#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include "core/text/error.h"

namespace mewlink::ui {

App::App(const Arguments& arguments, float scale, std::function<void()> on_news)
    : on_news_(std::move(on_news)), workspace_(open_workspace(arguments, on_news_)), scale_(scale) {
  if (const std::optional<ViewName> view = arguments.choice("view", view_names)) {
    workspace_.wanted_view = view;
  }
  restyle(arguments.choice("theme", themes).value_or(Theme::dark), scale);
  reset_views();
}

void App::restyle(Theme theme, float scale) {
  scale_ = std::clamp(scale, 0.5F, 4.0F);
  set_style(theme, scale_);
}

void App::reset_views() {
  views_ = {make_overview(),    make_frames_view(), make_timing_view(), make_areas_view(),
            make_wiring_view(), make_planner(),     make_signal_view()};
}

void App::unless_unsaved(std::function<void()> action) {
  if (workspace_.editor && workspace_.editor->is_unsaved()) {
    after_saving_ = std::move(action);
    dialog_ = Dialog::unsaved;
  } else {
    action();
  }
}

void App::open(const std::vector<std::string>& words) {
  unless_unsaved([this, words] {
    try {
      Workspace opened = open_workspace(Arguments(dashboard_usage(), words), on_news_);
      reset_views();
      std::swap(workspace_, opened);
      workspace_.wanted_view = workspace_.wanted_view.value_or(ViewName::overview);
      dialog_ = Dialog::none;
      complaint_.clear();
    } catch (const std::exception& error) {
      complaint_ = capitalised(error.what());
      dialog_ = workspace_.session || workspace_.editor ? Dialog::open : Dialog::none;
    }
  });
}

void App::quit() {
  unless_unsaved([this] { has_quit_ = true; });
}

std::string App::title() const {
  const Findings& findings = workspace_.snapshot->report.findings;
  std::string title = workspace_.editor && workspace_.editor->is_unsaved() ? "* " : "";
  if (!workspace_.title.empty()) {
    title += printable(workspace_.title) + " - ";
  }
  if (has_problems(findings)) {
    title += fmt::format("{}: {} - ", verdict(findings), findings.front().name());
  } else if (!workspace_.snapshot->report.stations.empty()) {
    title += verdict(workspace_.snapshot->report) + " - ";
  }
  return title + "mewlink";
}

void App::handle_keys() {
  for (std::size_t i = 0; i < view_names.size(); ++i) {
    if (control_key(GLFW_KEY_1 + static_cast<int>(i))) {
      workspace_.wanted_view = view_names[i].value;
    }
  }
  if (control_key(GLFW_KEY_O)) {
    dialog_ = Dialog::open;
  } else if (control_key(GLFW_KEY_S)) {
    workspace_.wants_save = true;
  } else if (control_key(GLFW_KEY_Q)) {
    quit();
  } else if (control_key(GLFW_KEY_T)) {
    restyle(present_theme() == Theme::dark ? Theme::light : Theme::dark, scale_);
  } else if (key_pressed(GLFW_KEY_F1)) {
    dialog_ = Dialog::keys;
  }
}

void App::draw_menu() {
  if (!ImGui::BeginMenuBar()) {
    return;
  }
  if (ImGui::BeginMenu("File")) {
    dialog_ = ImGui::MenuItem("Open…", "Ctrl+O") ? Dialog::open : dialog_;
    workspace_.wants_save |=
        ImGui::MenuItem("Save plan…", "Ctrl+S", false, workspace_.editor.has_value());
    if (ImGui::MenuItem("Quit", "Ctrl+Q")) {
      quit();
    }
    ImGui::EndMenu();
  }
  if (ImGui::BeginMenu("View")) {
    if (const bool is_light = present_theme() == Theme::light;
        ImGui::MenuItem("Light theme", "Ctrl+T", is_light)) {
      restyle(is_light ? Theme::dark : Theme::light, scale_);
    }
    if (ImGui::MenuItem("Larger text")) {
      restyle(present_theme(), scale_ * 1.125F);
    }
    if (ImGui::MenuItem("Smaller text")) {
      restyle(present_theme(), scale_ / 1.125F);
    }
    dialog_ = ImGui::MenuItem("Keys", "F1") ? Dialog::keys : dialog_;
    ImGui::EndMenu();
  }
  ImGui::EndMenuBar();
}

void App::draw_tabs() {
  if (!ImGui::BeginTabBar("views")) {
    return;
  }
  view_ = workspace_.wanted_view.value_or(view_);
  workspace_.wanted_view.reset();
  for (const auto& [view, name] : view_names) {
    const std::string label = fmt::format("  {}  ", capitalised(std::string(name)));
    if (ImGui::BeginTabItem(label.c_str(), nullptr,
                            view == view_ ? ImGuiTabItemFlags_SetSelected : 0)) {
      ImGui::EndTabItem();
    }
    workspace_.wanted_view = ImGui::IsItemActivated() ? view : workspace_.wanted_view;
  }
  ImGui::EndTabBar();
  ImGui::PushID(static_cast<int>(view_));
  ImGui::BeginChild("view", {0, -ImGui::GetFrameHeightWithSpacing()});
  if (!workspace_.session && view_ < ViewName::areas) {
    paragraph("Nothing is running. In the planner, choose \"Emulate this plan\".", palette().faint);
  } else if (!workspace_.wanted_view) {
    views_[static_cast<std::size_t>(view_)]->draw(workspace_);
  }
  ImGui::EndChild();
  ImGui::PopID();
}

void App::draw_status() {
  const Snapshot& snapshot = *workspace_.snapshot;
  const analyzer::Report& report = snapshot.report;
  ImGui::AlignTextToFramePadding();
  if (snapshot.running) {
    if (ImGui::Button(workspace_.session->is_live() ? "Stop" : "Cancel")) {
      workspace_.session->stop();
    }
    ImGui::SameLine();
  }
  if (snapshot.running && snapshot.progress) {
    ImGui::ProgressBar(static_cast<float>(*snapshot.progress), {em(10), 0});
    ImGui::SameLine();
  }
  text(workspace_.title, palette().text, Font::bold);
  ImGui::SameLine();
  if (const std::optional<WallTime> start = report.calendar.at(report.source.begin)) {
    text("from " + to_text(*start) + ",", palette().faint);
    ImGui::SameLine();
  }
  if (workspace_.session) {
    text(
        fmt::format(
            "{}{}{}, {} bad", workspace_.emulation ? "emulated, " : "",
            report.source.has_times() ? fmt::format("{:.1f} s, ", to_seconds(report.length())) : "",
            counted(report.frames, "frame"), report.bad_frames),
        palette().faint);
    ImGui::SameLine(0, em());
  }
  const std::string news = snapshot.trouble.empty() ? workspace_.notice : "✗ " + snapshot.trouble;
  text(news, news.starts_with("✗") ? palette().error : palette().text);
  tooltip(news);
}

void App::draw() {
  if (std::exchange(workspace_.wants_run, false)) {
    reset_views();
    run_plan(workspace_, on_news_);
  }
  if (workspace_.session) {
    workspace_.snapshot = workspace_.session->snapshot();
  }
  ImGui::SetNextWindowPos({});
  ImGui::SetNextWindowSize(ImGui::GetIO().DisplaySize);
  ImGui::Begin("mewlink", nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_MenuBar |
                   ImGuiWindowFlags_NoBringToFrontOnFocus | ImGuiWindowFlags_NoScrollWithMouse);
  if (dialog_ == Dialog::none) {
    handle_keys();
  }
  draw_menu();
  if (workspace_.session || workspace_.editor) {
    draw_tabs();
    draw_status();
  } else {
    text("mewlink", palette().text, Font::large);
    paragraph(
        "To begin, open a capture or a network file, or drop one on this window. Or connect to "
        "a line, or emulate a sample.");
    if (ImGui::Button("Start a plan")) {
      workspace_.editor.emplace(Network{.stations = {{Unit{1}}, {Unit{2}}}}, "");
      workspace_.wanted_view = ViewName::planner;
    }
    dialog_ = dialog_ == Dialog::open ? Dialog::none : dialog_;
    draw_open_panel();
  }
  draw_dialog();
  ImGui::End();
}

}  // namespace mewlink::ui
