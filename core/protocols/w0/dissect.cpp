#include "core/protocols/w0/dissect.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/link/frame_sizes.h"

namespace mewlink::w0 {
namespace {

std::string slot_value(const Layout& layout, const FrameFormat& format, const Slot& slot,
                       ByteView frame, std::size_t payload) {
  const ByteView field = field_bytes(slot, frame, payload);
  if (slot.role == Role::check) {
    const std::optional<unsigned> found = layout.check.read(field);
    return found ? check_text(*found, expected_check(layout, format, frame, payload),
                              2 * info(layout.check.method).bytes)
                 : to_readable(field);
  }
  if (slot.role == Role::unit || slot.role == Role::target || slot.role == Role::max_unit) {
    const std::optional<Unit> unit = layout.read_unit(field);
    return unit ? fmt::format("{}", *unit) : to_readable(field);
  }
  const std::optional<unsigned> value =
      slot.role == Role::any ? std::nullopt : layout.read_number(field);
  if (value && slot.role == Role::run) {
    return *value != 0 ? "RUN" : "PROG";
  }
  return value ? fmt::format("{}", *value) : to_readable(field);
}

std::string words_text(const Message& message) {
  std::string words = counted(message.items, "word");
  if (!message.send) {
    return words;
  }
  return (message.items == total_words(*message.send) ? "" : words + " of ") +
         to_text(*message.send, message.block.value_or(0));
}

/// The bytes of all the words in a turn's frames. Each of the earlier ones is full.
Bytes payload_of(const Layout& layout, ByteView frame, ByteView earlier) {
  const FrameFormat& format = layout.format(FrameKind::data);
  const std::size_t full = format.item_size * layout.habits.words_per_frame.value_or(0);
  const std::size_t step = format.skeleton.size() + full;
  Bytes payload;
  for (; earlier.size() >= step; earlier = earlier.subspan(step)) {
    append(payload, earlier.subspan(format.payload_at, full));
  }
  append(payload, frame.subspan(format.payload_at, frame.size() - format.skeleton.size()));
  return payload;
}

/// Calls `visit` with the address of each word that `send` has, and its place in the payload.
void for_each_word(const Layout& layout, const Message& message, auto visit) {
  const FrameFormat& format = layout.format(FrameKind::data);
  for (const Area area : both_areas) {
    const WordRange range = (*message.send)[area];
    std::size_t at = words_offset(layout, *message.send, area) - format.payload_at;
    LinkAddress address{area, word_in_block(area, range.start, message.block.value_or(0))};
    for (int word = 0; word < range.size; ++word, ++address.word, at += format.item_size) {
      visit(address, at);
    }
  }
}

void add_words(const Layout& layout, const Message& message, Dissection& dissection) {
  const FrameFormat& format = layout.format(FrameKind::data);
  auto value = dissection.values.begin();
  for_each_word(layout, message, [&](LinkAddress /*address*/, std::size_t at) {
    if (at < message.items * format.item_size) {
      dissection.fields.push_back(
          {value->address, format.payload_at + at, format.item_size, word_text(value->value)});
      ++value;
    }
  });
}

}  // namespace

std::vector<Value> link_values(const Layout& layout, const Message& message, ByteView frame,
                               ByteView earlier) {
  const std::size_t width = layout.format(FrameKind::data).item_size;
  const Bytes payload = payload_of(layout, frame, earlier);
  std::vector<Value> values;
  if (layout.habits.words_per_frame && payload.size() != total_words(*message.send) * width) {
    return values;
  }
  for_each_word(layout, message, [&](LinkAddress address, std::size_t at) {
    if (at < payload.size()) {
      const unsigned written = layout.read_number(ByteView(payload).subspan(at, width)).value_or(0);
      values.push_back({to_text(address), in_order(written, layout.word_order)});
    }
  });
  return values;
}

std::string summarise(const Message& message) {
  switch (message.kind) {
    case FrameKind::data:
      return fmt::format("sends {}{}", words_text(message),
                         message.run == false ? " in PROG mode" : "");
    case FrameKind::link_table:
      return "link table: " + (message.members ? to_text(message.members->to_vector())
                                               : counted(message.items, "unit"));
    case FrameKind::addition:
      return message.target ? fmt::format("invites unit {}", *message.target)
                            : "invites an absent unit";
    case FrameKind::stop:
      return "ends the addition wait";
    default:
      return "a kind of frame that the manual does not list";
  }
}

Dissection dissect(const Layout& layout, const Frame& frame) {
  const FrameFormat* known = layout.format_of(frame.kind, frame.bytes);
  if (known == nullptr) {
    return {.summary = summarise({.kind = frame.kind})};
  }
  const FrameFormat& format = *known;
  const std::optional<std::size_t> payload = payload_size(format, frame.bytes.size());
  if (!payload) {
    return dissect_raw(frame);
  }
  const Message message = decode(layout, frame.kind, frame.bytes).message;
  Dissection dissection{.summary = summarise(message)};
  for (const Position& literal : format.literals) {
    const std::size_t at = literal.in_frame(*payload);
    dissection.fields.push_back({"mark", at, 1, to_readable(frame.bytes.subspan(at, 1))});
  }
  for (const Slot& slot : format.slots) {
    dissection.fields.push_back({std::string(row_of(roles, slot.role).name),
                                 slot.position.in_frame(*payload), slot.width,
                                 slot_value(layout, format, slot, frame.bytes, *payload)});
  }
  if (message.send && frame.ok()) {
    dissection.values = link_values(layout, message, frame.bytes, frame.earlier);
    dissection.summary += preview(dissection.values);
  }
  if (!dissection.values.empty() && frame.earlier.empty()) {
    add_words(layout, message, dissection);
  } else if (*payload != 0) {
    dissection.fields.push_back({frame.kind == FrameKind::data ? "words" : "units",
                                 format.payload_at, *payload,
                                 to_readable(frame.bytes.subspan(format.payload_at, *payload))});
  }
  std::ranges::stable_sort(dissection.fields, {}, &Field::offset);
  return dissection;
}

}  // namespace mewlink::w0
