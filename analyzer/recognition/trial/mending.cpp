#include "analyzer/recognition/trial/mending.h"

#include <algorithm>
#include <bit>

namespace mewlink::analyzer {
namespace {

constexpr std::size_t shortest_mended = 4;
constexpr std::size_t longest_guessed = 256;  // Trying every last byte takes that times the size.

// A check code is the last thing in a frame but for its end mark, which may be CR LF.
constexpr std::size_t longest_end_mark = 2;

/// A receiver that hears the line upside down, and checks what it reads against what was heard.
struct Listener {
  ByteView expected;
  int bit = 0;  ///< Of the character being read, from 1. Zero while it waits for a start bit.
  bool was_high = false;

  /// False as soon as it reads something else.
  bool hear(bool sent_high, CharacterFormat format) {
    const bool is_high = !sent_high;
    if (bit == 0) {
      bit = was_high && !is_high ? 1 : 0;
    } else if (bit <= format.data_bits) {
      if (expected.empty() || ((expected.front() >> (bit - 1) & 1U) != 0) != is_high) {
        return false;
      }
      ++bit;
    } else if (++bit > format.data_bits + format.parity_bits() + 1) {
      bit = 0;
      expected = expected.subspan(1);
    }
    was_high = is_high;
    return true;
  }

  bool hear_byte(Byte byte, CharacterFormat format) {
    bool agrees = hear(false, format);
    for (int data_bit = 0; data_bit < format.data_bits && agrees; ++data_bit) {
      agrees = hear((byte >> data_bit & 1U) != 0, format);
    }
    if (agrees && format.parity != Parity::none) {
      agrees = hear((std::popcount(byte) % 2 == 0) == (format.parity == Parity::odd), format);
    }
    for (int stop_bit = 0; stop_bit < format.stop_bits && agrees; ++stop_bit) {
      agrees = hear(true, format);
    }
    return agrees;
  }

  bool hear_idle_line(CharacterFormat format) {
    while (bit != 0) {
      if (!hear(true, format)) {
        return false;
      }
    }
    return true;
  }
};

/// The receiver skips some bits between its characters, so a few bytes fit at each place. The
/// protocol prunes them.
class UpsideDownSearch {
 public:
  UpsideDownSearch(CharacterFormat format, const Syntax& syntax)
      : format_(format), syntax_(syntax) {}

  bool extend(const Listener& so_far) {
    constexpr std::size_t longest_frame = 20;
    for (unsigned byte = 0; byte < 1U << format_.data_bits && steps_left_ > 0; ++byte) {
      Listener listener = so_far;
      if (!listener.hear_byte(static_cast<Byte>(byte), format_)) {
        continue;
      }
      --steps_left_;
      sent_.push_back(static_cast<Byte>(byte));
      if ((Mender(syntax_).is_sound(sent_) && Listener(listener).hear_idle_line(format_)) ||
          (sent_.size() < longest_frame && may_become_standard() && extend(listener))) {
        return true;
      }
      sent_.pop_back();
    }
    return false;
  }

 private:
  bool may_become_standard() const {
    return syntax_.match({.bytes = sent_, .junk_before = sent_}).undecided;
  }

  CharacterFormat format_;
  const Syntax& syntax_;
  Bytes sent_;
  int steps_left_ = 2000;
};

}  // namespace

bool Mender::is_sound(ByteView bytes) const {
  if (bytes.size() < shortest_mended || syntax_.protocol() == Protocol::generic) {
    return false;
  }
  const Match match = syntax_.match({.bytes = bytes,
                                     .request = request_,
                                     .until_gap = bytes.size(),
                                     .after_gap = true,
                                     .exact_gaps = true,
                                     .complete = true});
  return match.size == bytes.size() && syntax_.is_standard(bytes);
}

bool Mender::lacks_last_byte(ByteView heard) const {
  if (heard.size() < shortest_mended || heard.size() > longest_guessed) {
    return false;
  }
  Bytes frame(heard.begin(), heard.end());
  const unsigned read_bits = 8 - std::countl_one(heard.back());
  for (unsigned lost = 0; lost < 1U << (8 - read_bits); ++lost) {
    frame.back() = static_cast<Byte>((heard.back() & ((1U << read_bits) - 1)) | lost << read_bits);
    if (frame.back() != heard.back() && is_sound(frame)) {
      return true;
    }
  }
  frame.back() = heard.back();
  frame.emplace_back();
  for (unsigned last = 0; last < 256; ++last) {
    frame.back() = static_cast<Byte>(last);
    if (is_sound(frame)) {
      return true;
    }
  }
  return false;
}

bool Mender::has_swapped_check(ByteView heard) const {
  for (std::size_t after = 0; after <= longest_end_mark && heard.size() > after + 2; ++after) {
    Bytes frame(heard.begin(), heard.end());
    std::swap(frame[frame.size() - after - 1], frame[frame.size() - after - 2]);
    if (is_sound(frame)) {
      return true;
    }
  }
  return false;
}

bool Mender::lacks_leading_zero(ByteView heard) const {
  for (std::size_t after = 1; after <= longest_end_mark + 1 && heard.size() > after; ++after) {
    Bytes frame(heard.begin(), heard.end());
    frame.insert(frame.end() - static_cast<std::ptrdiff_t>(after), '0');
    if (is_hex_digit(heard[heard.size() - after]) && is_sound(frame)) {
      return true;
    }
  }
  return false;
}

bool Mender::has_doubled_ff(ByteView heard) const {
  Bytes frame;
  for (std::size_t at = 0; at < heard.size(); ++at) {
    frame.push_back(heard[at]);
    if (heard[at] == 0xFF && (++at == heard.size() || heard[at] != 0xFF)) {
      return false;
    }
  }
  return frame.size() < heard.size() && is_sound(frame);
}

bool starts_upside_down(ByteView heard, CharacterFormat format, const Syntax& syntax) {
  // An idle line that is upside down may be read as a break, which gives a 00.
  return UpsideDownSearch(format, syntax).extend({heard}) ||
         (heard.size() > 1 && heard.front() == 0 &&
          UpsideDownSearch(format, syntax).extend({heard.subspan(1)}));
}

}  // namespace mewlink::analyzer
