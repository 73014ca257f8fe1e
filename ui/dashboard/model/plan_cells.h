#pragma once

// Settings as the text of a cell, and back. Reading changes nothing if the text does not fit.

#include "core/network/network.h"

namespace mewlink::ui {

std::string to_cell(const std::string& text);
std::string to_cell(double number);
std::string to_cell(int number);
std::string to_cell(std::uint32_t number);
std::string to_cell(bool flag);
std::string to_cell(Unit unit);
/// In milliseconds.
std::string to_cell(Duration time);
std::string to_cell(CharacterFormat format);

bool from_cell(std::string_view cell, std::string& text);
bool from_cell(std::string_view cell, double& number);
bool from_cell(std::string_view cell, int& number);
bool from_cell(std::string_view cell, std::uint32_t& number);
bool from_cell(std::string_view cell, bool& flag);
bool from_cell(std::string_view cell, Unit& unit);
bool from_cell(std::string_view cell, Duration& time);
bool from_cell(std::string_view cell, CharacterFormat& format);

template <typename Value>
std::string to_cell(const std::optional<Value>& value) {
  return value ? to_cell(*value) : "";
}

template <typename Value>
bool from_cell(std::string_view cell, std::optional<Value>& value) {
  Value read{};
  if (!trim(cell).empty() && !from_cell(cell, read)) {
    return false;
  }
  value = trim(cell).empty() ? std::nullopt : std::optional(read);
  return true;
}

}  // namespace mewlink::ui
