#include "analyzer/recognition/shape/shape_syntax.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/link/frame_sizes.h"
#include "core/protocols/w0/dissect.h"

namespace mewlink::analyzer {
namespace {

/// A lost byte can slip past a weak check, but then the size is no whole number of words.
bool has_lost_bytes(const Shape& shape, ByteView frame) {
  return !shape.framing.has_strong_check() && !shape.framing.is_binary() && !shape.sizes.vary &&
         !shape.sizes.are_split && shape.sizes.formula && !shape.sizes.words_in({1, frame.size()});
}

std::string summary_of(const Shape& shape, const Frame& frame) {
  const std::size_t size = frame.bytes.size();
  if (frame.kind == FrameKind::data && !shape.sizes.words_in({1, size})) {
    return fmt::format("sends {} bytes", size);
  }
  // A table of another size than the manual's does not show how many units it has.
  const bool is_counted = w0::units_in(size) &&
                          shape.sizes.formula == WordFormula{w0::data_overhead, w0::bytes_per_word};
  return frame.kind == FrameKind::link_table && !is_counted
             ? "link table"
             : w0::summarise(shape.message_of(frame.kind, frame.bytes));
}

}  // namespace

[[gnu::flatten]] Match ShapeSyntax::match(const Window& window) const {
  Match match = shape_.framing.match(window);
  if (match.size != 0) {
    const ByteView frame = window.bytes.first(match.size);
    match.kind = shape_.kinds.kind_of(frame);
    if (match.kind == FrameKind::data && has_lost_bytes(shape_, frame)) {
      match = {};
    }
  }
  return match;
}

Match ShapeSyntax::salvage(const Window& window) const {
  const std::optional<std::size_t> size = shape_.framing.damaged_size(window);
  if (!size) {
    return {};
  }
  const ByteView frame = window.bytes.first(*size);
  FrameKind kind = shape_.kinds.kind_of(frame);
  const bool is_known =
      kind == FrameKind::data
          ? !shape_.sizes.formula || shape_.sizes.words_in({1, frame.size()})
          : kind != FrameKind::other || shape_.kinds.seen.contains(shape_.kinds.variety_of(frame));
  kind = is_known ? kind : FrameKind::junk;
  const bool well_formed = is_known && !shape_.framing.checks.empty() &&
                           (shape_.framing.is_binary() || has_hex_words(frame));
  return {.size = *size, .kind = kind, .damage = well_formed ? Damage::check : Damage::format};
}

Dissection ShapeSyntax::dissect(const Frame& frame) const {
  const ByteView bytes = frame.bytes;
  const Framing& framing = shape_.framing;
  Dissection dissection{.summary = summary_of(shape_, frame)};
  const auto add = [&](const std::string& name, std::size_t offset, std::size_t size) {
    const ByteView field = bytes.subspan(offset, size);
    dissection.fields.push_back(
        {name, offset, size, framing.is_binary() ? to_hex(field) : to_readable(field)});
  };
  if (framing.delimiters.start == bytes.front()) {
    add("start mark", 0, 1);
  }
  if (frame.kind == FrameKind::data && !shape_.sender_fields.empty()) {
    const ColumnField& sender = shape_.sender_fields.front();
    add("sender (likely)", sender.column.offset(bytes.size(), sender.width), sender.width);
  }
  const FoundCheck* found =
      frame.is_whole() || framing.checks.empty() ? framing.check_of(bytes) : framing.checks.data();
  if (found != nullptr && found->fits(bytes.size())) {
    const std::size_t at = found->code_at(bytes.size());
    add("check", at, found->check.width());
    const auto code = found->check.read(bytes.subspan(at, found->check.width()));
    if (code && (!frame.is_whole() || found->holds(bytes))) {
      dissection.fields.back().value =
          check_text(*code, found->expected(bytes), 2 * info(found->check.method).bytes);
    }
  }
  const Column end{framing.delimiters.after_end, true};
  if (end.fits(bytes) && end.in(bytes) == framing.delimiters.end) {
    add("end mark", end.offset(bytes.size()), 1);
  }
  std::ranges::stable_sort(dissection.fields, {}, &Field::offset);
  return dissection;
}

}  // namespace mewlink::analyzer
