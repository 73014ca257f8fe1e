#pragma once

// The real window under Xvfb, driven by mouse and keyboard. Its transcript tells what it shows.

#include <optional>

#include "tests/support/programs.h"

namespace mewlink::testing {

class Screen {
 public:
  Screen();

  /// What a program needs to show itself here.
  const Words& environment() const { return environment_; }

  /// Opens the window, in place of any other. Settings are kept from one to the next.
  void open(Words words);
  /// What it shows once it has read everything.
  std::string picture_text(Words words) const;
  Outcome run(Words words) const;

  /// A line for each piece of text.
  std::string text() const;
  /// These wait for it.
  bool shows(const std::string& part) const;
  bool lacks(const std::string& part) const;

  // Each of these does it again until the window shows `then`, since a busy machine may miss a key.
  // A `label` is a whole piece, or the name of a field in brackets. Of several, the last is meant.
  bool click(const std::string& label, const std::string& then) const;
  bool press(const std::string& keys, const std::string& then) const;
  bool choose(const std::string& menu, const std::string& item, const std::string& then) const;
  /// Replaces the text of the field with this name.
  bool fill(const std::string& field, const std::string& value) const;
  bool click_at(int x, int y, const std::string& then) const;

  void copy(const std::string& text);
  std::string clipboard() const;

 private:
  std::optional<std::pair<int, int>> place_of(const std::string& label) const;
  void click_once(const std::string& label) const;
  void xdotool(Words words) const;
  bool has_soon(const std::string& part) const;
  bool repeat(const std::function<void()>& action, const std::string& then) const;

  Folder folder_;
  Process server_;
  Words environment_;
  std::optional<Process> clipboard_;
  std::optional<Process> window_;
};

}  // namespace mewlink::testing
