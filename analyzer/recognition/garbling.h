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
  std::int64_t total = 0;
  std::int64_t marked = 0;

  void add(Byte value, ErrorMark mark) {
    const std::size_t is_marked = mark == ErrorMark::none ? 0 : 1;
    ++counts[is_marked][value];
    marked += static_cast<std::int64_t>(is_marked);
    ++total;
  }
};

ByteCounts count_bytes(const ChunkLog& chunks);

struct Garbling {
  bool swapped = false;
  SerialSettings sent_as;
  bool is_unknown = false;  ///< The bytes are surely misread, but in no way that we can name.
};

/// Swapped wires first, and then the other settings that a sender can have.
std::vector<Garbling> ways_to_garble(const SerialSettings& read_as, bool rate_is_known);

/// For a line on which nothing could be read. Empty unless one way of garbling clearly fits.
/// `read_as` is empty if the receiver's settings are not known, and then only the polarity can be
/// judged.
std::optional<Garbling> explain_garbling(const ByteCounts& heard,
                                         const std::optional<SerialSettings>& read_as);

}  // namespace mewlink::analyzer
