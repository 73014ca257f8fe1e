#pragma once

#include <optional>

#include "core/protocols/syntax.h"

namespace mewlink::w0 {

/// The characters that show where frames begin and end. With neither, only gaps do.
struct Delimiters {
  std::optional<Byte> start;
  std::optional<Byte> end;
  std::size_t after_end = 0;  ///< Bytes that follow the end delimiter: an LF, or the check code.

  /// Whether a frame can be expected at the window's first byte, to judge by what comes before.
  bool at_boundary(const Window& window) const;

  /// Where either stands, from `from` on. The size of `bytes` if neither does.
  std::size_t next_in(ByteView bytes, std::size_t from) const;

  /// How far the delimiters say that the frame at the start of `bytes` reaches, if they show its
  /// end.
  std::optional<std::size_t> delimited_size(ByteView bytes) const;

  /// How far a damaged frame at the start of the window reaches. Empty if the recording cut it off.
  std::optional<std::size_t> damaged_size(const Window& window) const;

  bool operator==(const Delimiters&) const = default;
};

/// Whether enough of `bytes` are hex digits for them to be a damaged frame rather than garbage.
bool mostly_hex(ByteView bytes);

}  // namespace mewlink::w0
