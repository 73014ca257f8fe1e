// Where a PLC shows the state of its link (FP-XH manual, 11.5 and 11.6).
#pragma once

#include <array>
#include <string>

#include <fmt/core.h>

#include "core/line/time.h"
#include "core/line/unit.h"

namespace mewlink::special {

/// R9041 and R9136 are on while COM1 or COM0 is set to PLC link. R913E is R9041's newer number.
inline constexpr int com1_link_flag = 904 * 16 + 1;
inline constexpr int com1_new_link_flag = 913 * 16 + 0xE;
inline constexpr int com0_link_flag = 913 * 16 + 6;

/// The last receive errors, of COM0 in the low byte and of COM1 in the high one. The manual's
/// picture of the bits is lost, so they are assumed from the order of its labels.
inline constexpr int port_errors = 90059;
inline constexpr std::array<std::string_view, 4> port_error_bits = {"overrun", "framing", "parity",
                                                                    "overflow"};

/// Relay words. R9050 is bit 0 of word 905.
inline constexpr int link_error_word = 905;
inline constexpr int last_link_word = 909;

constexpr int assurance_word(int block) {
  return 906 + 2 * block;
}

constexpr int mode_word(int block) {
  return 907 + 2 * block;
}

/// "R9062": the unit's bit in one of the words above.
inline std::string relay_name(int word, Unit unit) {
  return fmt::format("R{}{:X}", word, number(unit) - 1);
}

/// Each of these starts four registers: a count, and the last, least and greatest interval.
constexpr int receptions(int block) {
  return 90140 + 8 * block;
}

constexpr int transmissions(int block) {
  return 90144 + 8 * block;
}

inline constexpr Duration interval_step = 2500us;

inline constexpr int own_unit = 90160;
inline constexpr int error_flags = 90161;
inline constexpr int overlapping_unit = 90170;

inline constexpr int last_counter = 90179;

/// 0 shows units 1 to 8 in the registers that follow, and 1 shows units 9 to 16. Each unit has four
/// words: system registers 40 to 47, a byte each and the low byte first. Only the PLC's own are as
/// it has them: the others' starts are shifted to its block, and their 46 and 47 are copies of its
/// own.
inline constexpr int unit_selector = 90219;
inline constexpr int unit_settings = 90220;
inline constexpr int words_per_unit = 4;
inline constexpr int units_shown = 8;
inline constexpr int last_link_register = unit_settings + words_per_unit * units_shown - 1;

}  // namespace mewlink::special
