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
void codes_of_prefixes(ByteView bytes, std::span<std::uint16_t> codes) {
  Running running;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    running.process_bytes(&bytes[at], 1);
    codes[at] = static_cast<std::uint16_t>(running.checksum());
  }
}

template <typename Running>
constexpr CheckMethodInfo method(CheckMethod value, std::string_view name, std::size_t bytes) {
  return {value, name, bytes, whole<Running>, codes_of_prefixes<Running>};
}

/// What a byte adds to Modbus's CRC when it is followed by so many others.
constexpr auto modbus_terms = [] {
  constexpr unsigned reflected_polynomial = 0xA001;
  std::array<std::array<std::uint16_t, 256>, 8> terms{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    unsigned crc = byte;
    for (unsigned bit = 0; bit < 8 * terms.size(); ++bit) {
      crc = crc >> 1 ^ (crc & 1U) * reflected_polynomial;
      terms[bit / 8][byte] = static_cast<std::uint16_t>(crc);
    }
  }
  return terms;
}();

/// Moves `Step` bytes at a time into the CRC, as long as there are as many.
template <std::size_t Step>
void add_in_steps(ByteView& bytes, unsigned& crc) {
  for (; bytes.size() >= Step; bytes = bytes.subspan(Step)) {
    unsigned next = Step == 1 ? crc >> 8 : 0;
    for (std::size_t i = 0; i < Step; ++i) {
      next ^= modbus_terms[Step - 1 - i][static_cast<Byte>(bytes[i] ^ (i < 2 ? crc >> 8 * i : 0))];
    }
    crc = next;
  }
}

}  // namespace

// Boost takes one byte at a step, and every Modbus frame goes through this.
unsigned crc_modbus(ByteView bytes, unsigned so_far) {
  add_in_steps<8>(bytes, so_far);
  add_in_steps<2>(bytes, so_far);
  add_in_steps<1>(bytes, so_far);
  return so_far;
}

const std::array<CheckMethodInfo, 20> check_methods = {{
    method<Folded<Byte, std::bit_xor<>>>(CheckMethod::exclusive_or, "xor", 1),
    method<Folded<Byte, std::plus<>>>(CheckMethod::sum, "sum", 1),
    method<Folded<Byte, std::plus<>, std::negate<>>>(CheckMethod::negated_sum, "negated-sum", 1),
    method<Folded<Byte, std::plus<>, std::bit_not<>>>(CheckMethod::inverted_sum, "inverted-sum", 1),
    {CheckMethod::crc_modbus, "crc16-modbus", 2, [](ByteView bytes) { return crc_modbus(bytes); },
     codes_of_prefixes<Crc16<0x8005, 0xFFFF, 0, true>>},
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
