// One PLC-link frame to and from its bytes, in any layout.
#pragma once

#include <optional>

#include "core/protocols/w0/layout.h"

namespace mewlink::w0 {

/// What a frame says. Whatever its layout does not carry is empty.
struct Message {
  FrameKind kind = FrameKind::junk;
  std::optional<Unit> unit;
  std::optional<Unit> target;  ///< The unit that an addition command invites.
  std::optional<bool> run;
  std::optional<int> block;
  std::optional<int> max_unit;
  std::optional<PerArea<int>> range;
  std::optional<SendAreas> send;
  std::optional<UnitSet> members;  ///< The units in a link table.
  int items = 0;                   ///< Words in a data frame, or units in a link table.
  unsigned counter = 0;
};

struct Decoded {
  Message message;
  Damage damage = Damage::none;
};

/// The words of a sender's two send areas.
using SendWords = PerArea<std::span<const Word>>;

/// Appends a frame to `bytes`. Fields that `message` leaves empty are sent as zeros.
void encode(const Layout& layout, const FrameFormat& format, const Message& message,
            const SendWords& words, Bytes& bytes);

/// Reads `frame`, which is exactly one frame of this kind, as far as its damage allows.
Decoded decode(const Layout& layout, FrameKind kind, ByteView frame);

Decoded decode(const Layout& layout, const FrameFormat& format, ByteView frame);

/// Reads the words of one area from a good data frame whose send areas are `send`.
void read_words(const Layout& layout, ByteView frame, const SendAreas& send, Area area,
                std::span<Word> words);

/// The area whose words come first in a data frame.
Area first_area(const Layout& layout);

/// Where the words of `area` start in a data frame.
std::size_t words_offset(const Layout& layout, const SendAreas& send, Area area);

/// The size of the payload, if a frame of this format can have `frame_size` bytes.
std::optional<std::size_t> payload_size(const FrameFormat& format, std::size_t frame_size);

ByteView field_bytes(const Slot& slot, ByteView frame, std::size_t payload);
unsigned expected_check(const Layout& layout, const FrameFormat& format, ByteView frame,
                        std::size_t payload);

}  // namespace mewlink::w0
