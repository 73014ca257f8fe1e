// Finds how frames are checked, by trying every method on every range.
#pragma once

#include "core/protocols/w0/layout.h"

namespace mewlink::analyzer {

struct FoundCheck {
  w0::Check check;
  std::size_t from = 0;      ///< The first byte covered.
  std::size_t to_end = 0;    ///< How many bytes follow the last one covered.
  std::size_t code_end = 0;  ///< How many bytes follow the code.

  bool fits(std::size_t frame_size) const { return from + to_end < frame_size; }
  std::size_t code_at(std::size_t frame_size) const {
    return frame_size - code_end - check.width();
  }
  unsigned expected(ByteView frame) const {
    return check_code(check.method, frame.subspan(from, frame.size() - from - to_end));
  }
  bool holds(ByteView frame) const {
    return fits(frame.size()) &&
           check.read(frame.subspan(code_at(frame.size()), check.width())) == expected(frame);
  }

  /// Whether it holds for three in five of `frames`. The rest may be damaged.
  bool holds_for_most(std::span<const ByteView> frames) const;
};

/// Empty unless so many different frames agree that chance is ruled out. `frames` are data frames.
/// `others` need not have the same check, but add to the evidence if they do.
std::optional<FoundCheck> find_check(std::span<const ByteView> frames,
                                     std::span<const ByteView> others);

/// A quicker search among pieces of which only some may be whole frames. It tries only codes at or
/// near the end, over all but the first few bytes, and of at most `most_code_bytes`.
std::optional<FoundCheck> find_usual_check(std::span<const ByteView> pieces,
                                           std::size_t most_code_bytes);

/// The range that the same method covers in another kind of frame, with the code at the same place.
std::optional<FoundCheck> find_range(const FoundCheck& like, std::span<const ByteView> frames);

}  // namespace mewlink::analyzer
