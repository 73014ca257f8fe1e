#include "analyzer/recognition/shape/shape_syntax.h"

#include <algorithm>

#include "core/network/frame_sizes.h"
#include "core/protocols/w0/dissect.h"

namespace mewlink::analyzer {
namespace {

// A check code of raw bytes can look like a mark, this far before the real one.
constexpr std::size_t false_mark_reach = 3;

/// Whatever the header and trailer are, what lies further in is words, as hex digits.
bool has_hex_words(ByteView frame) {
  constexpr std::size_t edge = w0::data_overhead;
  return w0::mostly_hex(frame) &&
         (frame.size() <= 2 * edge || all_hex(frame.subspan(edge, frame.size() - 2 * edge)));
}

}  // namespace

w0::Message message_by_size(FrameKind kind, std::size_t size) {
  const std::optional<int> items =
      kind == FrameKind::data ? w0::words_in(size) : w0::units_in(size);
  return {.kind = kind, .items = items.value_or(0)};
}

bool ShapeSyntax::opens_frame(const Window& window) const {
  const Byte first = window.bytes.front();
  return shape_.marks.start ? first == shape_.marks.start
                            : first > 0 && first <= '~' && first != shape_.marks.end &&
                                  shape_.marks.at_boundary(window);
}

Match ShapeSyntax::good_frame(ByteView frame) const {
  const FrameKind kind = shape_.kind_of(frame);
  if (kind == FrameKind::junk || !has_hex_words(frame) ||
      (shape_.check(kind) && !shape_.check(kind)->holds(frame))) {
    return {};
  }
  return {frame.size(), kind};
}

Match ShapeSyntax::match(const Window& window) const {
  if (!opens_frame(window)) {
    return {};
  }
  const w0::FrameMarks& marks = shape_.marks;
  const ByteView bytes = window.bytes;
  const bool gaps_count = !marks.end && (window.exact_gaps || !marks.start);
  std::size_t last = std::min(w0::longest_frame, gaps_count ? window.until_gap : Window::no_gap);
  for (std::size_t at = 1; at <= last; ++at) {
    if (at == bytes.size()) {
      return !marks.end && window.complete ? good_frame(bytes) : Match::wait(window);
    }
    const bool ends = marks.end
                          ? bytes[at] == marks.end
                          : bytes[at] == marks.start || (gaps_count && at == window.until_gap);
    const std::size_t size = marks.end ? at + 1 + marks.after_end : at;
    if (ends && size > bytes.size()) {
      return Match::wait(window);
    }
    if (const Match match = ends ? good_frame(bytes.first(size)) : Match{}) {
      return match;
    }
    if (ends || bytes[at] == marks.start) {
      last = std::min(last, at + false_mark_reach);
    }
  }
  return {};
}

Match ShapeSyntax::salvage(const Window& window) const {
  const std::optional<std::size_t> size =
      shape_.marks.at_boundary(window) ? shape_.marks.damaged_size(window) : std::nullopt;
  if (!size || *size < w0::stop_size || !w0::mostly_hex(window.bytes.first(*size))) {
    return {};
  }
  const ByteView frame = window.bytes.first(*size);
  const FrameKind kind = shape_.kind_of(frame);
  const bool well_formed = kind != FrameKind::junk && shape_.check(kind) && has_hex_words(frame);
  return {.size = *size, .kind = kind, .damage = well_formed ? Damage::check : Damage::format};
}

Dissection ShapeSyntax::dissect(const Frame& frame) const {
  const ByteView bytes = frame.bytes;
  Dissection dissection{.summary = w0::summarise(message_by_size(frame.kind, bytes.size()))};
  const auto add = [&](const std::string& name, std::size_t offset, std::size_t size) {
    dissection.fields.push_back({name, offset, size, to_readable(bytes.subspan(offset, size))});
  };
  if (shape_.marks.start) {
    add("start mark", 0, 1);
  }
  if (frame.kind == FrameKind::data && !shape_.sender_fields.empty()) {
    const ColumnField& sender = shape_.sender_fields.front();
    add("sender (likely)", sender.column.offset(bytes.size(), sender.width), sender.width);
  }
  if (const auto& found = shape_.check(frame.kind); found && found->fits(bytes.size())) {
    const std::size_t at = found->code_at(bytes.size());
    add("check", at, found->check.width());
    if (const auto code = found->check.read(bytes.subspan(at, found->check.width()))) {
      dissection.fields.back().value =
          check_text(*code, found->expected(bytes), 2 * info(found->check.method).bytes);
    }
  }
  if (shape_.marks.end) {
    add("end mark", bytes.size() - 1 - shape_.marks.after_end, 1);
  }
  std::ranges::stable_sort(dissection.fields, {}, &Field::offset);
  return dissection;
}

}  // namespace mewlink::analyzer
