#include "ui/dashboard/program/window.h"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <fmt/core.h>
#include <stb_image_write.h>

#include "core/io/files.h"
#include "core/line/bytes.h"
#include "core/text/error.h"
#include "core/text/utf8.h"
#include "ui/dashboard/drawing/imgui_versions.h"
#include "ui/dashboard/drawing/style.h"

namespace mewlink::ui {
namespace {

[[noreturn]] void fail_to_open(bool visible, std::string_view remedy) {
  const char* reason = nullptr;
  glfwGetError(&reason);
  throw NoWindow(fmt::format("cannot open a window ({}). {}",
                             printable(reason != nullptr ? reason : "no reason given"), remedy),
                 visible);
}

/// At 150%, the usual size is that of a laptop's whole screen.
void keep_within_screen(GLFWwindow* window) {
  WindowSize size;
  WindowSize room;
  glfwGetWindowSize(window, &size.width, &size.height);
  if (GLFWmonitor* monitor = glfwGetPrimaryMonitor(); monitor != nullptr) {
    glfwGetMonitorWorkarea(monitor, nullptr, nullptr, &room.width, &room.height);
    if (size.width > room.width || size.height > room.height) {
      glfwMaximizeWindow(window);
    }
  }
}

}  // namespace

Window::Window(std::optional<WindowSize> size, bool visible) {
  if (glfwInit() == GLFW_FALSE) {
    fail_to_open(visible, "Without a display, use mewlink analyze, or xvfb-run for a screenshot.");
  }
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
  glfwWindowHint(GLFW_VISIBLE, visible ? GLFW_TRUE : GLFW_FALSE);
  glfwWindowHint(GLFW_DECORATED,
                 visible ? GLFW_TRUE : GLFW_FALSE);  // A picture may fill the screen.
  glfwWindowHint(GLFW_SCALE_TO_MONITOR, visible && !size ? GLFW_TRUE : GLFW_FALSE);
  glfwWindowHintString(GLFW_X11_CLASS_NAME, "mewlink");
  const auto [width, height] = size.value_or(WindowSize{});
  window_ = glfwCreateWindow(width, height, "mewlink", nullptr, nullptr);
  if (window_ == nullptr) {
    fail_to_open(visible,
                 "The window needs OpenGL 3.0. Install the driver of the graphics card, and do not "
                 "use a remote desktop that lacks OpenGL. The command line works without it.");
  }
  if (visible && !size) {
    keep_within_screen(window_);
  }
  glfwMakeContextCurrent(window_);
  glfwSwapInterval(1);
  listen();
  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui_ImplGlfw_InitForOpenGL(window_, true);
  ImGui_ImplOpenGL3_Init("#version 130");
}

Window::~Window() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
  glfwTerminate();
}

Window& Window::owner_of(GLFWwindow* window) {
  return *static_cast<Window*>(glfwGetWindowUserPointer(window));
}

/// Dear ImGui sets its own callbacks later, and has them call these.
void Window::listen() {
  glfwSetWindowUserPointer(window_, this);
  glfwSetDropCallback(window_, [](GLFWwindow* window, int count, const char** paths) {
    owner_of(window).dropped_.assign(paths, paths + count);
    owner_of(window).has_input_ = true;
  });
  const auto note = [](GLFWwindow* window, auto... /*event*/) {
    owner_of(window).has_input_ = true;
  };
  glfwSetKeyCallback(window_, note);
  glfwSetCharCallback(window_, note);
  glfwSetMouseButtonCallback(window_, note);
  glfwSetCursorPosCallback(window_, note);
  glfwSetScrollCallback(window_, note);
  glfwSetWindowSizeCallback(window_, note);
}

float Window::monitor_scale() const {
  float scale = 1;
  glfwGetWindowContentScale(window_, &scale, nullptr);
  return scale;
}

void Window::set_title(const std::string& title) {
  if (std::exchange(title_, title) != title) {
    glfwSetWindowTitle(window_, title.c_str());
  }
}

void Window::wait(std::optional<Duration> longest) {
  if (!longest) {
    glfwWaitEvents();
  } else if (*longest > 0s) {
    glfwWaitEventsTimeout(to_seconds(*longest));
  } else {
    glfwPollEvents();
  }
}

void Window::wake() {
  glfwPostEmptyEvent();
}

void Window::draw(const std::function<void()>& contents) {
  ImGui_ImplOpenGL3_NewFrame();
  if (rebuild_fonts_if_needed()) {
    upload_fonts();
  }
  ImGui_ImplGlfw_NewFrame();
  ImGui::NewFrame();
  contents();
  ImGui::Render();
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

void Window::show() const {
  glfwSwapBuffers(window_);
}

void Window::write_png(const std::string& path) const {
  constexpr int channels = 3;
  int width = 0;
  int height = 0;
  glfwGetFramebufferSize(window_, &width, &height);
  Bytes pixels(static_cast<std::size_t>(width) * height * channels);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels.data());
  std::string png;
  const auto collect = [](auto* context, auto* data, int size) {
    static_cast<std::string*>(context)->append(static_cast<const char*>(data), size);
  };
  stbi_flip_vertically_on_write(1);
  stbi_write_png_to_func(collect, &png, width, height, channels, pixels.data(), width * channels);
  write_file(path, png);
}

bool Window::take_input() {
  return std::exchange(has_input_, false) || has_queued_input();
}

bool Window::take_close_request() const {
  const bool asked = glfwWindowShouldClose(window_) == GLFW_TRUE;
  glfwSetWindowShouldClose(window_, GLFW_FALSE);
  return asked;
}

}  // namespace mewlink::ui
