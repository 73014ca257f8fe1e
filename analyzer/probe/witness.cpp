#include "analyzer/probe/witness.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/link/special_memory.h"

namespace mewlink::analyzer {
namespace {

constexpr int first_register = area_facts.relays.range_register;

/// The other two are copies of the PLC's own, even for a unit that is not there.
bool has_areas(const std::array<int, 8>& settings) {
  return std::ranges::any_of(std::span(settings).first(block_register - first_register),
                             [](int value) { return value != 0; });
}

}  // namespace

Witness::Witness(const LinkReadings& readings) : readings_(readings), settings_(readings.settings) {
  if (const Unit own{special_register(special::own_unit)}; is_link_unit(own)) {
    unit_ = own;
  }
  const bool shows_block_1 = std::ranges::any_of(
      settings_, [](const auto& one) { return one.second[block_register - first_register] != 0; });
  block_ = system_register(block_register).value_or(shows_block_1 ? 1 : 0) != 0 ? 1 : 0;
  for (int number = first_register;
       number <= max_unit_register && unit_ && tells_system_registers(); ++number) {
    settings_[*unit_][number - first_register] =
        number == block_register ? block_ : *system_register(register_in_block(number, block_));
  }
}

std::optional<int> Witness::word(std::string_view device, int number) const {
  const auto found = readings_.words.find(fmt::format("{}{}", device, number));
  return found != readings_.words.end() ? std::optional(static_cast<int>(found->second))
                                        : std::nullopt;
}

int Witness::special_register(int number) const {
  return word("DT", number).value();
}

Intervals Witness::intervals(int first_of_four) const {
  const auto interval = [&](int index) {
    return special::interval_step * special_register(first_of_four + index);
  };
  return {special_register(first_of_four), interval(1), interval(2), interval(3)};
}

std::optional<int> Witness::max_unit() const {
  if (tells_system_registers()) {
    return system_register(register_in_block(max_unit_register, block_));
  }
  const auto copy =
      std::ranges::find_if(settings_, [](const auto& one) { return one.second.back() != 0; });
  return copy != settings_.end() ? std::optional(copy->second.back()) : std::nullopt;
}

std::optional<int> Witness::baud() const {
  return baud_of_setting(system_register(baud_register));
}

std::optional<bool> Witness::is_in_link_mode() const {
  std::optional<bool> is_on;
  for (const int flag :
       {special::com1_link_flag, special::com1_new_link_flag, special::com0_link_flag}) {
    if (word("WR", flag / 16)) {
      is_on = is_on.value_or(false) || relay(flag / 16, flag % 16);
    }
  }
  return is_on;
}

UnitSet Witness::assured() const {
  UnitSet units;
  for (const Unit unit : UnitSet::up_to(most_link_units).to_vector()) {
    if (relay(special::assurance_word(block_), number(unit) - 1)) {
      units.insert(unit);
    }
  }
  return units;
}

bool Witness::runs(Unit unit) const {
  return relay(special::mode_word(block_), number(unit) - 1);
}

bool Witness::has_link_error() const {
  return relay(special::link_error_word, 0);
}

std::optional<std::vector<std::string>> Witness::port_errors() const {
  const std::optional<int> flags = word("DT", special::port_errors);
  if (!flags) {
    return std::nullopt;
  }
  std::vector<std::string> errors;
  for (std::size_t bit = 0; bit < 16; ++bit) {
    if ((*flags >> bit & 1) != 0) {
      errors.push_back(
          bit % 8 < special::port_error_bits.size()
              ? fmt::format("COM{} {} error", bit / 8, special::port_error_bits[bit % 8])
              : fmt::format("bit {}", bit));
    }
  }
  return errors;
}

bool Witness::could_see(Unit unit) const {
  return settings_.contains(unit);
}

std::optional<Station> Witness::station(Unit unit) const {
  if (!could_see(unit) || !(has_areas(settings_.at(unit)) || assured().contains(unit))) {
    return std::nullopt;
  }
  const auto setting = [&](int number) { return settings_.at(unit)[number - first_register]; };
  Station station{
      .unit = unit, .block = block_, .start_given = {true, true}, .block_known = unit == unit_};
  if (station.block_known) {
    station.baud = baud();
    station.max_unit = max_unit();
  }
  for (const Area area : both_areas) {
    const AreaFacts& facts = area_facts[area];
    const int start = setting(facts.start_register);
    station.range[area] = setting(facts.range_register);
    station.send[area] = {
        start - (block_ == 1 && start >= facts.block_words ? facts.block_words : 0),
        setting(facts.size_register)};
  }
  return station;
}

}  // namespace mewlink::analyzer
