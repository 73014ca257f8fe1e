// Modbus RTU from the master's side.

#include <algorithm>

#include <fmt/format.h>

#include "core/protocols/check_code.h"
#include "core/protocols/mewtocol/devices.h"
#include "core/protocols/modbus/functions.h"
#include "core/protocols/modbus/modbus_syntax.h"
#include "core/text/error.h"

namespace mewlink::modbus {
namespace {

constexpr auto addressable = std::to_array<Device>({
    {"0", "", 1, 1, Numbering::reference},
    {"1", "", 1, 1, Numbering::reference},
    {"3", "", 16, 16, Numbering::reference},
    {"4", "", 16, 16, Numbering::reference},
    *std::ranges::find(mewtocol::devices, "X", &Device::name),
    *std::ranges::find(mewtocol::devices, "Y", &Device::name),
    *std::ranges::find(mewtocol::devices, "R", &Device::name),
    *std::ranges::find(mewtocol::devices, "DT", &Device::name),
    *std::ranges::find(mewtocol::devices, "WL", &Device::name),
    *std::ranges::find(mewtocol::devices, "LD", &Device::name),
});

/// The FP-XH manual's table 6.1.2.
struct Mapping {
  Table table;
  int first;
  int count;
  std::string_view device;
};

constexpr auto fp_xh_map = std::to_array<Mapping>({
    {Table::coils, 0, 0x6E0, "Y"},
    {Table::coils, 0x800, 0x2000, "R"},
    {Table::inputs, 0, 0x6E0, "X"},
    {Table::holding_registers, 0, 0xFFFD, "DT"},
    {Table::input_registers, 0, 0x80, "WL"},
    {Table::input_registers, 0x7D0, 0x100, "LD"},
});

std::pair<Table, int> bus_address(Span span) {
  const Device& device = *span.first.device;
  const auto* mapped = std::ranges::find(fp_xh_map, device.name, &Mapping::device);
  const bool is_named = mapped != fp_xh_map.end();
  if (span.last().number >= (is_named ? mapped->count : 0x10000)) {
    fail("{} is beyond what Modbus can address.", to_text(span.last()));
  }
  return is_named ? std::pair(mapped->table, mapped->first + span.first.number)
                  : std::pair(static_cast<Table>(device.name[0] - '0'), span.first.number);
}

Bytes request_head(Function function, int address, unsigned second) {
  Bytes bytes = {static_cast<Byte>(function)};
  append_word(bytes, address);
  append_word(bytes, second);
  return bytes;
}

}  // namespace

std::optional<Span> fp_xh_span(Table table, int address, int count) {
  for (const Mapping& mapping : fp_xh_map) {
    if (mapping.table == table && address >= mapping.first &&
        address + count <= mapping.first + mapping.count) {
      return Span{mewtocol::at(mapping.device, address - mapping.first), count};
    }
  }
  return std::nullopt;
}

Bytes seal(Unit unit, ByteView body) {
  Bytes frame(1 + body.size(), static_cast<Byte>(unit));
  std::ranges::copy(body, frame.begin() + 1);
  append_word(frame, in_order(check_code(CheckMethod::crc_modbus, frame), ByteOrder::low_first));
  return frame;
}

void append_packed(Bytes& bytes, Table table, std::span<const std::uint32_t> values) {
  bytes.push_back(static_cast<Byte>(packed_size(table, static_cast<unsigned>(values.size()))));
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!holds_bits(table)) {
      append_word(bytes, values[i]);
      continue;
    }
    bytes.resize(bytes.size() + (i % 8 == 0 ? 1 : 0));
    bytes.back() = static_cast<Byte>(bytes.back() | values[i] << i % 8);
  }
}

Address ModbusSyntax::address(std::string_view text) const {
  return parse_address(addressable, text);
}

Address ModbusSyntax::as_on_bus(Address address) const {
  const auto [table, number] = bus_address({address});
  return {find_device(addressable, std::to_string(static_cast<int>(table))), number};
}

int ModbusSyntax::most_items(Address first, bool writing) const {
  const bool bits = first.device->bits == 1;
  return variant_.is_from_fp_xh && !bits && !writing ? most_words_read_by_fp_xh
                                                     : most_in_one(bits, writing);
}

Message ModbusSyntax::read_request(Unit unit, Span span) const {
  const auto [table, address] = bus_address(span);
  const Function function = std::ranges::find(functions, table, &FunctionInfo::table)->value;
  return {seal(unit, request_head(function, address, span.count))};
}

Message ModbusSyntax::write_request(Unit unit, Address first,
                                    std::span<const std::uint32_t> values) const {
  const auto count = static_cast<int>(values.size());
  const auto [table, address] = bus_address({first, count});
  if (table != Table::coils && table != Table::holding_registers) {
    fail("Modbus can only read {}.", to_text(first));
  }
  const bool bits = holds_bits(table);
  if (count == 1) {
    return {seal(unit, bits ? request_head(Function::write_coil, address, values[0] * coil_on)
                            : request_head(Function::write_register, address, values[0]))};
  }
  Bytes body =
      request_head(bits ? Function::write_coils : Function::write_registers, address, count);
  append_packed(body, table, values);
  return {seal(unit, body)};
}

Message ModbusSyntax::command(Unit unit, std::string_view text) const {
  const Bytes body = parse_hex(text).value_or(Bytes());
  if (body.empty() || body.size() + 3 > longest_frame) {
    fail("a Modbus command is its function and data in hex, such as '03 0000 0002', not '{}'.",
         text);
  }
  return {seal(unit, body)};
}

bool ModbusSyntax::fits(ByteView request, ByteView answer) const {
  const FunctionInfo* function = standard_function(request, FrameKind::request);
  if (answer[1] != request[1] || function == nullptr || function->value == Function::diagnostics) {
    return (answer[1] & ~exception_flag) == request[1];
  }
  // A write's answer repeats its address, and its value or quantity.
  return standard_function(answer, FrameKind::response) != nullptr && answers(answer, request) &&
         (function->response.count_at != 0 || word_at(answer, 4) == word_at(request, 4));
}

bool ModbusSyntax::answers_with_copy(ByteView request) const {
  const FunctionInfo* function = standard_function(request, FrameKind::request);
  return function != nullptr && function->request.count_at == 0 && function->response.count_at == 0;
}

Bytes ModbusSyntax::answer_head(ByteView request) const {
  constexpr std::size_t repeated_by_a_write = 6;
  const FunctionInfo* function = standard_function(request, FrameKind::request);
  if (function == nullptr || function->value == Function::diagnostics) {
    return {request[0], request[1]};
  }
  if (function->response.count_at == 0) {
    return {request.begin(), request.begin() + repeated_by_a_write};
  }
  return {request[0], request[1],
          static_cast<Byte>(packed_size(function->table, word_at(request, 4)))};
}

Refusal ModbusSyntax::refusal(ByteView frame) const {
  constexpr auto meanings = std::to_array<Named<unsigned>>({{1, "function not supported"},
                                                            {2, "address out of range"},
                                                            {3, "quantity or value out of range"},
                                                            {4, "device failure"},
                                                            {5, "acknowledged, still working"},
                                                            {6, "device busy"}});
  return {frame[2],
          fmt::format("exception {}, {}", frame[2], name_or(meanings, frame[2], "unknown"))};
}

std::pair<std::size_t, std::size_t> ModbusSyntax::answer_sizes(ByteView request) const {
  const FunctionInfo* function = standard_function(request, FrameKind::request);
  if (function == nullptr || function->value == Function::diagnostics) {
    return {request.size(), 0};
  }
  const bool has_data = function->response.count_at != 0;
  return {
      function->response.fixed + (has_data ? packed_size(function->table, word_at(request, 4)) : 0),
      0};
}

/// Each frame is followed by 3.5 characters of silence (11.3.1). Above 19200 bit/s the Modbus
/// serial line specification fixes that at 1.75 ms, which an FP-XH does not need.
Pauses ModbusSyntax::pauses(ByteView /*request*/, Duration scan, const SerialSettings& line) const {
  constexpr int fastest_scaled_rate = 19200;
  const bool is_fixed = line.baud > fastest_scaled_rate && !variant_.is_among_fp_xh;
  const Duration silence = is_fixed ? 1750us : line.send_time(7) / 2;
  return {silence + scan, silence};
}

}  // namespace mewlink::modbus
