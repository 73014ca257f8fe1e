#include "analyzer/recognition/shape/framing.h"

#include <algorithm>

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
Match good_text_frame(const Framing& framing, ByteView frame) {
  const bool is_bare = std::ranges::any_of(framing.bare, [frame](const BareFrame& bare) {
    return bare.size == frame.size() && bare.first.value_or(frame[0]) == frame[0] &&
           std::ranges::all_of(frame, is_text);
  });
  const bool is_good = is_bare || (frame.size() >= shortest_frame && has_hex_words(frame) &&
                                   (framing.checks.empty() || framing.check_of(frame) != nullptr));
  return {is_good ? frame.size() : 0};
}

/// The size of `bytes` if there is none from `from` on.
std::size_t next_delimiter(const w0::Delimiters& delimiters, ByteView bytes, std::size_t from) {
  std::string_view before = as_text(bytes);
  for (const std::optional<Byte> delimiter : {delimiters.end, delimiters.start}) {
    if (delimiter) {
      before = before.substr(0, before.find(static_cast<char>(*delimiter), from));
    }
  }
  return before.size();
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
    at = next_delimiter(delimiters, bytes.first(std::min(last, bytes.size())), at);
    if (at == bytes.size()) {
      return !delimiters.end && window.complete ? good_text_frame(framing, bytes)
                                                : Match::wait(window);
    }
    const bool ends = delimiters.end
                          ? bytes[at] == delimiters.end
                          : bytes[at] == delimiters.start || (gaps_count && at == window.until_gap);
    const std::size_t size = delimiters.end ? at + 1 + delimiters.after_end : at;
    if (ends && size > bytes.size()) {
      return Match::wait(window);
    }
    if (const Match match = ends ? good_text_frame(framing, bytes.first(size)) : Match{}) {
      return match;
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

}  // namespace

bool has_hex_words(ByteView frame) {
  constexpr std::size_t edge = w0::data_overhead;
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
  // A binary frame may begin with anything, but is unlikely to begin as a bare one does.
  if (const Match bare_one = is_binary() ? match_undelimited(*this, window) : Match{}) {
    if (window.bytes.size() < Openings::depth && !window.complete &&
        window.until_gap != bare_one.size) {
      return Match::wait(window);
    }
    if (openings->evidence(window.bytes) < openings->strong()) {
      return bare_one;
    }
  }
  const Match checked = is_binary() ? match_binary(*this, window) : match_text(*this, window);
  return checked ? checked : match_undelimited(*this, window);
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
