// What happens to an emulated network, and when.
#pragma once

#include <optional>

#include "core/line/serial_settings.h"
#include "core/line/time.h"
#include "core/line/unit.h"
#include "core/link/link_area.h"
#include "core/text/names.h"

namespace mewlink {

inline constexpr double longest_stub_m = 1000;

enum class Fault {
  power_off,
  prog_mode,
  cable_break,
  intermittent,
  polarity_swapped,
  noise,
  terminator_missing,
  terminator_extra,
  bias_missing,
  wrong_baud,
  unit_duplicate,
  area_overlap,
  lost_token,
  wrong_format,
  released_early,
  held_late,
  second_master,
  echo,
  check_bug,
  bad_joint,
  long_stub,
  weak_driver,
  common_mode,
};

/// What a fault's [[event]] must name.
enum class FaultPlace {
  line,
  unit,
  unit_or_tap,
  unit_or_master,
  position,
  unit_or_position,
  any_unit,
  anywhere,  ///< A unit, a position or neither.
};

/// The kinds of bus that can have a fault.
enum class FaultBus { any, link, polled };

struct FaultInfo {
  Fault value;
  std::string_view name;
  FaultPlace place;
  std::string_view keys;  ///< Those that set its strength, with spaces between.
  FaultBus bus = FaultBus::any;
};

/// docs/faults.md describes each model.
inline constexpr auto faults = std::to_array<FaultInfo>({
    {Fault::power_off, "power-off", FaultPlace::unit},
    {Fault::prog_mode, "prog-mode", FaultPlace::unit},
    {Fault::cable_break, "cable-break", FaultPlace::position},
    {Fault::intermittent, "intermittent", FaultPlace::unit_or_position, "every rate length"},
    {Fault::polarity_swapped, "polarity-swapped", FaultPlace::unit_or_tap},
    {Fault::noise, "noise", FaultPlace::line, "every rate length"},
    {Fault::terminator_missing, "terminator-missing", FaultPlace::any_unit, "share"},
    {Fault::terminator_extra, "terminator-extra", FaultPlace::anywhere, "share"},
    {Fault::bias_missing, "bias-missing", FaultPlace::line, "share"},
    {Fault::wrong_baud, "wrong-baud", FaultPlace::unit_or_tap, "baud"},
    {Fault::wrong_format, "wrong-format", FaultPlace::unit_or_tap, "format"},
    {Fault::unit_duplicate, "unit-duplicate", FaultPlace::unit},
    {Fault::released_early, "released-early", FaultPlace::unit_or_master, "length"},
    {Fault::held_late, "held-late", FaultPlace::unit_or_master, "length"},
    {Fault::area_overlap, "area-overlap", FaultPlace::unit, "", FaultBus::link},
    {Fault::lost_token, "lost-token", FaultPlace::any_unit, "every rate", FaultBus::link},
    {Fault::second_master, "second-master", FaultPlace::unit, "every rate", FaultBus::polled},
    {Fault::echo, "echo", FaultPlace::line, "bytes", FaultBus::polled},
    {Fault::check_bug, "check-bug", FaultPlace::unit_or_master, "bug", FaultBus::polled},
    {Fault::bad_joint, "bad-joint", FaultPlace::position, "ohms"},
    {Fault::long_stub, "long-stub", FaultPlace::unit_or_position, "stub_m"},
    {Fault::weak_driver, "weak-driver", FaultPlace::unit_or_master, "volts"},
    {Fault::common_mode, "common-mode", FaultPlace::line, "volts"},
});

/// Mistakes that programs make in writing a check code.
enum class CheckBug { swapped, no_leading_zero };

inline constexpr auto check_bugs = std::to_array<Named<CheckBug>>({
    {CheckBug::swapped, "swapped"},
    {CheckBug::no_leading_zero, "no-leading-zero"},
});

struct FaultEvent {
  Fault fault{};
  Instant at;
  Instant until = never;
  std::optional<Unit> unit;
  std::optional<double> position_m;
  std::optional<int> baud;                ///< The wrong one.
  std::optional<CharacterFormat> format;  ///< Likewise.
  std::optional<Duration> every;          ///< The period of a fault that comes regularly.
  std::optional<double> rate;             ///< Times a second, for one that comes at random.
  std::optional<Duration> length;  ///< Of the longest burst or opening, or of a driver's error.
  std::optional<double> share;     ///< Of the edges or frames that are hit.
  std::optional<int> bytes;        ///< To which an echo is cut.
  std::optional<CheckBug> bug;
  std::optional<double> ohms;
  std::optional<double> stub_m;
  std::optional<double> volts;

  bool is_active(Instant now) const { return at <= now && now < until; }
};

enum class WritePattern { constant, counter, toggle };

inline constexpr auto write_patterns = std::to_array<Named<WritePattern>>({
    {WritePattern::constant, "constant"},
    {WritePattern::counter, "counter"},
    {WritePattern::toggle, "toggle"},
});

/// A station's program writing one word of its link memory.
struct WriteEvent {
  Instant at;
  Instant until = never;
  Unit unit{};
  LinkAddress address;
  std::string device;  ///< On a polled bus, in place of `address`.
  WritePattern pattern = WritePattern::constant;
  Word value = 0;  ///< The constant, the counter's first value, or the bits to toggle.
  Duration every = 100ms;
};

}  // namespace mewlink
