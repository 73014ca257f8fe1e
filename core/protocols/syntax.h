// What the framer needs to know of a protocol. A syntax keeps no state.
#pragma once

#include <limits>

#include "core/protocols/frame.h"
#include "core/text/text_buffer.h"

namespace mewlink {

/// The bytes at the framer's position, and what surrounds them.
struct Window {
  static constexpr std::size_t no_gap = std::numeric_limits<std::size_t>::max();

  ByteView bytes;
  ByteView junk_before;                ///< The bytes since the last good frame.
  ByteView request;                    ///< The last request, while it has had no answer.
  ByteView earlier;                    ///< The frames so far of a message that takes several.
  FrameKind before = FrameKind::junk;  ///< Of the last good frame.
  std::size_t until_gap = no_gap;      ///< How many bytes come before the line next falls idle.
  bool after_gap = false;              ///< Whether the line was idle before the first byte.
  bool exact_gaps = false;             ///< False where a USB adapter may have made or hidden gaps.
  bool complete = false;               ///< Whether it is no use to wait for more bytes.
  bool after_cut = false;              ///< Whether the recording starts at the first byte.
  bool cut_off = false;                ///< Whether the recording stops after the last byte.
};

struct Match {
  std::size_t size = 0;  ///< Zero if no frame starts here.
  FrameKind kind = FrameKind::junk;
  std::optional<Unit> unit;
  Damage damage = Damage::none;
  Part part = Part::whole;
  bool undecided = false;  ///< A frame may start here, but it takes more bytes to tell.

  /// The answer when the window is too short to tell.
  static Match wait(const Window& window) { return {.undecided = !window.complete}; }
  explicit operator bool() const { return size != 0 || undecided; }
};

class Syntax {
 public:
  virtual ~Syntax() = default;

  virtual Protocol protocol() const = 0;
  /// Which of the protocol's forms this is, where it has several.
  virtual std::string variant_text() const { return {}; }

  /// Whether match() and salvage() can find anything that starts with this byte. It only saves
  /// time: recognition tries every protocol at every byte.
  virtual bool may_start_frame(Byte /*first*/) const { return true; }
  virtual bool may_start_damage(Byte /*first*/) const { return true; }

  /// The good frame at the start of the window.
  virtual Match match(const Window& window) const = 0;

  /// The damaged frame at the start of the window, which ends where the next good frame starts.
  virtual Match salvage(const Window& window) const = 0;

  /// Whether a good frame has a form that the protocol's manual gives, so that no other traffic is
  /// likely to pass for it.
  virtual bool is_standard(ByteView /*frame*/) const { return true; }

  /// `frame` must be one that match() or salvage() found.
  virtual Dissection dissect(const Frame& frame) const = 0;

  /// Appends a good frame's summary. A protocol may have a faster way than to take it all apart.
  virtual void summarise(const Frame& frame, TextBuffer& text) const {
    text.add(dissect(frame).summary);
  }
};

/// Takes any frame apart, junk too, and says in the summary what is wrong with it.
Dissection describe(const Syntax& syntax, const Frame& frame);

}  // namespace mewlink
