#pragma once

// The language of `decode --filter` and of the dashboard's frame list:
//
//   unit == 3 and (kind == data or not ok) and time >= 1.5s and address == LD0
//   "Tank level" > 80

#include <functional>
#include <string_view>

#include "core/network/tag.h"
#include "core/protocols/syntax.h"

namespace mewlink::analyzer {

class FrameFilter {
 public:
  /// An empty text lets every frame through. A malformed one is a UserError.
  /// Each thread needs its own copy.
  explicit FrameFilter(std::string_view text, std::span<const Tag> tags = {});

  bool matches(const Frame& frame, const Syntax& syntax) const {
    return !test_ || test_(frame, syntax);
  }

  /// False if a frame's number, time, unit, kind and damage are all that matches() looks at.
  bool needs_bytes() const { return needs_bytes_; }

  /// The addresses and tags that the text names.
  const Tags& named() const { return named_; }

 private:
  std::function<bool(const Frame&, const Syntax&)> test_;
  bool needs_bytes_ = false;
  Tags named_;
};

}  // namespace mewlink::analyzer
