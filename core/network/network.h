// A network as its file describes it. Settings are kept even where they are out of range, so that
// the rules can report them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/line/serial_settings.h"
#include "core/line/unit.h"
#include "core/link/link_area.h"
#include "core/network/event.h"
#include "core/network/poll.h"
#include "core/network/tag.h"
#include "core/protocols/catalog/models.h"
#include "core/protocols/dialect.h"

namespace mewlink {

inline constexpr Duration assumed_scan = 5ms;
inline constexpr int standard_link_baud = 115200;
inline constexpr int fast_link_baud = 230400;

/// System register 48. The manual gives its two choices but not their values: these are assumed.
constexpr Word baud_setting(int baud) {
  return baud == fast_link_baud ? 1 : 0;
}

constexpr std::optional<int> baud_of_setting(std::optional<int> setting) {
  if (setting != 0 && setting != 1) {
    return std::nullopt;
  }
  return setting == 1 ? fast_link_baud : standard_link_baud;
}

/// The range of one of the two timers that the SYS1 instruction sets. PLCs ship with the longest.
struct TimerRange {
  std::string_view keyword;
  Duration shortest;
  Duration longest;
};

inline constexpr TimerRange add_wait_range{"PCLK1T0", 10ms, 400ms};
inline constexpr TimerRange assurance_timeout_range{"PCLK1T1", 100ms, 6400ms};

enum class Medium { rs485, rs422, rs232c, ethernet };

inline constexpr auto media = std::to_array<Named<Medium>>({{Medium::rs485, "rs485"},
                                                            {Medium::rs422, "rs422"},
                                                            {Medium::rs232c, "rs232c"},
                                                            {Medium::ethernet, "ethernet"}});

struct Station {
  Unit unit{};
  std::string name;
  std::optional<Duration> given_scan;
  int block = 0;
  PerArea<int> range{area_facts.relays.block_words, area_facts.registers.block_words};
  SendAreas send;
  PerArea<bool> start_given;  ///< Where it is not, the start is 0 until `allocate` sets it.
  bool areas_known = true;    ///< Not where `probe` could not see them.
  /// Not where `probe` saw it only through another PLC. `block` then says how that one numbers its
  /// words.
  bool block_known = true;
  std::optional<int> baud;      ///< Where this PLC differs from the network.
  std::optional<int> max_unit;  ///< Likewise.
  std::optional<double> position_m;
  std::optional<bool> terminator;
  std::string cable;           ///< The type that leads to this station, where it has its own.
  bool c_net_adapter = false;  ///< Whether the station is connected through one.

  // On a polled bus.
  bool is_master = false;
  std::optional<Model> model;

  std::optional<int> terminator_ohms;
  std::optional<double> stub_m;

  Duration scan() const { return given_scan.value_or(assumed_scan); }
};

/// What a file may add about its line's physics.
struct Electrics {
  std::optional<double> cable_impedance_ohms;
  std::optional<double> cable_velocity_factor;
  std::optional<double> cable_loop_ohms_per_km;
  std::optional<double> bias_ohms;  ///< Of each resistor. Zero for a line that has none.
  std::optional<double> bias_v;
  std::optional<double> bias_position_m;
  std::optional<double> noise_v;  ///< Root mean square, for the emulator.
};

struct ElectricKey {
  std::string_view name;
  std::optional<double> Electrics::*member;
  double least;
  double most;
};

inline constexpr auto electric_keys = std::to_array<ElectricKey>({
    {"cable_impedance_ohms", &Electrics::cable_impedance_ohms, 30, 300},
    {"cable_velocity_factor", &Electrics::cable_velocity_factor, 0.4, 1},
    {"cable_loop_ohms_per_km", &Electrics::cable_loop_ohms_per_km, 0, 1000},
    {"bias_ohms", &Electrics::bias_ohms, 0, 1e6},
    {"bias_v", &Electrics::bias_v, 1, 30},
    {"bias_position_m", &Electrics::bias_position_m, -1e4, 1e4},
    {"noise_v", &Electrics::noise_v, 0, 5},
});

struct Network {
  std::string name;
  Variant variant{Protocol::w0};
  std::optional<int> given_baud;
  std::optional<int> given_max_unit;
  Duration add_wait = add_wait_range.longest;
  Duration assurance_timeout = assurance_timeout_range.longest;
  bool timers_known = true;  ///< A PLC does not tell them.
  Medium medium = Medium::rs485;
  std::optional<double> tap_position_m;
  std::string cable;
  std::vector<Station> stations;  ///< By rising unit. Never empty.
  std::vector<FaultEvent> faults;
  std::vector<WriteEvent> writes;

  // On a polled bus.
  std::vector<Poll> polls;
  std::optional<CharacterFormat> given_format;
  std::optional<Duration> given_timeout;
  std::optional<int> wire_pairs;  ///< One, unless it is given.

  Electrics electrics;
  Tags tags;

  Protocol protocol() const { return variant.protocol; }
  bool is_polled() const { return protocol() != Protocol::w0; }
  Duration timeout() const;
  /// Null where the master is a computer at the tap, which the file does not list.
  const Station* master() const;

  /// The link's settings: those given for the network, or else those that most stations have.
  int baud() const;
  int max_unit() const;
  SerialSettings line() const;

  int baud_of(const Station& station) const;
  int max_unit_of(const Station& station) const;

  /// The first station with this unit number, or null.
  const Station* find(Unit unit) const;

  UnitSet units() const;
  Duration longest_scan() const;

  /// Whether every station has a position.
  bool has_positions() const;

  /// The stations from one end of the cable to the other. They must have positions.
  std::vector<const Station*> along_cable() const;
};

/// "2 (Filler)", or "2" for a station without a name.
std::string label(const Station& station);

/// "42 to 20", with the register and the start in the station's own block. Where that is unknown,
/// "42 to 20 (or 52 to 84, if it uses block 1)". `system_register` and `value` are as in block 0.
std::string register_change(const Station& station, int system_register, int value);

/// "unit 2 (Filler)", "units 2 (Filler) and 3". `network` may be null.
std::string name_units(std::span<const Unit> units, const Network* network);

}  // namespace mewlink
