#include "analyzer/recognition/shape/binary_frames.h"

#include <algorithm>
#include <cmath>

#include "core/link/frame_sizes.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t shortest_binary_frame = 3;
constexpr std::size_t longest_command = 24;
constexpr std::size_t most_escapes = 8;

// Evidence, in bits.
constexpr double usual_size_bits = 8;
constexpr double gap_bits = 12;
constexpr double bare_bits = 3;
constexpr double least_support = 2;

struct Stuffing {
  Byte escape;
  Byte (*restore)(Byte);
};

constexpr std::array<Stuffing, 3> stuffings = {{
    {0x7D, [](Byte byte) -> Byte { return byte ^ 0x20; }},                 // HDLC
    {0xDB, [](Byte byte) -> Byte { return byte == 0xDC ? 0xC0 : 0xDB; }},  // SLIP
    {0x10, [](Byte byte) { return byte; }},                                // DLE
}};

/// The places where the frame at the start of a window could end, from the nearest on.
class Ends {
 public:
  Ends(const Framing& framing, const Window& window)
      : framing_(framing),
        openings_(*framing.openings),
        window_(window),
        usual_(openings_.sizes_of(window.bytes)) {}

  Match best() const {
    Match best;
    double best_support = -std::numeric_limits<double>::infinity();
    const std::size_t available = window_.bytes.size();
    if (!openings_.sizes_vary() && usual_.size() == 1 && !framing_.checks.empty()) {
      if (usual_[0] > available && !window_.complete && window_.until_gap == Window::no_gap) {
        return Match::wait(window_);
      }
      // A CRC that ends in a zero holds without it too.
      const bool may_go_on = usual_[0] < available && window_.bytes[usual_[0]] == 0;
      if (usual_[0] <= available && !may_go_on && passes(usual_[0])) {
        return {usual_[0]};
      }
    }
    for (std::size_t size = shortest_binary_frame; size <= std::min(available, w0::longest_frame);
         ++size) {
      if (size + Openings::depth + framing_.bare.size() > available && !window_.complete &&
          !is_gap(size)) {
        return Match::wait(window_);
      }
      const double after = evidence_after(size);
      const double support = after + size_bits(size);
      if (support > best_support && (support >= least_support || needs_no_support(size)) &&
          passes(size) && !is_another_frame(best.size, size)) {
        best = {size};
        best_support = support;
      }
      if (after >= openings_.strong() &&
          ((best.size != 0 && is_final(size)) || is_beyond_reach(size))) {
        break;
      }
    }
    return best;
  }

 private:
  bool is_gap(std::size_t size) const { return window_.exact_gaps && size == window_.until_gap; }

  double evidence_after(std::size_t size) const {
    const ByteView rest = window_.bytes.subspan(size);
    double opening = openings_.evidence(rest);
    for (const BareFrame& bare : framing_.bare) {
      if (bare.size <= rest.size() && bare.first == rest[0]) {
        opening = std::max(opening,
                           bare_bits + std::max(openings_.evidence(rest.subspan(bare.size)), 0.0));
      }
    }
    const bool is_idle = is_gap(size) || size == window_.bytes.size();
    return is_idle ? std::max({opening, gap_bits, openings_.strong()}) : opening;
  }

  double size_bits(std::size_t size) const {
    return std::ranges::binary_search(usual_, size) ? usual_size_bits - std::log2(usual_.size())
                                                    : 0;
  }

  /// Where the next frame may be of a new kind, or damaged, the check alone must do.
  bool needs_no_support(std::size_t size) const {
    if (framing_.checks.empty()) {
      return !openings_.sizes_vary() && size_bits(size) > 0;
    }
    const bool follows_frame = window_.junk_before.empty() && window_.before != FrameKind::junk;
    const bool is_new_command = usual_.empty() && size <= longest_command;
    const bool may_have_any_size =
        framing_.has_strong_check() &&
        (usual_.empty() || (openings_.sizes_vary() && size <= usual_.back()));
    return size_bits(size) > 0 || (follows_frame && (is_new_command || may_have_any_size));
  }

  /// Whether a frame that was found before this place may be taken without looking further.
  bool is_final(std::size_t size) const {
    return framing_.has_strong_check() || usual_.empty() || openings_.sizes_vary() ||
           size_bits(size) > 0;
  }

  bool is_beyond_reach(std::size_t size) const {
    return is_gap(size) || framing_.checks.empty() || usual_.empty() || openings_.sizes_vary()
               ? !framing_.has_strong_check() || is_gap(size) || size > most_without_end
               : size >= usual_.back() + most_escapes;
  }

  bool passes(std::size_t size) const {
    const ByteView frame = window_.bytes.first(size);
    if (framing_.checks.empty()) {
      return true;
    }
    // Zeros pass most checks, and so does a frame with zeros after it.
    const FoundCheck* check = framing_.check_of(frame);
    return check != nullptr && (check->expected(frame) != 0 || size_bits(size) > 0 ||
                                evidence_after(size) >= openings_.strong());
  }

  /// Some CRCs hold for two frames together.
  bool is_another_frame(std::size_t from, std::size_t to) const {
    if (from == 0 || to < from + shortest_binary_frame || !framing_.has_strong_check()) {
      return false;
    }
    const ByteView rest = window_.bytes.subspan(from, to - from);
    const FoundCheck* check = framing_.check_of(rest);
    return check != nullptr && check->expected(rest) != 0 && evidence_after(from) > 0;
  }

  static constexpr std::size_t most_without_end = 256;

  const Framing& framing_;
  const Openings& openings_;
  const Window& window_;
  std::span<const std::size_t> usual_;
};

}  // namespace

Match match_binary(const Framing& framing, const Window& window) {
  if (window.bytes.size() < Openings::depth && !window.complete) {
    return Match::wait(window);
  }
  const bool is_at_boundary = (window.junk_before.empty() && window.before != FrameKind::junk) ||
                              (window.after_gap && window.exact_gaps);
  const double evidence = framing.openings->evidence(window.bytes);
  double needed = framing.has_strong_check() ? least_support : framing.openings->strong();
  if (is_at_boundary) {
    needed = framing.checks.empty() ? -2 * least_support : -std::numeric_limits<double>::infinity();
  }
  return evidence >= needed ? Ends(framing, window).best() : Match{};
}

std::optional<std::size_t> damaged_binary_size(const Openings& openings, const Window& window) {
  if (window.cut_off || openings.evidence(window.bytes) < openings.strong()) {
    return std::nullopt;
  }
  for (const std::size_t size : openings.sizes_of(window.bytes)) {
    if (size == window.bytes.size() ||
        (size < window.bytes.size() &&
         ((window.exact_gaps && size == window.until_gap) ||
          openings.evidence(window.bytes.subspan(size)) >= openings.strong()))) {
      return size;
    }
  }
  return std::nullopt;
}

bool holds_without_escapes(const FoundCheck& check, ByteView frame) {
  return std::ranges::any_of(stuffings, [&](const Stuffing& stuffing) {
    if (std::ranges::find(frame, stuffing.escape) == frame.end()) {
      return false;
    }
    Bytes plain;
    for (std::size_t at = 0; at < frame.size(); ++at) {
      const bool is_escape =
          frame[at] == stuffing.escape && at + 1 < frame.size() &&
          (stuffing.restore(frame[at + 1]) != frame[at + 1] || frame[at + 1] == stuffing.escape);
      plain.push_back(is_escape ? stuffing.restore(frame[++at]) : frame[at]);
    }
    return plain.size() != frame.size() && check.holds(plain);
  });
}

}  // namespace mewlink::analyzer
