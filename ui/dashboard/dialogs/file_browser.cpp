#include "ui/dashboard/dialogs/file_browser.h"

#include <algorithm>
#include <utility>

#include "core/io/disk.h"
#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {

FileBrowser::FileBrowser(const std::string& folder, const std::string& name, bool picks_several)
    : picks_several_(picks_several), name_(disk::name_of(name)) {
  const std::string start = !disk::folder_of(name).empty() ? disk::folder_of(name) : folder;
  enter(disk::is_folder(start) ? start : ".");
}

void FileBrowser::enter(const std::string& folder) {
  folder_ = disk::real_path(folder);
  entries_ = list_folder(folder_);
  entries_.insert(entries_.begin(), {"..", true});
  picked_.clear();
}

void FileBrowser::clear() {
  picked_.clear();
  name_.clear();
}

void FileBrowser::pick(std::size_t index) {
  const ImGuiIO& io = ImGui::GetIO();
  if (picks_several_ && io.KeyShift && !picked_.empty()) {
    const std::size_t anchor = picked_.front();
    picked_ = {anchor};
    for (std::size_t other = std::min(anchor, index); other <= std::max(anchor, index); ++other) {
      picked_.insert(picked_.end(), other != anchor ? 1 : 0, other);
    }
  } else if (!picks_several_ || !io.KeyCtrl) {
    picked_ = {index};
  } else if (std::erase(picked_, index) == 0) {
    picked_.push_back(index);
  }
  name_ =
      picked_.size() == 1 ? entries_[picked_.front()].name : counted(std::ssize(picked_), "file");
  name_ = picked_.empty() ? "" : name_;
}

bool FileBrowser::draw_entries() {
  bool is_opened = false;
  std::optional<std::string> entered;
  ImGuiListClipper clipper;
  clipper.Begin(static_cast<int>(entries_.size()));
  while (clipper.Step()) {
    for (int index = clipper.DisplayStart; index < clipper.DisplayEnd; ++index) {
      const FolderEntry& entry = entries_[index];
      if (!list_row(index, entry.name + (entry.is_folder ? "/" : ""),
                    std::ranges::count(picked_, index) > 0)) {
        continue;
      }
      const bool is_second_click = ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left);
      if (entry.is_folder && !is_second_click) {
        entered = disk::joined(folder_, entry.name);
      } else if (!entry.is_folder) {
        is_opened = is_second_click && std::ranges::count(picked_, index) > 0;
        pick(index);
      }
    }
  }
  if (entered) {
    name_ = picked_.size() > 1 ? "" : name_;
    enter(*entered);
  }
  return is_opened;
}

bool FileBrowser::draw(float below, const char* hint) {
  for (const auto& [path, name] : starting_points_) {
    if (small_button(name.c_str())) {
      enter(path);
    }
    same_line_if_room(em(4));
  }
  paragraph(folder_, palette().faint);
  ImGui::BeginChild("entries", {0, -below - ImGui::GetFrameHeightWithSpacing()});
  const bool is_opened = draw_entries();
  ImGui::EndChild();
  if (std::exchange(wants_focus_, false)) {
    ImGui::SetKeyboardFocusHere();
  }
  const Entry entry = entry_field("##file", name_, hint);
  if (entry.is_edited) {
    picked_.clear();
  }
  if (entry.is_entered && !paths().empty() && disk::is_folder(paths().front())) {
    enter(paths().front());
    name_.clear();
    wants_focus_ = true;
  }
  return is_opened || (entry.is_entered && !paths().empty());
}

std::vector<std::string> FileBrowser::paths() const {
  std::vector<std::string> names;
  names.reserve(picked_.size());
  for (const std::size_t index : picked_) {
    names.push_back(entries_[index].name);
  }
  if (std::string_view typed = trim(name_); names.empty() && !typed.empty()) {
    // A file manager copies a path with quotes around it.
    const bool is_quoted = typed.size() > 1 && typed.starts_with('"') && typed.ends_with('"');
    names.emplace_back(is_quoted ? typed.substr(1, typed.size() - 2) : typed);
  }
  std::ranges::sort(names);
  for (std::string& name : names) {
    name = disk::joined(folder_, name);
  }
  return names;
}

}  // namespace mewlink::ui
