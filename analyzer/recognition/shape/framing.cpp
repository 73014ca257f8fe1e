#include "analyzer/recognition/shape/framing.h"

#include <algorithm>
#include <bit>

#include "analyzer/recognition/shape/binary_frames.h"
#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

// A check code of raw bytes can look like a delimiter, this far before the real one.
constexpr std::size_t false_delimiter_reach = 3;
constexpr std::size_t shortest_frame = 4;

bool is_text(Byte byte) {
  return byte > 0 && byte <= '~';
}

bool opens_text_frame(const w0::Delimiters& delimiters, const Window& window) {
  const Byte first = window.bytes.front();
  return delimiters.start
             ? first == delimiters.start
             : is_text(first) && first != delimiters.end && delimiters.at_boundary(window);
}

/// `frame` lies between delimiters.
bool is_good_text_frame(const Framing& framing, ByteView frame) {
  const bool is_bare = std::ranges::any_of(framing.bare, [frame](const BareFrame& bare) {
    return bare.size == frame.size() && bare.first.value_or(frame[0]) == frame[0] &&
           std::ranges::all_of(frame, is_text);
  });
  return is_bare || (frame.size() >= shortest_frame && has_hex_words(frame) &&
                     (framing.checks.empty() || framing.check_of(frame) != nullptr));
}

Match match_text(const Framing& framing, const Window& window) {
  const w0::Delimiters& delimiters = framing.delimiters;
  if (!opens_text_frame(delimiters, window)) {
    return {};
  }
  const ByteView bytes = window.bytes;
  const bool gaps_count = !delimiters.end && (window.exact_gaps || !delimiters.start);
  std::size_t last = std::min(w0::longest_frame, gaps_count ? window.until_gap : Window::no_gap);
  for (std::size_t at = 1; at <= last; ++at) {
    at = delimiters.next_in(bytes.first(std::min(last, bytes.size())), at);
    if (at == bytes.size()) {
      return !delimiters.end && window.complete ? Match{is_good_text_frame(framing, bytes) ? at : 0}
                                                : Match::wait(window);
    }
    const bool ends = delimiters.end
                          ? bytes[at] == delimiters.end
                          : bytes[at] == delimiters.start || (gaps_count && at == window.until_gap);
    const std::size_t size = delimiters.end ? at + 1 + delimiters.after_end : at;
    if (ends && size > bytes.size()) {
      return Match::wait(window);
    }
    if (ends && is_good_text_frame(framing, bytes.first(size))) {
      return {size};
    }
    if (ends || bytes[at] == delimiters.start) {
      last = std::min(last, at + false_delimiter_reach);
    }
  }
  return {};
}

/// One without delimiters can only be told after a good frame, or after a pause.
Match match_undelimited(const Framing& framing, const Window& window) {
  const ByteView bytes = window.bytes;
  for (const auto& [first, size] : framing.bare) {
    if (first != bytes.front() || first == framing.delimiters.start ||
        !(window.junk_before.empty() || (window.after_gap && window.exact_gaps))) {
      continue;
    }
    if (size > bytes.size()) {
      return Match::wait(window);
    }
    if (framing.is_binary() || std::ranges::all_of(bytes.first(size), is_text)) {
      return {size};
    }
  }
  return {};
}

/// A binary frame may begin with anything, but is unlikely to begin as a bare one does.
Match match_binary_or_bare(const Framing& framing, const Window& window) {
  if (const Match bare = match_undelimited(framing, window)) {
    if (window.bytes.size() < Openings::depth && !window.complete &&
        window.until_gap != bare.size) {
      return Match::wait(window);
    }
    if (framing.openings->evidence(window.bytes) < framing.openings->strong()) {
      return bare;
    }
  }
  return match_binary(framing, window);
}

constexpr std::size_t hex_block = 16;

/// Takes a block at a step, so there must be one at least.
bool all_blocks_are_hex(ByteView bytes) {
  std::array<Byte, hex_block> flaws{};
  for (std::size_t at = 0; at < bytes.size(); at += hex_block) {
    const ByteView block = bytes.subspan(std::min(at, bytes.size() - hex_block), hex_block);
#pragma GCC unroll 1
    for (std::size_t i = 0; i < hex_block; ++i) {
      flaws[i] |= non_hex_flag(block[i]);
    }
  }
  return std::bit_cast<std::array<std::uint64_t, 2>>(flaws) == std::array<std::uint64_t, 2>{};
}

}  // namespace

bool has_hex_words(ByteView frame) {
  // A short cut for the usual frame, which has its marks and letters at its very ends.
  constexpr std::size_t head = 8;
  constexpr std::size_t tail = 4;
  constexpr std::size_t edge = w0::data_overhead;
  if (frame.size() > 2 * edge &&
      all_blocks_are_hex(frame.subspan(head, frame.size() - head - tail))) {
    return true;
  }
  return w0::mostly_hex(frame) &&
         (frame.size() <= 2 * edge ||
          count_non_hex(frame.subspan(edge, frame.size() - 2 * edge)) == 0);
}

const FoundCheck* Framing::check_of(ByteView frame) const {
  if (last_byte.value_or(frame.back()) != frame.back()) {
    return nullptr;
  }
  const auto found = std::ranges::find_if(checks, [&](const FoundCheck& check) {
    return check.holds(frame) || (is_binary() && holds_without_escapes(check, frame));
  });
  return found != checks.end() ? &*found : nullptr;
}

Match Framing::match(const Window& window) const {
  Match found = is_binary() ? match_binary_or_bare(*this, window) : match_text(*this, window);
  if (!found) {
    found = match_undelimited(*this, window);
  }
  return found;
}

std::optional<std::size_t> Framing::damaged_size(const Window& window) const {
  if (is_binary()) {
    return damaged_binary_size(*openings, window);
  }
  const std::optional<std::size_t> size =
      delimiters.at_boundary(window) ? delimiters.damaged_size(window) : std::nullopt;
  return size && *size >= w0::stop_size && w0::mostly_hex(window.bytes.first(*size)) ? size
                                                                                     : std::nullopt;
}

}  // namespace mewlink::analyzer
