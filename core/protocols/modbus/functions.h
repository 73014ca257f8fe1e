// Modbus RTU's functions and their length rules (FP-XH manual, 6.1.1 and 11.3).
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "core/line/bytes.h"

namespace mewlink::modbus {

enum class Function : Byte {
  read_coils = 1,
  read_inputs = 2,
  read_holding_registers = 3,
  read_input_registers = 4,
  write_coil = 5,
  write_register = 6,
  diagnostics = 8,
  write_coils = 15,
  write_registers = 16,
  mask_write_register = 22,
  read_write_registers = 23,
};

/// The value of each is the first digit of its reference numbers (6.1.2).
enum class Table { coils = 0, inputs = 1, input_registers = 3, holding_registers = 4 };

constexpr bool holds_bits(Table table) {
  return table == Table::coils || table == Table::inputs;
}

/// A frame has `fixed` bytes, CRC included, and as many more as the byte at `count_at` says.
struct LengthRule {
  std::size_t fixed = 0;
  std::size_t count_at = 0;  ///< Zero if there is no byte count.
};

struct FunctionInfo {
  Function value;
  std::string_view name;
  Table table;
  LengthRule request;
  LengthRule response;
};

inline constexpr auto functions = std::to_array<FunctionInfo>({
    {Function::read_coils, "read coils", Table::coils, {8}, {5, 2}},
    {Function::read_inputs, "read inputs", Table::inputs, {8}, {5, 2}},
    {Function::read_holding_registers,
     "read holding registers",
     Table::holding_registers,
     {8},
     {5, 2}},
    {Function::read_input_registers, "read input registers", Table::input_registers, {8}, {5, 2}},
    {Function::write_coil, "write coil", Table::coils, {8}, {8}},
    {Function::write_register, "write register", Table::holding_registers, {8}, {8}},
    {Function::diagnostics, "diagnostics", Table::holding_registers, {8}, {8}},
    {Function::write_coils, "write coils", Table::coils, {9, 6}, {8}},
    {Function::write_registers, "write registers", Table::holding_registers, {9, 6}, {8}},
    {Function::mask_write_register, "mask write register", Table::holding_registers, {10}, {10}},
    {Function::read_write_registers,
     "read and write registers",
     Table::holding_registers,
     {13, 10},
     {5, 2}},
});

inline constexpr Byte exception_flag = 0x80;
inline constexpr std::size_t exception_size = 5;
inline constexpr std::size_t crc_size = 2;
inline constexpr std::size_t shortest_frame = 4;
inline constexpr std::size_t longest_frame = 256;
inline constexpr int highest_unit = 247;

inline constexpr auto functions_by_code = [] {
  std::array<const FunctionInfo*, 256> by_code{};
  for (const FunctionInfo& function : functions) {
    by_code[static_cast<Byte>(function.value)] = &function;
  }
  return by_code;
}();

/// Null for a function that we do not know.
constexpr const FunctionInfo* find_function(Byte code) {
  return functions_by_code[code];
}

/// The big-endian word at `offset`.
constexpr unsigned word_at(ByteView bytes, std::size_t offset) {
  return static_cast<unsigned>(bytes[offset] << 8 | bytes[offset + 1]);
}

inline void append_word(Bytes& bytes, unsigned word) {
  bytes.push_back(static_cast<Byte>(word >> 8));
  bytes.push_back(static_cast<Byte>(word));
}

inline constexpr unsigned coil_on = 0xFF00;

/// How many bits or registers one frame takes.
constexpr int most_in_one(bool bits, bool writing) {
  constexpr std::array<std::array<int, 2>, 2> limits = {{{125, 123}, {2000, 1968}}};
  return limits[bits ? 1 : 0][writing ? 1 : 0];
}

/// F146 asks for more than the standard allows (FP-XH manual, 9.1.5).
inline constexpr int most_words_read_by_fp_xh = 127;

/// The bytes that `count` bits or registers of `table` fill.
constexpr std::size_t packed_size(Table table, unsigned count) {
  return holds_bits(table) ? (count + 7) / 8 : count * 2;
}

}  // namespace mewlink::modbus
