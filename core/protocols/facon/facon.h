#pragma once

// Fatek's FACON protocol (The Communication Protocol of FACON PLC). A frame is
//
//   STX   station   command   text   sum   ETX
//
// in both directions. An answer's text starts with an error code, which is 0 for none.

#include <array>

#include "core/protocols/dialect.h"
#include "core/protocols/field_reader.h"

namespace mewlink::facon {

inline constexpr Unit all_units{0};
inline constexpr std::size_t longest_frame = 8 + 1024;  ///< Well over the manual's 500 of text.
inline constexpr int page_words = 64;

namespace errors {
inline constexpr unsigned value = 0x2;
inline constexpr unsigned format = 0x4;
inline constexpr unsigned address = 0xA;
}  // namespace errors

inline constexpr auto devices = std::to_array<Device>({
    {"X", "X", 1, 1},    {"Y", "Y", 1, 1},    {"M", "M", 1, 1},    {"S", "S", 1, 1},
    {"T", "T", 1, 1},    {"C", "C", 1, 1},    {"WX", "X", 16, 1},  {"WY", "Y", 16, 1},
    {"WM", "M", 16, 1},  {"WS", "S", 16, 1},  {"WT", "T", 16, 1},  {"WC", "C", 16, 1},
    {"DWX", "X", 32, 1}, {"DWY", "Y", 32, 1}, {"DWM", "M", 32, 1}, {"DWS", "S", 32, 1},
    {"DWT", "T", 32, 1}, {"DWC", "C", 32, 1}, {"RT", "RT"},        {"RC", "RC"},
    {"R", "R"},          {"D", "D"},          {"DRT", "RT", 32},   {"DRC", "RC", 32},
    {"DR", "R", 32},     {"DD", "D", 32},
});

inline constexpr Device program_word{"PROGRAM", "PROGRAM"};

struct Envelope {
  Unit unit{};
  std::string_view text;  ///< From the command code on.
  CheckCodes sum;
};

/// Empty unless `frame` has that form.
std::optional<Envelope> open_envelope(ByteView frame);
Bytes seal(Unit unit, std::string_view text);

/// Reads from the command code on. What 42 acts on and 43 asks about counts as read.
Request parse_command(FieldReader& reader);

std::shared_ptr<const Dialect> make_dialect(const Variant& variant);

}  // namespace mewlink::facon
