// Tells from garbled bytes what garbled them. A UART that reads a line with the wrong polarity,
// rate or format delivers a telltale mix of values and errors. We send typical traffic through our
// own UART in each wrong way, and see which mix is like the one heard.
#pragma once

#include <array>
#include <optional>

#include "core/line/chunk.h"

namespace mewlink::analyzer {

/// How often each value came, without an error mark and with one.
struct ByteCounts {
  std::array<std::array<std::int64_t, 256>, 2> counts{};
  std::vector<std::pair<Byte, bool>> first;  ///< In order, each with whether it was marked.
  std::int64_t total = 0;
  std::int64_t marked = 0;

  void add(Byte value, Mark mark) {
    const std::size_t is_marked = mark == Mark::none ? 0 : 1;
    ++counts[is_marked][value];
    marked += static_cast<std::int64_t>(is_marked);
    if (constexpr std::int64_t most_kept = 4000; ++total <= most_kept) {
      first.emplace_back(value, mark != Mark::none);
    }
  }
};

struct Garbling {
  bool swapped = false;
  SerialSettings sent_as;
};

/// Empty unless one way of garbling clearly fits. `read_as` is empty if the receiver's settings
/// are not known, and then only the polarity can be judged. `good_frames` of the same line, if
/// there are any, are the best model of what was sent.
std::optional<Garbling> explain_garbling(const ByteCounts& heard,
                                         const std::optional<SerialSettings>& read_as,
                                         std::span<const Bytes> good_frames = {});

}  // namespace mewlink::analyzer
