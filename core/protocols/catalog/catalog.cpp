#include "core/protocols/catalog/catalog.h"

#include "core/protocols/facon/facon.h"
#include "core/protocols/fxlink/fxlink.h"
#include "core/protocols/generic/generic_syntax.h"
#include "core/protocols/mewtocol/dat.h"
#include "core/protocols/mewtocol/mewtocol.h"
#include "core/protocols/mewtocol7/mewtocol7.h"
#include "core/protocols/modbus/modbus_syntax.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr SerialSettings seven_bit_line{9600, {7, Parity::even}};

constexpr auto any_and_all =
    std::to_array<Named<Unit>>({{mewtocol::any_unit, "ee"}, {mewtocol::all_units, "ff"}});
constexpr auto all_as_ff = std::to_array<Named<Unit>>({{fxlink::all_units, "ff"}});
constexpr auto all_as_zero = std::to_array<Named<Unit>>({{Unit{0}, "0"}});

constexpr auto protocol_rows = std::to_array<ProtocolInfo>({
    {.value = Protocol::w0,
     .name = "w0",
     .title = "PLC link (MEWNET-W0)",
     .line = {},
     .highest_unit = most_link_units,
     .first_register = "LD0",
     .table_words = "link"},
    {.value = Protocol::mewtocol,
     .name = "mewtocol",
     .title = "MEWTOCOL-COM",
     .make = mewtocol::make_dialect,
     .other_units = any_and_all,
     .models = "fp-xh fp3",
     .table_words = "mewtocol"},
    {.value = Protocol::mewtocol_dat,
     .name = "mewtocol-dat",
     .title = "MEWTOCOL-DAT",
     .make = mewtocol::dat::make_dialect,
     .coding = Coding::binary,
     .highest_unit = 64,
     .models = "fp-xh fp3",
     .table_words = "dat"},
    {.value = Protocol::modbus,
     .name = "modbus",
     .title = "Modbus RTU",
     .make = modbus::make_dialect,
     .coding = Coding::binary,
     .highest_unit = 247,
     .other_units = all_as_zero,
     .first_register = "400001",
     .table_words = "modbus rtu"},
    {.value = Protocol::facon,
     .name = "facon",
     .title = "Fatek FACON",
     .make = facon::make_dialect,
     .maker = Maker::other,
     .line = seven_bit_line,
     .highest_unit = 254,
     .other_units = all_as_zero,
     .first_register = "R0",
     .models = "fbe",
     .table_words = "fatek facon"},
    {.value = Protocol::fxlink,
     .name = "fxlink",
     .title = "Mitsubishi FX computer link",
     .make = fxlink::make_dialect,
     .forms = fxlink::forms,
     .maker = Maker::other,
     .line = seven_bit_line,
     .lowest_unit = 0,
     .highest_unit = 15,
     .other_units = all_as_ff,
     .first_register = "D0",
     .models = "fx2c fx0n",
     .table_words = "fx fxlink"},
    {.value = Protocol::generic,
     .name = "generic",
     .title = "General-purpose serial",
     .make = generic::make_dialect,
     .table_words = "generic"},
    {.value = Protocol::mewtocol7,
     .name = "mewtocol7",
     .title = "MEWTOCOL7-COM",
     .make = mewtocol7::make_dialect,
     .highest_unit = 999,
     .models = ""},
});

}  // namespace

constinit const std::span<const ProtocolInfo> protocols = protocol_rows;

std::shared_ptr<const Dialect> make_dialect(const Variant& variant) {
  const ProtocolInfo& facts = row_of(protocols, variant.protocol);
  if (facts.make == nullptr) {
    fail("a PLC link has no master that asks. To reach one of its PLCs, use mewtocol.");
  }
  return facts.make(variant);
}

std::vector<Variant> recognisable_variants() {
  std::vector<Variant> variants;
  for (const ProtocolInfo& facts : protocols) {
    if (facts.make != nullptr && facts.value != Protocol::generic) {
      const std::vector<Variant> forms =
          facts.forms != nullptr ? facts.forms() : std::vector{Variant{facts.value}};
      variants.insert(variants.end(), forms.begin(), forms.end());
    }
  }
  return variants;
}

Unit parse_unit(Protocol protocol, std::string_view text) {
  const ProtocolInfo& facts = row_of(protocols, protocol);
  const std::optional<std::int64_t> unit = parse_integer(text);
  if (unit >= facts.lowest_unit && unit <= facts.highest_unit) {
    return Unit{static_cast<int>(*unit)};
  }
  const std::optional<Unit> other =
      value_named(facts.other_units, unit ? std::to_string(*unit) : std::string(text));
  if (!other) {
    fail("{} has units {} to {}, not '{}'.", facts.title, facts.lowest_unit, facts.highest_unit,
         text);
  }
  return *other;
}

Address own_address(Protocol protocol, std::string_view text) {
  const bool is_panasonic = row_of(protocols, protocol).maker == Maker::panasonic;
  return make_dialect({is_panasonic ? Protocol::mewtocol : protocol})->address(text);
}

std::string protocol_names(bool (*is_wanted)(const ProtocolInfo&)) {
  std::vector<std::string> names;
  for (const ProtocolInfo& facts : protocols) {
    if (is_wanted(facts)) {
      names.emplace_back(facts.name);
    }
  }
  return listed(names, "or");
}

}  // namespace mewlink
