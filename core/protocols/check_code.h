#pragma once

#include <cstdint>

#include "core/line/bytes.h"
#include "core/text/names.h"

namespace mewlink {

/// The CRCs have the names of Greg Cook's Catalogue of Parametrised CRC Algorithms.
enum class CheckMethod {
  exclusive_or,
  sum,
  negated_sum,
  inverted_sum,
  crc_modbus,
  crc_arc,
  crc_ccitt_false,
  crc_xmodem,
  crc_kermit,
  crc_x25,
  crc_mcrf4xx,
  crc_aug_ccitt,
  crc_genibus,
  crc_buypass,
  crc_usb,
  crc_maxim,
  crc_dnp,
  sum16,
  crc8,
  crc8_maxim,
};

struct CheckMethodInfo {
  CheckMethod value;
  std::string_view name;
  std::size_t bytes;
  unsigned (*compute)(ByteView);
  /// Gives the code of the first byte, of the first two, and so on.
  void (*compute_prefixes)(ByteView, std::span<std::uint16_t>);
};

/// In the order of the enumeration, so that a method is its own index.
extern const std::array<CheckMethodInfo, 20> check_methods;

inline const CheckMethodInfo& info(CheckMethod method) {
  return check_methods[static_cast<std::size_t>(method)];
}

inline unsigned check_code(CheckMethod method, ByteView bytes) {
  return info(method).compute(bytes);
}

/// It can go on from the CRC of the bytes before. That of a good frame, with its own CRC, is zero.
unsigned crc_modbus(ByteView bytes, unsigned so_far = 0xFFFF);

}  // namespace mewlink
