// Where a link's frames begin and end, and how they are checked.
#pragma once

#include "analyzer/recognition/shape/check_finder.h"
#include "analyzer/recognition/shape/openings.h"
#include "core/protocols/w0/delimiters.h"

namespace mewlink::analyzer {

/// A short frame with no check code, such as a lone ACK.
struct BareFrame {
  std::optional<Byte> first;
  std::size_t size = 0;

  auto operator<=>(const BareFrame&) const = default;
};

struct Framing {
  w0::Delimiters delimiters;         ///< Of frames in hex digits.
  std::optional<Openings> openings;  ///< Of binary frames.
  std::vector<FoundCheck> checks;    ///< That of the data frames first. Empty if none was found.
  std::vector<BareFrame> bare;
  std::optional<Byte> last_byte;  ///< Of every checked frame, where the check does not cover it.

  bool is_binary() const { return openings.has_value(); }
  bool has_strong_check() const {
    return !checks.empty() && info(checks[0].check.method).bytes > 1;
  }

  /// The check that holds for a frame. May be null.
  const FoundCheck* check_of(ByteView frame) const;

  /// The good frame at the start of the window, without its kind.
  Match match(const Window& window) const;

  /// How far a damaged frame at the start of the window reaches, if there is one.
  std::optional<std::size_t> damaged_size(const Window& window) const;
};

/// Whatever the header and trailer are, what lies further in is words, as hex digits.
bool has_hex_words(ByteView frame);

}  // namespace mewlink::analyzer
