#include "tests/support/screen.h"

#include <thread>

#include <fmt/format.h>

#include "core/text/strings.h"

namespace mewlink::testing {
namespace {

constexpr Duration glance = 100ms;
constexpr int glances_before_another_try = 30;
constexpr int most_tries = 8;

std::string without_places(const std::string& transcript) {
  std::string text = "\n";
  for (const std::string_view line : split(transcript, '\n')) {
    text += std::string(line.substr(line.rfind('\t') + 1)) + "\n";
  }
  return text;
}

Words click_words(int x, int y) {
  return {"mousemove",
          "--window",
          "%1",
          std::to_string(x),
          std::to_string(y),
          "sleep",
          "0.2",
          "mousedown",
          "1",
          "sleep",
          "0.2",
          "mouseup",
          "1",
          "sleep",
          "0.2"};
}

Words key_words(const std::string& keys) {
  return {"keydown", keys, "sleep", "0.2", "keyup", keys, "sleep", "0.2"};
}

}  // namespace

Screen::Screen()
    : server_({"Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp",
               "-noreset"}) {
  eventually([this] { return server_.so_far().out.ends_with('\n'); });
  environment_ = {"DISPLAY=:" + std::string(trim(server_.so_far().out)),
                  "XDG_CONFIG_HOME=" + folder_ / "settings"};
}

void Screen::open(Words words) {
  window_.reset();
  std::filesystem::remove(folder_ / "shown");
  words.insert(words.begin(), {program_path("mewlink-dashboard"), "--size", "1280x720", "--scale",
                               "100", "--transcript", folder_ / "shown"});
  window_.emplace(words, "/dev/null", environment_);
  shows("Help");
}

Outcome Screen::run(Words words) const {
  return Process(mewlink(std::move(words)), "/dev/null", environment_).wait();
}

std::string Screen::picture_text(Words words) const {
  const Folder folder;
  words.insert(words.begin(),
               {"dashboard", "--screenshot", folder / "a.png", "--transcript", folder / "shown"});
  const std::string complaint = run(words).err;
  return complaint + without_places(contents_of(folder / "shown"));
}

std::string Screen::text() const {
  return without_places(contents_of(folder_ / "shown"));
}

bool Screen::shows(const std::string& part) const {
  return eventually([&] { return text().find(part) != std::string::npos; });
}

bool Screen::lacks(const std::string& part) const {
  return eventually([&] { return text().find(part) == std::string::npos; });
}

bool Screen::has_soon(const std::string& part) const {
  for (int i = 0; i < glances_before_another_try; ++i) {
    if (text().find(part) != std::string::npos) {
      return true;
    }
    std::this_thread::sleep_for(glance);
  }
  return false;
}

bool Screen::repeat(const std::function<void()>& action, const std::string& then) const {
  for (int i = 0; i < most_tries; ++i) {
    action();
    if (has_soon(then)) {
      return true;
    }
  }
  return false;
}

std::optional<std::pair<int, int>> Screen::place_of(const std::string& label) const {
  const std::string transcript = contents_of(folder_ / "shown");
  std::optional<std::pair<int, int>> place;
  for (const std::string_view line : split(transcript, '\n')) {
    const std::vector<std::string_view> parts = split(line, '\t');
    if (parts.size() == 3 &&
        (parts[2] == label || (label.ends_with(']') && parts[2].starts_with(label)))) {
      place = {static_cast<int>(*parse_integer(parts[0])),
               static_cast<int>(*parse_integer(parts[1]))};
    }
  }
  return place;
}

void Screen::xdotool(Words words) const {
  words.insert(words.begin(),
               {"xdotool", "search", "--onlyvisible", "--class", "mewlink", "windowfocus"});
  Process(words, "/dev/null", environment_).wait();
}

void Screen::click_once(const std::string& label) const {
  if (const std::optional<std::pair<int, int>> place = place_of(label)) {
    xdotool(click_words(place->first, place->second));
  }
}

bool Screen::click(const std::string& label, const std::string& then) const {
  return repeat([&] { click_once(label); }, then);
}

bool Screen::click_at(int x, int y, const std::string& then) const {
  return repeat([&] { xdotool(click_words(x, y)); }, then);
}

bool Screen::press(const std::string& keys, const std::string& then) const {
  return repeat([&] { xdotool(key_words(keys)); }, then);
}

bool Screen::choose(const std::string& menu, const std::string& item,
                    const std::string& then) const {
  return click(menu, "\n" + item + "\n") && click(item, then);
}

bool Screen::fill(const std::string& field, const std::string& value) const {
  return repeat(
      [&] {
        click_once("[" + field + "]");
        xdotool(key_words("ctrl+a"));
        xdotool({"type", "--delay", "5", "--", value});
      },
      fmt::format("[{}] {}\n", field, value));
}

void Screen::copy(const std::string& text) {
  clipboard_.reset();
  clipboard_.emplace(Words{"xclip", "-quiet", "-selection", "clipboard"},
                     folder_.write("copied", text), environment_);
  eventually([&] { return clipboard() == text; });
}

std::string Screen::clipboard() const {
  return Process({"xclip", "-out", "-selection", "clipboard"}, "/dev/null", environment_)
      .wait()
      .out;
}

}  // namespace mewlink::testing
