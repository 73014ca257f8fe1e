#include "emulator/link/link_plc.h"

#include "core/link/special_memory.h"

namespace mewlink::emulator {
namespace {

std::optional<LinkAddress> link_word(std::string_view store, int index) {
  if (store != "L" && store != "LD") {
    return std::nullopt;
  }
  return LinkAddress{store == "L" ? Area::relays : Area::registers, index};
}

}  // namespace

LinkPlc::LinkPlc(const Network& network, TokenStation& station, const Emulation& emulation)
    : Plc(Model::fp_xh, station.unit(), network.find(station.unit())->scan()),
      station_(station),
      emulation_(emulation),
      baud_(network.baud_of(*network.find(station.unit()))) {}

Word LinkPlc::word(std::string_view store, int index) const {
  LinkMemory& memory = station_.memory();
  if (const std::optional<LinkAddress> address = link_word(store, index)) {
    return memory.word(*address);
  }
  if (store == "R" && index >= special::link_error_word && index <= special::last_link_word) {
    return memory.special_relays(index, emulation_.now());
  }
  for (const int flag : {special::com1_link_flag, special::com1_new_link_flag}) {
    if (store == "R" && index == flag / 16) {
      return static_cast<Word>(Plc::word(store, index) | 1U << flag % 16);
    }
  }
  const bool is_of_link = index >= special::receptions(0) && index <= special::last_link_register;
  if (store == "DT" && (is_of_link || index == special::port_errors)) {
    return memory.special_register(index);
  }
  if (store == "SYS") {
    const LinkSettings& settings = memory.settings();
    for (int system_register = area_facts.relays.range_register;
         const int value : settings.system_registers()) {
      const int block = system_register == block_register ? 0 : settings.block;
      if (index == register_in_block(system_register++, block)) {
        return static_cast<Word>(value);
      }
    }
  }
  return store == "SYS" && index == baud_register ? baud_setting(baud_) : Plc::word(store, index);
}

void LinkPlc::set_word(std::string_view store, int index, Word value) {
  if (const std::optional<LinkAddress> address = link_word(store, index)) {
    station_.memory().word(*address) = value;
  } else if (store == "DT" && index == special::unit_selector) {
    station_.memory().select_units(value);
  } else {
    Plc::set_word(store, index, value);
  }
}

}  // namespace mewlink::emulator
