#include "ui/dashboard/drawing/transcript.h"

#include <algorithm>
#include <optional>
#include <utility>

#include <fmt/format.h>

namespace mewlink::ui {
namespace {

/// There is one, as there is one Dear ImGui context.
std::optional<std::string>& transcript() {
  static std::optional<std::string> instance;
  return instance;
}

}  // namespace

void start_transcript() {
  transcript().emplace();
}

void note_shown(std::string_view words, ImVec2 from, ImVec2 to) {
  if (!transcript() || words.empty()) {
    return;
  }
  const ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImVec2 middle((from.x + to.x) / 2, (from.y + to.y) / 2);
  if (middle.x >= list.GetClipRectMin().x && middle.x < list.GetClipRectMax().x &&
      middle.y >= list.GetClipRectMin().y && middle.y < list.GetClipRectMax().y) {
    std::string line(words);
    std::ranges::replace(line, '\n', ' ');
    *transcript() += fmt::format("{:.0f}\t{:.0f}\t{}\n", middle.x, middle.y, line);
  }
}

void note_shown(std::string_view words) {
  note_shown(words, ImGui::GetItemRectMin(), ImGui::GetItemRectMax());
}

std::string take_transcript() {
  return transcript() ? std::exchange(*transcript(), "") : "";
}

}  // namespace mewlink::ui
