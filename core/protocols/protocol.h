#pragma once

#include <cstdint>

namespace mewlink {

/// Each has a row in catalog/catalog.cpp.
enum class Protocol : std::uint8_t {
  w0,
  mewtocol,
  mewtocol_dat,
  modbus,
  facon,
  fxlink,
  generic,
  mewtocol7
};

}  // namespace mewlink
