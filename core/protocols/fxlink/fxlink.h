#pragma once

// Mitsubishi's FX computer link (FX-485PC-IF User's Manual, chapters 4 and 5).
//
//   ENQ  station  PC  command  wait  text  [sum]      a request
//   STX  station  PC  text  ETX  [sum]                its data, or with PC FE data on demand
//   ACK  station  PC                                  done; from the computer, "data received"
//   NAK  station  PC  [error]
//
// Format 4 ends each with CR LF. In format 1 only a request's command tells how long it is.

#include <array>

#include "core/protocols/dialect.h"
#include "core/protocols/field_reader.h"

namespace mewlink::fxlink {

inline constexpr Unit all_units{0xFF};
inline constexpr std::size_t head_size = 5;
inline constexpr std::size_t longest_frame = 1100;
inline constexpr Duration wait_step = 10ms;

namespace errors {
inline constexpr unsigned sum = 0x02;
inline constexpr unsigned protocol = 0x03;
inline constexpr unsigned character_area = 0x06;
inline constexpr unsigned pc_number = 0x10;
inline constexpr unsigned remote = 0x18;
}  // namespace errors

inline constexpr int first_long_counter = 200;

/// Bits are read as words under their own names, 16 from the one named.
inline constexpr auto devices = std::to_array<Device>({
    {"X", "X", 1, 1, Numbering::octal},
    {"Y", "Y", 1, 1, Numbering::octal},
    {"M", "M", 1, 1},
    {"S", "S", 1, 1},
    {"TS", "TS", 1, 1},
    {"CS", "CS", 1, 1},
    {"TN", "TN"},
    {"CN", "CN"},
    {"D", "D"},
    {"R", "R"},  // Of later models.
});
inline constexpr auto bit_words = std::to_array<Device>({
    {"K4X", "X", 16, 1, Numbering::octal},
    {"K4Y", "Y", 16, 1, Numbering::octal},
    {"K4M", "M", 16, 1},
    {"K4S", "S", 16, 1},
});
inline constexpr Device long_counter{"CN", "CN32", 32, 32};

/// A request from its command code on, as far as its own rules make it reach.
struct Command {
  Request request;
  Duration wait{};
  std::size_t size = 0;
  bool is_known = false;
  bool is_complete = false;
};

Command parse_command(FieldReader& reader);

/// Adds the sum and the line end that the variant has. `start` is ENQ, STX, ACK or NAK.
Bytes seal(const Variant& variant, Byte start, Unit unit, std::string_view pc,
           std::string_view text);

std::shared_ptr<const Dialect> make_dialect(const Variant& variant);
/// Formats 1 and 4, each with and without a sum check.
std::vector<Variant> forms();

}  // namespace mewlink::fxlink
