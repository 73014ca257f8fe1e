#pragma once

// Dialogs lie on a stack, and only the top one is shown. What one decides is done before the next
// frame is drawn, since that may close the dialog or replace all that is open.

#include <functional>
#include <memory>
#include <stop_token>

#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {

using Deed = std::function<void()>;

class Dialog {
 public:
  enum class Size { small, large, whole };

  struct Outcome {
    bool closes = false;
    Deed deed;  ///< If it throws, the dialog stays and shows why.
  };

  Dialog(std::string title, Size size) : title_(std::move(title)), size_(size) {}
  virtual ~Dialog() = default;

  const std::string& title() const { return title_; }
  Size size() const { return size_; }
  void complain(const std::string& why) { complaint_ = why; }
  /// Whether it must be drawn again soon.
  virtual bool is_busy() const { return false; }

  /// With its complaint. Escape closes it.
  Outcome draw();

 protected:
  /// Ends with a row of buttons.
  virtual Outcome draw_contents() = 0;
  /// The last of them.
  static Outcome close_button(const char* label = "Cancel");
  /// The height to leave for that row.
  static float button_row() { return ImGui::GetFrameHeightWithSpacing(); }

 private:
  std::string title_;
  Size size_;
  std::string complaint_;
};

struct Choice {
  std::string label;
  Deed deed;
};

std::unique_ptr<Dialog> make_question(std::string title, std::string question,
                                      std::vector<Choice> choices);

/// A result to read, and what can be done with it. The dialog stays open for that.
std::unique_ptr<Dialog> make_result(std::string title, Deed draw, std::vector<Choice> choices = {});

/// What a task tells while it runs.
struct TaskControl {
  std::stop_token stop;
  std::function<void(double)> progress;
};

/// Runs `work` on a thread of its own, which Cancel stops. The deed that it returns is done
/// afterwards, on the window's.
std::unique_ptr<Dialog> make_task(std::string title, std::function<Deed(const TaskControl&)> work);

}  // namespace mewlink::ui
