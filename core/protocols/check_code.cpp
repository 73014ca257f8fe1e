#include "core/protocols/check_code.h"

#include <functional>
#include <numeric>

#include <boost/crc.hpp>

namespace mewlink {
namespace {

/// A running check code, with the interface of Boost's CRCs.
template <typename Code, typename Step, typename Finish = std::identity>
class Folded {
 public:
  void process_bytes(const Byte* bytes, std::size_t size) {
    code_ = std::accumulate(bytes, bytes + size, code_, [](Code code, Byte byte) {
      return static_cast<Code>(Step()(code, byte));
    });
  }
  unsigned checksum() const { return static_cast<Code>(Finish()(code_)); }

 private:
  Code code_ = 0;
};

template <std::uint16_t Polynomial, std::uint16_t Initial, std::uint16_t FinalXor, bool Reflected>
using Crc16 = boost::crc_optimal<16, Polynomial, Initial, FinalXor, Reflected, Reflected>;

template <Byte Polynomial, bool Reflected>
using Crc8 = boost::crc_optimal<8, Polynomial, 0, 0, Reflected, Reflected>;

template <typename Running>
unsigned whole(ByteView bytes) {
  Running running;
  running.process_bytes(bytes.data(), bytes.size());
  return running.checksum();
}

template <typename Running>
void prefixes(ByteView bytes, std::span<std::uint16_t> codes) {
  Running running;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    running.process_bytes(&bytes[at], 1);
    codes[at] = static_cast<std::uint16_t>(running.checksum());
  }
}

template <typename Running>
constexpr CheckMethodInfo method(CheckMethod value, std::string_view name, std::size_t bytes) {
  return {value, name, bytes, whole<Running>, prefixes<Running>};
}

/// Several bytes at a step, since every Modbus frame goes through this and Boost takes one.
unsigned crc_modbus(ByteView bytes) {
  constexpr unsigned reflected_polynomial = 0xA001;
  constexpr std::size_t longest_step = 16;
  // What a byte adds to the CRC when it is followed by so many others.
  static constexpr auto tables = [] {
    std::array<std::array<std::uint16_t, 256>, longest_step> all{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      unsigned crc = byte;
      for (unsigned bit = 0; bit < 8 * longest_step; ++bit) {
        crc = crc >> 1 ^ (crc & 1U) * reflected_polynomial;
        all[bit / 8][byte] = static_cast<std::uint16_t>(crc);
      }
    }
    return all;
  }();
  unsigned crc = 0xFFFF;
  while (bytes.size() >= 2) {
    const std::size_t step = std::min(bytes.size(), longest_step);
    unsigned next = tables[step - 1][(crc ^ bytes[0]) & 0xFFU] ^
                    tables[step - 2][(crc >> 8 ^ bytes[1]) & 0xFFU];
    for (std::size_t i = 2; i < step; ++i) {
      next ^= tables[step - 1 - i][bytes[i]];
    }
    crc = next;
    bytes = bytes.subspan(step);
  }
  return bytes.empty() ? crc : crc >> 8 ^ tables[0][(crc ^ bytes[0]) & 0xFFU];
}

}  // namespace

const std::array<CheckMethodInfo, 20> check_methods = {{
    method<Folded<Byte, std::bit_xor<>>>(CheckMethod::exclusive_or, "xor", 1),
    method<Folded<Byte, std::plus<>>>(CheckMethod::sum, "sum", 1),
    method<Folded<Byte, std::plus<>, std::negate<>>>(CheckMethod::negated_sum, "negated-sum", 1),
    method<Folded<Byte, std::plus<>, std::bit_not<>>>(CheckMethod::inverted_sum, "inverted-sum", 1),
    {CheckMethod::crc_modbus, "crc16-modbus", 2, crc_modbus,
     prefixes<Crc16<0x8005, 0xFFFF, 0, true>>},
    method<Crc16<0x8005, 0, 0, true>>(CheckMethod::crc_arc, "crc16-arc", 2),
    method<Crc16<0x1021, 0xFFFF, 0, false>>(CheckMethod::crc_ccitt_false, "crc16-ccitt-false", 2),
    method<Crc16<0x1021, 0, 0, false>>(CheckMethod::crc_xmodem, "crc16-xmodem", 2),
    method<Crc16<0x1021, 0, 0, true>>(CheckMethod::crc_kermit, "crc16-kermit", 2),
    method<Crc16<0x1021, 0xFFFF, 0xFFFF, true>>(CheckMethod::crc_x25, "crc16-x25", 2),
    method<Crc16<0x1021, 0xFFFF, 0, true>>(CheckMethod::crc_mcrf4xx, "crc16-mcrf4xx", 2),
    method<Crc16<0x1021, 0x1D0F, 0, false>>(CheckMethod::crc_aug_ccitt, "crc16-aug-ccitt", 2),
    method<Crc16<0x1021, 0xFFFF, 0xFFFF, false>>(CheckMethod::crc_genibus, "crc16-genibus", 2),
    method<Crc16<0x8005, 0, 0, false>>(CheckMethod::crc_buypass, "crc16-buypass", 2),
    method<Crc16<0x8005, 0xFFFF, 0xFFFF, true>>(CheckMethod::crc_usb, "crc16-usb", 2),
    method<Crc16<0x8005, 0, 0xFFFF, true>>(CheckMethod::crc_maxim, "crc16-maxim", 2),
    method<Crc16<0x3D65, 0, 0xFFFF, true>>(CheckMethod::crc_dnp, "crc16-dnp", 2),
    method<Folded<std::uint16_t, std::plus<>>>(CheckMethod::sum16, "sum16", 2),
    method<Crc8<0x07, false>>(CheckMethod::crc8, "crc8-smbus", 1),
    method<Crc8<0x31, true>>(CheckMethod::crc8_maxim, "crc8-maxim", 1),
}};

}  // namespace mewlink
