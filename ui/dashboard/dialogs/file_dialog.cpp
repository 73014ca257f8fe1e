#include "ui/dashboard/dialogs/file_dialog.h"

#include <fmt/format.h>

#include "core/io/disk.h"
#include "ui/dashboard/dialogs/file_browser.h"

namespace mewlink::ui {
namespace {

class FileDialog final : public Dialog {
 public:
  FileDialog(FileRequest request, Preferences& preferences)
      : Dialog(request.title, Size::large),
        request_(std::move(request)),
        preferences_(preferences),
        browser_(preferences.get("folder"), request_.suggested, !writes()) {
    browser_.focus();
  }

 private:
  bool writes() const { return !request_.suggested.empty(); }

  Outcome use(const std::vector<std::string>& paths) {
    return {true, [this, paths] {
              request_.use(paths);
              preferences_.set("folder", disk::folder_of(paths.front()));
            }};
  }

  Outcome choose(const std::vector<std::string>& paths) {
    complain("");
    try {
      if (request_.check) {
        request_.check(paths.front());
      }
    } catch (const UserError& error) {
      complain(capitalised(error.what()));
      browser_.focus();
      return {};
    }
    if (writes() && disk::exists(paths.front())) {
      replaced_ = paths.front();
      return {};
    }
    browser_.focus();  // In case it fails.
    return use(paths);
  }

  Outcome draw_replacing() {
    paragraph(fmt::format("{} already exists.", *replaced_), palette().warning);
    // It comes first, so that a double click on Save replaces nothing.
    const bool goes_back = button("Choose another name");
    ImGui::SameLine();
    Outcome outcome = button(request_.replace_verb.c_str()) ? use({*replaced_}) : Outcome{};
    if (goes_back || outcome.closes) {
      replaced_.reset();
      browser_.focus();
    }
    return outcome;
  }

  Outcome draw_contents() override {
    const bool is_chosen = browser_.draw(
        button_row() * static_cast<float>(request_.option_lines + 2), "The file's name");
    if (request_.draw_options) {
      request_.draw_options();
    }
    std::vector<std::string> paths = browser_.paths();
    if (writes() && !paths.empty() && disk::ending_of(paths.front()).empty()) {
      paths.front() += disk::ending_of(request_.suggested);
    }
    if (replaced_ && paths == std::vector{*replaced_}) {
      return draw_replacing();
    }
    replaced_.reset();
    ImGui::NewLine();
    Outcome outcome;
    if ((button(request_.verb.c_str(), !paths.empty()) || is_chosen) && !paths.empty()) {
      outcome = choose(paths);
    }
    ImGui::SameLine();
    if (!writes() && request_.takes_folder) {
      outcome = button("Use this whole folder") ? use({browser_.folder()}) : outcome;
      ImGui::SameLine();
    }
    const Outcome cancelled = close_button();
    return outcome.closes ? outcome : cancelled;
  }

  FileRequest request_;
  Preferences& preferences_;
  FileBrowser browser_;
  std::optional<std::string> replaced_;  // While the user is asked about it.
};

}  // namespace

std::unique_ptr<Dialog> make_file_dialog(FileRequest request, Preferences& preferences) {
  return std::make_unique<FileDialog>(std::move(request), preferences);
}

}  // namespace mewlink::ui
