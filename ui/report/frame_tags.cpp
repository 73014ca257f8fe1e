#include "ui/report/frame_tags.h"

#include <algorithm>

#include "core/text/utf8.h"

namespace mewlink::ui {
namespace {

Tags joined(Tags asked, std::span<const Tag> known) {
  Tags all;
  asked.insert(asked.end(), known.begin(), known.end());
  const std::size_t first_known = asked.size() - known.size();
  for (Tag& tag : asked) {
    const auto earlier = std::span(all).first(std::min(all.size(), first_known));
    if (std::ranges::count(earlier, tag) == 0) {
      all.push_back(std::move(tag));
    }
  }
  return all;
}

}  // namespace

FrameTags::FrameTags(Tags asked, std::span<const Tag> known)
    : reader_(joined(std::move(asked), known)) {}

std::vector<FrameTags::Shown> FrameTags::in(const Frame& frame, const Dissection& dissection) {
  std::vector<Shown> shown;
  for (const analyzer::Reading& one : reader_.read(frame.protocol, frame.unit, dissection.values)) {
    shown.push_back({&reader_.tags()[one.tag], one.value});
  }
  return shown;
}

std::string FrameTags::text(const Frame& frame, const Dissection& dissection) {
  constexpr std::size_t most_shown = 8;
  std::vector<std::string> parts;
  for (const Shown& one : in(frame, dissection)) {
    if (parts.size() == most_shown) {
      parts.emplace_back("...");
      break;
    }
    parts.push_back(printable(one.tag->name) + "=" + one.text());
  }
  return join(parts, ", ");
}

}  // namespace mewlink::ui
