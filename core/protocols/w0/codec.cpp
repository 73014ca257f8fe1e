#include "core/protocols/w0/codec.h"

#include <algorithm>
#include <utility>

#include "core/link/frame_sizes.h"

namespace mewlink::w0 {
namespace {

using Numbers = std::array<std::optional<int>, roles.size()>;

constexpr PerArea<Role> start_roles = {Role::relay_start, Role::register_start};
constexpr PerArea<Role> size_roles = {Role::relay_size, Role::register_size};

constexpr std::size_t index(Role role) {
  return static_cast<std::size_t>(role);
}

constexpr bool holds_unit(Role role) {
  return role == Role::unit || role == Role::target || role == Role::max_unit;
}

/// Empty for a field that stays as the format has it.
std::optional<int> number_for(Role role, const Message& message) {
  switch (role) {
    case Role::unit:
      return number(message.unit.value_or(Unit{1}));
    case Role::target:
      return number(message.target.value_or(Unit{1}));
    case Role::max_unit:
      return message.max_unit;
    case Role::run:
      return message.run.value_or(false) ? 1 : 0;
    case Role::block:
      return message.block;
    case Role::counter:
      return static_cast<int>(message.counter & 0xFFFFU);
    case Role::relay_range:
      return message.range ? message.range->relays : 0;
    case Role::register_range:
      return message.range ? message.range->registers : 0;
    case Role::relay_start:
      return message.send ? message.send->relays.start : 0;
    case Role::register_start:
      return message.send ? message.send->registers.start : 0;
    case Role::relay_size:
      return message.send ? message.send->relays.size : 0;
    case Role::register_size:
      return message.send ? message.send->registers.size : 0;
    default:
      return std::nullopt;
  }
}

/// The send areas from the frame's own fields, and from the layout's table for those it lacks.
std::optional<SendAreas> send_areas(const Numbers& numbers, const Allocation* known) {
  SendAreas send = known != nullptr ? known->send : SendAreas{};
  for (const Area area : both_areas) {
    const std::optional<int> start = numbers[index(start_roles[area])];
    const std::optional<int> size = numbers[index(size_roles[area])];
    if (known == nullptr && !(start && size)) {
      return std::nullopt;
    }
    send[area] = {start.value_or(send[area].start), size.value_or(send[area].size)};
  }
  return send;
}

/// Returns false if the frame's own size fields contradict it.
bool read_allocation(const Layout& layout, const Numbers& numbers, Message& message) {
  const Allocation* known = message.unit ? layout.allocation(*message.unit) : nullptr;
  if (known != nullptr && !message.block) {
    message.block = known->block;
  }
  if (numbers[index(Role::relay_range)] && numbers[index(Role::register_range)]) {
    message.range = {*numbers[index(Role::relay_range)], *numbers[index(Role::register_range)]};
  }
  const std::optional<SendAreas> send = send_areas(numbers, known);

  const auto fits = [&](int words) {
    return layout.habits.is_piecemeal() ? message.items <= words : message.items == words;
  };
  const bool sizes_agree = send && fits(total_words(*send));
  if (sizes_agree && send->relays.end() <= area_facts.relays.block_words &&
      send->registers.end() <= area_facts.registers.block_words) {
    message.send = send;
  }
  const std::optional<int> relays = numbers[index(Role::relay_size)];
  const std::optional<int> registers = numbers[index(Role::register_size)];
  return !relays || !registers || fits(*relays + *registers);
}

std::optional<UnitSet> read_members(const Layout& layout, ByteView list) {
  UnitSet members;
  const std::size_t width = layout.format(FrameKind::link_table).item_size;
  for (std::size_t at = 0; at < list.size(); at += width) {
    const std::optional<Unit> unit = layout.read_unit(list.subspan(at, width));
    if (!unit || members.contains(*unit)) {
      return std::nullopt;
    }
    members.insert(*unit);
  }
  return members;
}

/// Returns false if a field does not hold a number.
bool read_numbers(const Layout& layout, const FrameFormat& format, ByteView frame,
                  std::size_t payload, Numbers& numbers) {
  bool all_read = true;
  for (const Slot& slot : format.slots) {
    if (slot.role == Role::any || slot.role == Role::check) {
      continue;
    }
    const ByteView field = field_bytes(slot, frame, payload);
    std::optional<int>& value = numbers[index(slot.role)];
    if (!holds_unit(slot.role)) {
      value = layout.read_number(field);
    } else if (const std::optional<Unit> unit = layout.read_unit(field)) {
      value = number(*unit);
    }
    all_read = all_read && value;
  }
  return all_read;
}

Message message_of(FrameKind kind, const Numbers& numbers) {
  const auto unit = [&numbers](Role role) {
    return numbers[index(role)] ? std::optional(Unit{*numbers[index(role)]}) : std::nullopt;
  };
  const std::optional<int> run = numbers[index(Role::run)];
  return {.kind = kind,
          .unit = unit(Role::unit),
          .target = unit(Role::target),
          .run = run ? std::optional(*run != 0) : std::nullopt,
          .block = numbers[index(Role::block)],
          .max_unit = numbers[index(Role::max_unit)],
          .counter = static_cast<unsigned>(numbers[index(Role::counter)].value_or(0))};
}

void write_field(const Layout& layout, Role role, const Message& message, std::span<Byte> field) {
  const std::optional<int> value = number_for(role, message);
  if (value && holds_unit(role)) {
    layout.write_unit(field, Unit{*value});
  } else if (value) {
    layout.write_number(field, static_cast<unsigned>(*value));
  }
}

void write_words(const Layout& layout, std::span<const Word> words, std::span<Byte> text) {
  static constexpr auto hex_pairs = [] {
    std::array<std::array<Byte, 2>, 256> pairs{};
    for (unsigned byte = 0; byte < pairs.size(); ++byte) {
      write_digits(pairs[byte], byte);
    }
    return pairs;
  }();
  const ByteOrder order = layout.word_order;
  const bool is_hex = layout.form == Form::hex;
  for (auto at = text.begin(); const Word word : words) {
    const unsigned ordered = in_order(word, order);
    for (const Byte byte : {static_cast<Byte>(ordered >> 8), static_cast<Byte>(ordered)}) {
      at = is_hex ? std::copy_n(hex_pairs[byte].begin(), 2, at) : std::fill_n(at, 1, byte);
    }
  }
}

void write_payload(const Layout& layout, const FrameFormat& format, const Message& message,
                   const SendWords& words, std::span<Byte> payload) {
  const auto next = [&payload, width = format.item_size] {
    return std::exchange(payload, payload.subspan(width)).first(width);
  };
  if (format.kind == FrameKind::link_table) {
    for (UnitSet rest = *message.members; !rest.empty(); rest.erase(rest.lowest())) {
      layout.write_unit(next(), rest.lowest());
    }
  } else if (format.kind == FrameKind::data) {
    const Area first = first_area(layout);
    for (const Area area : {first, first == Area::relays ? Area::registers : Area::relays}) {
      const std::size_t size = words[area].size() * format.item_size;
      write_words(layout, words[area], payload.first(size));
      payload = payload.subspan(size);
    }
  }
}

}  // namespace

ByteView field_bytes(const Slot& slot, ByteView frame, std::size_t payload) {
  return frame.subspan(slot.position.in_frame(payload), slot.width);
}

unsigned expected_check(const Layout& layout, const FrameFormat& format, ByteView frame,
                        std::size_t payload) {
  const std::size_t from = format.covered_from.in_frame(payload);
  return check_code(layout.check.method,
                    frame.subspan(from, format.covered_to.in_frame(payload) - from));
}

std::optional<std::size_t> payload_size(const FrameFormat& format, std::size_t frame_size) {
  if (frame_size < format.skeleton.size()) {
    return std::nullopt;
  }
  const std::size_t payload = frame_size - format.skeleton.size();
  const std::size_t items = payload / format.item_size;
  const bool fits = format.kind == FrameKind::data         ? items <= most_words
                    : format.kind == FrameKind::link_table ? items >= 1 && items <= most_link_units
                                                           : payload == 0;
  return fits && payload % format.item_size == 0 ? std::optional(payload) : std::nullopt;
}

Area first_area(const Layout& layout) {
  return layout.format(FrameKind::data).payload == Payload::relays_first ? Area::relays
                                                                         : Area::registers;
}

std::size_t words_offset(const Layout& layout, const SendAreas& send, Area area) {
  const FrameFormat& format = layout.format(FrameKind::data);
  const Area first = first_area(layout);
  const auto words_before = static_cast<std::size_t>(area == first ? 0 : send[first].size);
  return format.payload_at + words_before * format.item_size;
}

void encode(const Layout& layout, const FrameFormat& format, const Message& message,
            const SendWords& words, Bytes& bytes) {
  std::size_t payload = 0;
  if (format.kind == FrameKind::data) {
    payload = (words.relays.size() + words.registers.size()) * format.item_size;
  } else if (format.kind == FrameKind::link_table) {
    payload = static_cast<std::size_t>(message.members->size()) * format.item_size;
  }
  const std::size_t start = bytes.size();
  bytes.resize(start + format.skeleton.size() + payload);
  const std::span<Byte> frame = std::span(bytes).subspan(start);
  const ByteView tail = ByteView(format.skeleton).subspan(format.payload_at);
  std::copy_n(format.skeleton.begin(), format.payload_at, frame.begin());
  std::ranges::copy(tail, frame.last(tail.size()).begin());
  write_payload(layout, format, message, words, frame.subspan(format.payload_at, payload));

  const auto field = [&](const Slot& slot) {
    return frame.subspan(slot.position.in_frame(payload), slot.width);
  };
  const Slot* check = nullptr;
  for (const Slot& slot : format.slots) {
    if (slot.role == Role::check) {
      check = &slot;
    } else if (slot.role != Role::any) {
      write_field(layout, slot.role, message, field(slot));
    }
  }
  if (check != nullptr) {
    layout.check.write(field(*check), expected_check(layout, format, frame, payload));
  }
}

Decoded decode(const Layout& layout, FrameKind kind, ByteView frame) {
  const FrameFormat* format = layout.format_of(kind, frame);
  return format != nullptr ? decode(layout, *format, frame) : Decoded{{.kind = kind}};
}

Decoded decode(const Layout& layout, const FrameFormat& format, ByteView frame) {
  const FrameKind kind = format.kind;
  const std::optional<std::size_t> payload = payload_size(format, frame.size());
  if (!payload) {
    return {{.kind = kind}, Damage::format};
  }
  Numbers numbers;
  bool well_formed = read_numbers(layout, format, frame, *payload, numbers);
  Message message = message_of(kind, numbers);
  message.items = static_cast<int>(*payload / format.item_size);

  const ByteView items = frame.subspan(format.payload_at, *payload);
  well_formed = well_formed && (format.payload == Payload::entries || layout.form == Form::binary ||
                                all_hex(items));
  for (const Position& literal : format.literals) {
    well_formed =
        well_formed && frame[literal.in_frame(*payload)] == format.skeleton[literal.offset];
  }
  if (format.payload == Payload::units) {
    message.members = read_members(layout, items);
    well_formed = well_formed && message.members;
  }
  const bool consistent = kind != FrameKind::data || read_allocation(layout, numbers, message);

  const Slot* check = format.find(Role::check);
  if (well_formed && check != nullptr &&
      layout.check.read(field_bytes(*check, frame, *payload)) !=
          expected_check(layout, format, frame, *payload)) {
    return {message, Damage::check};
  }
  return {message, well_formed && consistent ? Damage::none : Damage::format};
}

void read_words(const Layout& layout, ByteView frame, const SendAreas& send, Area area,
                std::span<Word> words) {
  std::size_t at = words_offset(layout, send, area);
  const std::size_t width = layout.format(FrameKind::data).item_size;
  for (Word& word : words) {
    const unsigned written = layout.read_number(frame.subspan(at, width)).value_or(0);
    word = static_cast<Word>(in_order(written, layout.word_order));
    at += width;
  }
}

}  // namespace mewlink::w0
