// The program that `mewlink dashboard` starts.

#include <thread>

#include "core/io/clock.h"
#include "core/io/console.h"
#include "core/io/programs.h"
#include "core/text/utf8.h"
#include "ui/dashboard/app.h"
#include "ui/dashboard/drawing/transcript.h"
#include "ui/dashboard/program/window.h"
#include "ui/input/inputs.h"

namespace mewlink::ui {
namespace {

// Dear ImGui takes a few frames to settle after anything has changed.
constexpr int settling_frames = 3;
constexpr Duration busy_interval = 100ms;

std::optional<WindowSize> window_size(const Arguments& arguments) {
  if (!arguments.has("size")) {
    return std::nullopt;
  }
  const std::string given = lower_case(*arguments.text("size"));
  const std::vector<std::string_view> sides = split(given, 'x');
  const std::int64_t width = parse_integer(sides.front()).value_or(0);
  const std::int64_t height = parse_integer(sides.back()).value_or(0);
  if (sides.size() != 2 || std::min(width, height) < 320 || std::max(width, height) > 8192) {
    fail("--size needs a width and a height of 320 to 8192, as in 1280x720, not '{}'.", given);
  }
  return WindowSize{static_cast<int>(width), static_cast<int>(height)};
}

/// Draws, and keeps the file of --transcript up to date.
class Painter {
 public:
  Painter(App& app, std::optional<std::string> transcript)
      : app_(app), path_(std::move(transcript)) {
    if (path_) {
      start_transcript();
    }
  }

  void draw() {
    Window::draw([this] { app_.draw(); });
    if (const std::string shown = take_transcript();
        path_ && std::exchange(written_, shown) != shown) {
      write_file(*path_, shown);
    }
  }

 private:
  App& app_;
  std::optional<std::string> path_;
  std::string written_;
};

void take_screenshot(Window& window, App& app, Painter& painter, const std::string& path) {
  for (int settled = 0; settled <= settling_frames && !interrupted();) {
    painter.draw();
    settled = app.is_reading() || app.is_busy() ? 0 : settled + 1;
    Window::wait(settled == 0 ? busy_interval : 0s);
  }
  window.write_png(path);
}

/// Ctrl-C and a shutdown end it without a question, but with its files closed and its port
/// restored.
void interact(Window& window, App& app, Painter& painter) {
  const std::jthread watch([](const std::stop_token& stop) {
    while (!stop.stop_requested() && !interrupted()) {
      Stopwatch().sleep_until(time_zero + busy_interval);
    }
    Window::wake();
  });
  for (int unsettled = settling_frames; !interrupted();) {
    app.follow_monitor(window.monitor_scale());
    painter.draw();
    if (app.has_quit()) {
      return;
    }
    window.show();
    window.set_title(app.title());
    if (unsettled-- > 0) {
      Window::wait(0s);
    } else {
      Window::wait(app.is_busy() ? std::optional(busy_interval) : std::nullopt);
      unsettled = app.is_reading() ? 1 : settling_frames;
    }
    if (window.take_input()) {  // It may have come in the last of those frames.
      unsettled = settling_frames;
    }
    if (window.take_close_request()) {
      app.quit();
    }
    if (std::vector<std::string> words = window.take_dropped_files(); !words.empty()) {
      words.insert(words.begin(), "--");
      app.open(words);
    }
  }
}

void run_dashboard(const Arguments& arguments) {
  const std::optional<std::string> screenshot = arguments.text("screenshot");
  for (const std::optional<std::string>& path : {screenshot, arguments.text("transcript")}) {
    if (path) {
      Inputs(arguments, {}, {}).protect_from(*path);
    }
  }
  catch_interrupts();
  Window window(window_size(arguments), !screenshot);
  // A picture does not depend on who takes it.
  const std::string settings = screenshot ? "" : settings_folder();
  App app(arguments, screenshot ? 1 : window.monitor_scale(),
          Preferences(settings.empty() ? "" : settings + "/window.toml"), Window::wake);
  Painter painter(app, arguments.text("transcript"));
  if (screenshot) {
    take_screenshot(window, app, painter, *screenshot);
  } else {
    interact(window, app, painter);
  }
}

}  // namespace
}  // namespace mewlink::ui

int main(int count, char** words) {
  using namespace mewlink;
  const std::vector<std::string> given = start_program(count, words);
  try {
    if (given == std::vector<std::string>{"--help"}) {
      return write_to(Channel::output, ui::help_text(ui::window_usage())) ? 0 : 2;
    }
    ui::run_dashboard(ui::Arguments(ui::dashboard_usage(), given));
    return 0;
  } catch (const ui::NoWindow& error) {
    tell_of_failure(error.what(), error.was_to_be_seen);
    return 2;
  } catch (const std::exception& error) {
    tell_of_failure(printable(error.what()), false);
    return 2;
  }
}
