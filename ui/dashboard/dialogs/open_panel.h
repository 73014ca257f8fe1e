#pragma once

#include <map>
#include <optional>

#include "ui/dashboard/dialogs/file_browser.h"
#include "ui/dashboard/model/preferences.h"

namespace mewlink::ui {

/// Lets the user choose files, a line or a sample.
class OpenPanel {
 public:
  using Words = std::vector<std::string>;

  /// `preferences` must outlive the panel. `plan` is a network file to offer, or empty.
  OpenPanel(Preferences& preferences, const std::string& plan);

  /// Leaves `below` free. Returns the choice as the words of a `mewlink dashboard` command line.
  std::optional<Words> draw(float below);

 private:
  /// The values of options, by their names.
  using Fields = std::map<std::string, std::string>;

  void draw_files();
  void draw_line();
  void draw_recent_and_samples();
  void choose(Words words, const Fields& fields, const Words& operands);
  void connect(const Words& flags);

  Preferences& preferences_;
  FileBrowser browser_;
  std::vector<NamedPath> ports_;
  std::vector<std::string> samples_;

  Fields shared_;
  Fields of_files_;
  Fields of_line_;  // These are remembered.
  std::string endpoint_;
  bool allows_write_ = false;
  std::optional<Words> choice_;
};

}  // namespace mewlink::ui
