#include "core/protocols/w0/layout.h"

#include <algorithm>

namespace mewlink::w0 {

void Check::write(std::span<Byte> field, unsigned code) const {
  const unsigned ordered = info(method).bytes == 2 ? in_order(code, order) : code;
  if (binary) {
    field.front() = static_cast<Byte>(ordered >> 8);
    field.back() = static_cast<Byte>(ordered);
  } else {
    write_digits(field, ordered);
  }
}

std::optional<Unit> UnitCoding::read(ByteView field) const {
  const std::optional<unsigned> written = read_digits(field, radix);
  const Unit unit{static_cast<int>(written.value_or(0)) + 1 - first};
  return written && is_link_unit(unit) ? std::optional(unit) : std::nullopt;
}

void UnitCoding::write(std::span<Byte> field, Unit unit) const {
  const auto written = static_cast<unsigned>(number(unit) - 1 + first);
  if (radix == Radix::hex) {  // With a constant radix, it takes no division.
    write_digits(field, written);
  } else {
    write_digits(field, written, Radix::decimal);
  }
}

const FrameFormat* Layout::format_of(FrameKind kind, ByteView frame) const {
  if (kind != FrameKind::other) {
    return &format(kind);
  }
  for (const ExtraFrame& extra : extras) {
    const Bytes& skeleton = extra.format.skeleton;
    if (skeleton.size() == frame.size() &&
        std::ranges::all_of(extra.format.literals, [&](Position literal) {
          return frame[literal.offset] == skeleton[literal.offset];
        })) {
      return &extra.format;
    }
  }
  return nullptr;
}

std::optional<unsigned> Layout::read_number(ByteView field) const {
  if (form == Form::hex) {
    return read_digits(field);
  }
  unsigned value = 0;
  for (const Byte byte : field) {
    value = value << 8U | byte;
  }
  return value;
}

void Layout::write_number(std::span<Byte> field, unsigned value) const {
  if (form == Form::hex) {
    write_digits(field, value);
    return;
  }
  for (std::size_t at = field.size(); at-- > 0; value >>= 8U) {
    field[at] = static_cast<Byte>(value);
  }
}

std::optional<Unit> Layout::read_unit(ByteView field) const {
  if (form == Form::hex) {
    return units.read(field);
  }
  const Unit unit{static_cast<int>(*read_number(field) & 0xFFFFU) + 1 - units.first};
  return is_link_unit(unit) ? std::optional(unit) : std::nullopt;
}

void Layout::write_unit(std::span<Byte> field, Unit unit) const {
  if (form == Form::hex) {
    units.write(field, unit);
  } else {
    write_number(field, static_cast<unsigned>(number(unit) - 1 + units.first));
  }
}

const Allocation* Layout::allocation(Unit unit) const {
  const auto found = std::ranges::find(allocations, unit, &Allocation::unit);
  return found == allocations.end() ? nullptr : &*found;
}

bool Layout::shows_areas() const {
  const FrameFormat& data = format(FrameKind::data);
  return data.find(Role::relay_start) != nullptr && data.find(Role::register_start) != nullptr;
}

const Layout& reference_layout() {
  static const Layout layout = parse_layout(
#include "core/protocols/w0/reference.toml.inc"
      , "the reference layout");
  return layout;
}

}  // namespace mewlink::w0
