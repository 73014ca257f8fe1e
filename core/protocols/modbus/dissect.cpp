#include <fmt/core.h>

#include "core/protocols/modbus/functions.h"
#include "core/protocols/modbus/modbus_syntax.h"

namespace mewlink::modbus {
namespace {

/// The six-digit reference number of FP-XH manual 6.1.2, such as 400001 for holding register 0.
constexpr unsigned reference(Table table, unsigned address) {
  return static_cast<unsigned>(table) * 100'000 + address + 1;
}

/// The bits or registers that a frame carries.
struct Items {
  Table table{};
  unsigned address = 0;
  unsigned count = 0;
  ByteView packed;

  std::size_t offset_of(unsigned index) const { return holds_bits(table) ? index / 8 : index * 2; }
  unsigned operator[](unsigned index) const {
    return holds_bits(table) ? packed[offset_of(index)] >> (index % 8) & 1U
                             : word_at(packed, offset_of(index));
  }
};

bool is_single_write(const FunctionInfo& function) {
  return function.value == Function::write_coil || function.value == Function::write_register;
}

/// Where the frame has its byte count, or zero.
std::size_t count_offset(const Frame& frame, const FunctionInfo& function) {
  return (frame.kind == FrameKind::request ? function.request : function.response).count_at;
}

bool is_read_reply(const Frame& frame, const FunctionInfo& function) {
  return frame.kind != FrameKind::request && function.response.count_at != 0;
}

Items items_in(const Frame& frame, const FunctionInfo& function) {
  const ByteView bytes = frame.bytes;
  if (is_single_write(function)) {
    return {function.table, word_at(bytes, 2), 1, bytes.subspan(4, packed_size(function.table, 1))};
  }
  const std::size_t count_at = count_offset(frame, function);
  const bool is_reply = is_read_reply(frame, function);
  if (count_at == 0 || (is_reply && !answers(bytes, frame.request))) {
    return {};
  }
  const ByteView span = is_reply ? frame.request.subspan(2) : bytes.subspan(count_at - 4);
  const unsigned room = holds_bits(function.table) ? bytes[count_at] * 8U : bytes[count_at] / 2U;
  return {function.table, word_at(span, 0), std::min(word_at(span, 2), room),
          bytes.subspan(count_at + 1, bytes[count_at])};
}

/// The names of the words that follow the function code.
std::vector<std::string> word_names(const Frame& frame, const FunctionInfo& function) {
  if (is_read_reply(frame, function)) {
    return {};
  }
  switch (function.value) {
    case Function::write_coil:
    case Function::write_register:
      return {"address"};
    case Function::diagnostics:
      return {"sub-function"};
    case Function::mask_write_register:
      return {"address", "AND mask", "OR mask"};
    case Function::read_write_registers:
      return {"address", "quantity", "write address", "write quantity"};
    default:
      return {"address", "quantity"};
  }
}

void add_subject(const Frame& frame, const FunctionInfo& function, TextBuffer& text) {
  const auto add_address = [&](std::size_t at) -> TextBuffer& {
    return text.add(" ").add_number(reference(function.table, word_at(frame.bytes, at)), 6, '0');
  };
  if (function.value == Function::diagnostics) {
    text.add(", sub-function ").add_number(word_at(frame.bytes, 2));
  } else if (function.value == Function::mask_write_register) {
    add_address(2).add(fmt::format(", AND 0x{:04X}, OR 0x{:04X}", word_at(frame.bytes, 4),
                                   word_at(frame.bytes, 6)));
  } else if (!is_single_write(function)) {
    add_address(2).add(" x").add_number(word_at(frame.bytes, 4));
  }
  if (function.value == Function::read_write_registers) {
    text.add(", writing");
    add_address(6).add(" x").add_number(word_at(frame.bytes, 8));
  }
}

/// As preview() has it, but without making a Value of every item.
void add_preview(const Items& items, TextBuffer& text) {
  constexpr unsigned most_shown = 3;
  for (unsigned i = 0; i < std::min(items.count, most_shown); ++i) {
    text.add(i == 0 ? ": " : " ").add_number(reference(items.table, items.address + i), 6, '0');
    if (items[i] <= 1) {
      text.add("=").add_number(items[i]);
    } else {
      text.add("=0x").add_word(items[i]);
    }
  }
  if (items.count > most_shown) {
    text.add(" ...");
  }
}

ByteView data_of(const Frame& frame) {
  return frame.bytes.subspan(2, frame.bytes.size() - 2 - crc_size);
}

void add_data_fields(const Frame& frame, const FunctionInfo& function, Dissection& out) {
  for (std::size_t at = 2; const std::string& name : word_names(frame, function)) {
    out.fields.push_back({name, at, 2, word_text(word_at(frame.bytes, at))});
    at += 2;
  }
  const Items items = items_in(frame, function);
  if (const std::size_t at = count_offset(frame, function); at != 0) {
    out.fields.push_back({"byte count", at, 1, std::to_string(frame.bytes[at])});
  }
  if (items.count == 0 && is_read_reply(frame, function)) {
    out.fields.push_back({"data", 3, frame.bytes[2], to_hex(data_of(frame).subspan(1), " ")});
  }
  for (unsigned i = 0; i < items.count; ++i) {
    const auto at =
        static_cast<std::size_t>(&items.packed[items.offset_of(i)] - frame.bytes.data());
    out.values.push_back(
        {fmt::format("{:06}", reference(items.table, items.address + i)), items[i]});
    out.fields.push_back(
        {out.values.back().address, at, packed_size(items.table, 1),
         holds_bits(items.table) ? std::to_string(items[i]) : word_text(items[i])});
  }
}

}  // namespace

void ModbusSyntax::summarise(const Frame& frame, TextBuffer& text) const {
  const auto code = static_cast<Byte>(frame.bytes[1] & ~exception_flag);
  const FunctionInfo* function = find_function(code);
  if (function != nullptr) {
    text.add(function->name);
  } else {
    text.add("function ").add_number(code);
  }
  if (frame.kind == FrameKind::error) {
    text.add(": ").add(refusal(frame.bytes).text);
    return;
  }
  if (function == nullptr || standard_function(frame.bytes, frame.kind) == nullptr) {
    text.add(function != nullptr ? " in a form of the vendor's own" : "");
    text.add(fmt::format(", {} of data", counted(std::ssize(data_of(frame)), "byte")));
    return;
  }
  const Items items = items_in(frame, *function);
  if (!is_read_reply(frame, *function)) {
    add_subject(frame, *function, text);
  } else if (items.count == 0) {
    text.add(fmt::format(", {} for a request that was not seen", counted(frame.bytes[2], "byte")));
  }
  if (frame.ok()) {
    add_preview(items, text);
  }
}

Dissection ModbusSyntax::dissect(const Frame& frame) const {
  const ByteView bytes = frame.bytes;
  const auto code = static_cast<Byte>(bytes[1] & ~exception_flag);
  const FunctionInfo* function = find_function(code);
  TextBuffer summary;
  summarise(frame, summary);
  Dissection out{
      .summary = std::string(summary.view()),
      .fields = {{"unit", 0, 1, bytes[0] == 0 ? "0, broadcast" : std::to_string(bytes[0])},
                 {"function", 1, 1,
                  fmt::format("{}, {}", code, function != nullptr ? function->name : "unknown")}}};
  if (frame.kind == FrameKind::error) {
    out.fields.push_back({"exception", 2, 1, refusal(bytes).text});
  } else if (function == nullptr || standard_function(bytes, frame.kind) == nullptr) {
    out.fields.push_back({"data", 2, data_of(frame).size(), to_hex(data_of(frame), " ")});
  } else {
    add_data_fields(frame, *function, out);
  }
  out.fields.push_back({"CRC", bytes.size() - crc_size, crc_size,
                        check_text(found_crc(bytes), expected_crc(bytes), 2 * crc_size)});
  return out;
}

}  // namespace mewlink::modbus
