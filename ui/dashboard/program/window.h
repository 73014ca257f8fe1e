#pragma once

// GLFW and OpenGL, and nothing of what is shown.

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "core/line/time.h"
#include "core/text/error.h"

struct GLFWwindow;

namespace mewlink::ui {

struct WindowSize {
  int width = 1280;
  int height = 720;
};

/// There is no display, or it has no usable OpenGL.
struct NoWindow : UserError {
  NoWindow(const std::string& why, bool visible) : UserError(why), was_to_be_seen(visible) {}

  bool was_to_be_seen;
};

class Window {
 public:
  /// Throws NoWindow.
  Window(std::optional<WindowSize> size, bool visible);
  ~Window();
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;

  /// 1 at 96 dots to the inch.
  float monitor_scale() const;
  void set_title(const std::string& title);

  /// Sleeps until the user does something, wake() is called or the time is up.
  static void wait(std::optional<Duration> longest);
  /// May be called on any thread.
  static void wake();

  static void draw(const std::function<void()>& contents);
  void show() const;
  /// Of what was drawn last, before it is shown.
  void write_png(const std::string& path) const;

  /// Each is reported once.
  bool take_close_request() const;
  bool take_input();
  std::vector<std::string> take_dropped_files() { return std::exchange(dropped_, {}); }

 private:
  static Window& owner_of(GLFWwindow* window);
  void listen();

  GLFWwindow* window_ = nullptr;
  bool has_input_ = false;
  std::string title_;
  std::vector<std::string> dropped_;
};

}  // namespace mewlink::ui
