#include "core/protocols/w0/layout_syntax.h"

#include <algorithm>
#include <ranges>

#include "core/link/frame_sizes.h"
#include "core/protocols/w0/dissect.h"

namespace mewlink::w0 {
namespace {

/// The delimiters are the literals outside the hex alphabet that every kind of frame has in common.
Delimiters delimiters_of(const Layout& layout) {
  const auto shared = [&layout](std::size_t distance, bool from_end) -> std::optional<Byte> {
    std::optional<Byte> delimiter;
    for (const FrameFormat& format : layout.formats) {
      if (distance >= format.skeleton.size()) {
        return std::nullopt;
      }
      const std::size_t offset = from_end ? format.skeleton.size() - 1 - distance : distance;
      const Byte byte = format.skeleton[offset];
      if (std::ranges::count(format.literals, offset, &Position::offset) == 0 ||
          (layout.form == Form::hex && is_hex_digit(byte)) || delimiter.value_or(byte) != byte) {
        return std::nullopt;
      }
      delimiter = byte;
    }
    return delimiter;
  };
  Delimiters delimiters{.start = shared(0, false)};
  for (std::size_t distance = 0; distance + 1 < stop_size && !delimiters.end; ++distance) {
    delimiters.end = shared(distance, true);
    delimiters.after_end = delimiters.end ? distance : 0;
  }
  return delimiters;
}

/// How many of the format's literals are wrong in `bytes`, of those that lie within it.
int wrong_literals(const FrameFormat& format, ByteView bytes, std::optional<std::size_t> payload) {
  int wrong = 0;
  for (const Position& literal : format.literals) {
    const std::size_t at = literal.in_frame(payload.value_or(0));
    const bool placed = payload || !literal.after_payload;
    wrong += placed && at < bytes.size() && bytes[at] != format.skeleton[literal.offset] ? 1 : 0;
  }
  return wrong;
}

}  // namespace

LayoutSyntax::LayoutSyntax(Layout layout)
    : layout_(std::move(layout)), delimiters_(delimiters_of(layout_)) {}

bool LayoutSyntax::may_start_frame(Byte first) const {
  return static_cast<bool>(match({.bytes = {&first, 1}}));
}

Match LayoutSyntax::match(const Window& window) const {
  Match result;
  const auto finds = [&](const FrameFormat& format) {
    const bool was_undecided = result.undecided;
    result = match_format(format, window);
    result.undecided = result.size == 0 && (result.undecided || was_undecided);
    return result.size != 0;
  };
  if (std::ranges::any_of(layout_.extras, finds, &ExtraFrame::format) ||
      std::ranges::any_of(layout_.formats, finds) || result.undecided || !layout_.other_frames) {
    return result;
  }
  return match_other(window);
}

Match LayoutSyntax::match_other(const Window& window) const {
  if (delimiters_.start ? window.bytes.front() != delimiters_.start
                        : !delimiters_.at_boundary(window)) {
    return {};
  }
  const std::optional<std::size_t> size = delimiters_.delimited_size(window.bytes);
  if (!size || *size > window.bytes.size()) {
    return window.bytes.size() < most_overhead ? Match::wait(window) : Match{};
  }
  return has_unknown_type(window.bytes.first(*size)) ? Match{*size, FrameKind::other} : Match{};
}

/// Where a data frame stands among those that carry its station's words.
Part LayoutSyntax::part_of(const Message& message, const Window& window) const {
  if (!layout_.habits.words_per_frame || !message.send) {
    return Part::whole;
  }
  const int full = *layout_.habits.words_per_frame;
  const FrameFormat& format = layout_.format(FrameKind::data);
  const std::size_t step = format.skeleton.size() + format.item_size * full;
  const bool follows =
      window.earlier.size() >= step && window.junk_before.empty() &&
      decode(layout_, format, window.earlier.first(step)).message.unit == message.unit;
  const int before = follows ? static_cast<int>(window.earlier.size() / step) * full : 0;
  if (message.items == full && before + full < total_words(*message.send)) {
    return follows ? Part::middle : Part::first;
  }
  return follows ? Part::last : Part::whole;
}

Match LayoutSyntax::match_format(const FrameFormat& format, const Window& window) const {
  if (wrong_literals(format, window.bytes, std::nullopt) != 0) {
    return {};
  }
  if (format.payload == Payload::none) {
    return match_size(format, window, 0);
  }
  if (window.bytes.size() < format.skeleton.size()) {
    return Match::wait(window);
  }
  // The payload lies within the run of hex digits that starts where it does.
  const std::size_t item = format.item_size;
  const std::size_t most = item * (format.kind == FrameKind::data ? most_words : most_link_units);
  const ByteView rest = window.bytes.subspan(format.payload_at);
  const bool is_any = format.payload == Payload::entries || layout_.form == Form::binary;
  const std::size_t run =
      is_any ? std::min(rest.size(), most) : hex_run(rest.first(std::min(rest.size(), most)));
  const std::size_t tail = format.skeleton.size() - format.payload_at;
  const bool ends_run = delimiters_.end && !is_any;
  const std::size_t least = ends_run && run > tail ? (run - tail) / item * item : 0;
  for (std::size_t payload = least; payload <= run; payload += item) {
    if (const Match match = match_size(format, window, payload)) {
      return match;
    }
  }
  return run == rest.size() ? Match::wait(window) : Match{};
}

Match LayoutSyntax::match_size(const FrameFormat& format, const Window& window,
                               std::size_t payload) const {
  const std::size_t size = format.skeleton.size() + payload;
  if (wrong_literals(format, window.bytes, payload) != 0) {
    return {};
  }
  if (window.bytes.size() < size) {
    return Match::wait(window);
  }
  const auto [message, damage] = decode(layout_, format, window.bytes.first(size));
  if (damage != Damage::none) {
    return {};
  }
  // Without a start delimiter, the tail of a damaged frame can pass a weak check by chance. Without
  // an end delimiter, so can the head of a good one.
  const bool vouched_for =
      message.send || (format.kind != FrameKind::data && format.find(Role::check) != nullptr);
  if (!vouched_for && !delimiters_.at_boundary(window)) {
    return {};
  }
  const bool has_all_words = message.send && total_words(*message.send) == message.items;
  const bool is_checked_well = layout_.form == Form::binary && info(layout_.check.method).bytes > 1;
  if (!delimiters_.end && !has_all_words && format.payload != Payload::none &&
      (delimiters_.start || !is_checked_well)) {
    if (size == window.bytes.size() && !window.complete) {
      return Match::wait(window);
    }
    if (size < window.bytes.size() && size != window.until_gap &&
        window.bytes[size] != delimiters_.start) {
      return {};
    }
  }
  return {
      .size = size, .kind = format.kind, .unit = message.unit, .part = part_of(message, window)};
}

Match LayoutSyntax::salvage(const Window& window) const {
  const std::optional<std::size_t> size =
      delimiters_.at_boundary(window) ? delimiters_.damaged_size(window) : std::nullopt;
  if (!size || *size < stop_size || layout_.form == Form::binary ||
      !mostly_hex(window.bytes.first(*size))) {
    return {};
  }
  const ByteView frame = window.bytes.first(*size);
  if (has_unknown_type(frame)) {
    return {.size = *size, .damage = Damage::unknown_type};
  }
  // A wrong size counts as much as one wrong literal.
  const auto misfit = [frame](const FrameFormat& format) {
    const std::optional<std::size_t> payload = payload_size(format, frame.size());
    return 2 * wrong_literals(format, frame, payload) + (payload ? 0 : 3);
  };
  const FrameFormat& format = *std::ranges::min_element(layout_.formats, {}, misfit);
  if (misfit(format) > 3) {
    return {};
  }
  const auto [message, damage] = decode(layout_, format.kind, frame);
  return {*size, format.kind, message.unit, damage == Damage::none ? Damage::format : damage};
}

/// Whether the check is right although the frame is of none of the layout's kinds. It is looked for
/// where the last kind that has one would have it.
bool LayoutSyntax::has_unknown_type(ByteView frame) const {
  const auto known = [frame](const FrameFormat& other) {
    const std::optional<std::size_t> payload = payload_size(other, frame.size());
    return (payload || other.kind == FrameKind::data) && wrong_literals(other, frame, payload) == 0;
  };
  const auto checked = std::ranges::find_if(
      layout_.formats | std::views::reverse,
      [](const FrameFormat& format) { return format.find(Role::check) != nullptr; });
  if (checked == layout_.formats.rend() || std::ranges::any_of(layout_.formats, known)) {
    return false;
  }
  const Slot& check = *checked->find(Role::check);
  const std::size_t from = checked->covered_from.offset;
  const std::size_t uncovered = checked->skeleton.size() - checked->covered_to.offset;
  if (check.position.offset < checked->covered_to.offset || from + uncovered >= frame.size()) {
    return false;
  }
  return layout_.check.read(
             frame.last(checked->skeleton.size() - check.position.offset).first(check.width)) ==
         check_code(layout_.check.method, frame.subspan(from, frame.size() - from - uncovered));
}

Dissection LayoutSyntax::dissect(const Frame& frame) const {
  return w0::dissect(layout_, frame);
}

}  // namespace mewlink::w0
