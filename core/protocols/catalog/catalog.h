#pragma once

// The table of protocols. All that other code knows of one, beyond its Dialect, is in its row.

#include "core/line/serial_settings.h"
#include "core/protocols/dialect.h"

namespace mewlink {

enum class Maker { panasonic, other };
enum class Coding { text, binary };

struct ProtocolInfo {
  Protocol value;
  std::string_view name;
  std::string_view title;
  /// Null for the PLC link, which has no master.
  std::shared_ptr<const Dialect> (*make)(const Variant&) = nullptr;
  /// Its forms, all of which are tried on unknown traffic. Null if it has only one.
  std::vector<Variant> (*forms)() = nullptr;
  Coding coding = Coding::text;
  /// Another maker's PLCs have their own memory, and a computer as their master.
  Maker maker = Maker::panasonic;
  SerialSettings line{9600, {8, Parity::odd}};  ///< As PLCs ship.
  int lowest_unit = 1;
  int highest_unit = 99;
  std::span<const Named<Unit>> other_units;  ///< What stands for "any" or "all".
  std::string_view first_register = "DT0";
  /// The PLCs that speak it, the usual one first. Empty if it is only decoded.
  std::string_view models = "fp-xh";
  std::string_view table_words;  ///< Any of these names it in a spreadsheet.

  bool can_be_emulated() const { return !models.empty(); }
};

extern const std::span<const ProtocolInfo> protocols;

/// The protocol must not be the PLC link.
std::shared_ptr<const Dialect> make_dialect(const Variant& variant);

/// Those that can be told from traffic.
std::vector<Variant> recognisable_variants();

/// "mewtocol, modbus or facon".
std::string protocol_names(bool (*is_wanted)(const ProtocolInfo&));

/// Reads "5", or what the protocol has for "any" or "all": EE, FF or 0. Throws a UserError.
Unit parse_unit(Protocol protocol, std::string_view text);

/// An address as the PLC's own program writes it, which for Modbus is not as the bus does.
Address own_address(Protocol protocol, std::string_view text);

}  // namespace mewlink
