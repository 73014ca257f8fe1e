#include "ui/dashboard/dialogs/dialog.h"

#include <atomic>
#include <thread>

#include <GLFW/glfw3.h>

namespace mewlink::ui {
namespace {

Dialog::Outcome draw_choices(std::span<const Choice> choices, bool closes) {
  Dialog::Outcome outcome;
  for (const auto& [label, deed] : choices) {
    outcome = button(label.c_str()) ? Dialog::Outcome{closes, deed} : outcome;
    ImGui::SameLine();
  }
  return outcome;
}

class Question final : public Dialog {
 public:
  Question(std::string title, std::string question, std::vector<Choice> choices)
      : Dialog(std::move(title), Size::small),
        question_(std::move(question)),
        choices_(std::move(choices)) {}

 private:
  Outcome draw_contents() override {
    if (!question_.empty()) {
      paragraph(question_);
    }
    const Outcome chosen = draw_choices(choices_, true);
    const Outcome cancelled = close_button(choices_.empty() ? "Close" : "Cancel");
    return chosen.closes ? chosen : cancelled;
  }

  std::string question_;
  std::vector<Choice> choices_;
};

class Result final : public Dialog {
 public:
  Result(std::string title, Deed draw, std::vector<Choice> choices)
      : Dialog(std::move(title), Size::large),
        draw_(std::move(draw)),
        choices_(std::move(choices)) {}

 private:
  Outcome draw_contents() override {
    panel("#result", {0, -button_row()}, draw_);
    const Outcome chosen = draw_choices(choices_, false);
    const Outcome closed = close_button("Close");
    return chosen.deed ? chosen : closed;
  }

  Deed draw_;
  std::vector<Choice> choices_;
};

class Task final : public Dialog {
 public:
  Task(std::string title, std::function<Deed(const TaskControl&)> work)
      : Dialog(std::move(title), Size::small),
        thread_([this, work = std::move(work)](const std::stop_token& stop) {
          try {
            result_ = work({stop, [this](double share) { progress_ = share; }});
          } catch (const std::exception& error) {
            result_ = [why = std::string(error.what())] { throw UserError(why); };
          }
          is_done_ = true;
        }) {}

  bool is_busy() const override { return !is_done_ || result_; }

 private:
  Outcome draw_contents() override {
    const bool is_done = is_done_;
    if (is_done && result_) {
      return {true, std::exchange(result_, nullptr)};
    }
    if (!is_done) {
      ImGui::ProgressBar(static_cast<float>(progress_));
    }
    return close_button(is_done ? "Close" : "Cancel");
  }

  Deed result_;  // The thread's own, until it is done.
  std::atomic<double> progress_ = 0;
  std::atomic<bool> is_done_ = false;
  std::jthread thread_;
};

}  // namespace

Dialog::Outcome Dialog::draw() {
  if (!complaint_.empty()) {
    paragraph("✗ " + complaint_, palette().error);
  }
  const Outcome outcome = draw_contents();
  return key_pressed(GLFW_KEY_ESCAPE) ? Outcome{true} : outcome;
}

Dialog::Outcome Dialog::close_button(const char* label) {
  return {button(label)};
}

std::unique_ptr<Dialog> make_question(std::string title, std::string question,
                                      std::vector<Choice> choices) {
  return std::make_unique<Question>(std::move(title), std::move(question), std::move(choices));
}

std::unique_ptr<Dialog> make_result(std::string title, Deed draw, std::vector<Choice> choices) {
  return std::make_unique<Result>(std::move(title), std::move(draw), std::move(choices));
}

std::unique_ptr<Dialog> make_task(std::string title, std::function<Deed(const TaskControl&)> work) {
  return std::make_unique<Task>(std::move(title), std::move(work));
}

}  // namespace mewlink::ui
