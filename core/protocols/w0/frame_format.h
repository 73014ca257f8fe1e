// Where things lie in one kind of frame, read from a pattern such as
//
//   [~A{unit:2}{target:2}0]{check}{CR}
//
// Braces hold a field or a control character, and the brackets enclose what the check covers.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/protocols/frame.h"

namespace mewlink::w0 {

enum class Role {
  unit,
  target,
  run,
  block,
  max_unit,
  relay_range,
  register_range,
  relay_start,
  relay_size,
  register_start,
  register_size,
  counter,
  any,
  check,
};

inline constexpr auto roles = std::to_array<Named<Role>>({
    {Role::unit, "unit"},
    {Role::target, "target"},
    {Role::run, "run"},
    {Role::block, "block"},
    {Role::max_unit, "max_unit"},
    {Role::relay_range, "relay_range"},
    {Role::register_range, "register_range"},
    {Role::relay_start, "relay_start"},
    {Role::relay_size, "relay_size"},
    {Role::register_start, "register_start"},
    {Role::register_size, "register_size"},
    {Role::counter, "counter"},
    {Role::any, "any"},
    {Role::check, "check"},
});

/// A place in a frame, whatever the length of its payload.
struct Position {
  std::size_t offset = 0;  ///< Not counting the payload.
  bool after_payload = false;

  std::size_t in_frame(std::size_t payload_size) const {
    return offset + (after_payload ? payload_size : 0);
  }
};

struct Slot {
  Role role{};
  Position position;
  std::size_t width = 0;
};

enum class Payload { none, relays_first, registers_first, units, entries };

struct FrameFormat {
  FrameKind kind{};
  std::string pattern;
  Bytes skeleton;                  ///< The frame without its payload, with zeros in its fields.
  std::vector<Position> literals;  ///< The bytes of the skeleton that must match.
  std::vector<Slot> slots;
  Payload payload = Payload::none;
  std::size_t payload_at = 0;
  Position covered_from;
  Position covered_to;
  std::size_t item_size = 1;  ///< The bytes that each word or unit adds.

  const Slot* find(Role role) const;
};

/// How numbers are written: in digits, or as they are.
enum class Form { hex, binary };

/// Throws a UserError if the pattern is malformed.
FrameFormat parse_pattern(FrameKind kind, std::string_view pattern, std::size_t check_width,
                          Form form = Form::hex);

/// How a pattern writes this byte: itself, "{CR}" or "{0x5B}".
std::string pattern_literal(Byte byte);

}  // namespace mewlink::w0
