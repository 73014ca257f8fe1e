#include <fmt/format.h>

#include "core/protocols/check_code.h"
#include "core/protocols/mewtocol/mewtocol.h"

namespace mewlink::mewtocol {
namespace {

constexpr std::size_t head_size = 3;
constexpr std::size_t bcc_size = 2;

Bytes frame_of(char header, Unit unit, std::string_view text, bool goes_on) {
  std::string frame = unit >= any_unit ? fmt::format("{}{:02X}{}", header, number(unit), text)
                                       : fmt::format("{}{:02}{}", header, number(unit), text);
  frame += fmt::format("{:02X}{}\r", check_code(CheckMethod::exclusive_or, as_bytes(frame)),
                       goes_on ? "&" : "");
  return {frame.begin(), frame.end()};
}

}  // namespace

std::optional<Envelope> open_envelope(ByteView frame) {
  std::string_view text = as_text(frame);
  text.remove_suffix(text.ends_with("\r\n") ? 1 : 0);
  const bool goes_on = text.ends_with("&\r");
  if (text.size() < head_size + bcc_size + (goes_on ? 2 : 1) || !text.ends_with('\r') ||
      (text[0] != short_header && text[0] != long_header)) {
    return std::nullopt;
  }
  text.remove_suffix(goes_on ? 2 : 1);
  const std::string_view address = text.substr(1, 2);
  const std::string_view bcc = text.substr(text.size() - bcc_size);
  text.remove_suffix(bcc_size);
  const std::optional<unsigned> unit = read_digits(
      as_bytes(address), address == "EE" || address == "FF" ? Radix::hex : Radix::decimal);
  if (!unit) {
    return std::nullopt;
  }
  // What is no number cannot be right.
  constexpr unsigned no_bcc = 0x100;
  Envelope envelope{.header = text[0],
                    .unit = Unit{static_cast<int>(*unit)},
                    .text = text.substr(head_size),
                    .bcc = bcc == "**" ? std::nullopt
                                       : std::optional(read_digits(as_bytes(bcc)).value_or(no_bcc)),
                    .expected_bcc = check_code(CheckMethod::exclusive_or, as_bytes(text)),
                    .goes_on = goes_on};
  if (envelope.text.find_first_of("#$!") == 0) {
    envelope.sign = envelope.text.front();
    envelope.text.remove_prefix(1);
  }
  return envelope;
}

Message seal(char header, Unit unit, std::string_view text) {
  constexpr std::size_t word = 4;
  const std::size_t room = longest_frame(header) - head_size - bcc_size - 1;
  Message frames;
  while (text.size() > room) {
    // Words lie at the end of a text, so what is left must be whole words.
    const std::size_t size = room - 1 - (word - (text.size() - room + 1) % word) % word;
    frames.push_back(frame_of(header, unit, text.substr(0, size), true));
    text.remove_prefix(size);
  }
  frames.push_back(frame_of(header, unit, text, false));
  return frames;
}

Bytes prompt(char header, Unit unit) {
  return frame_of(header, unit, "", true);
}

std::string joined_text(ByteView frames) {
  std::string text;
  for (std::string_view rest = as_text(frames); !rest.empty();) {
    const std::size_t size = std::min(rest.find('\r'), rest.size() - 1) + 1;
    text += open_envelope(as_bytes(rest.substr(0, size))).value_or(Envelope{}).text;
    rest.remove_prefix(size + (rest.substr(size).starts_with('\n') ? 1 : 0));
  }
  return text;
}

/// From chapter 3 of the MEWTOCOL manual, 11.7.1 of the FP-XH's and 6-2 of the FP3's.
Refusal refusal_of(unsigned code) {
  constexpr auto meanings = std::to_array<Named<unsigned>>({
      {0x21, "the data format differs from the link unit's"},
      {0x22, "the receive buffer overflowed"},
      {0x23, "two nodes have this station number"},
      {0x24, "hardware fault in the communication unit"},
      {0x26, "wrong unit number, or a command that cannot be global"},
      {0x27, "the frame is too long, or of a kind that is not supported"},
      {0x28, "no response from the other station"},
      {0x30, "time-out: sending stayed impossible"},
      {0x32, "the sender's buffer overflowed"},
      {0x33, "a relaying link unit is switched off the network"},
      {0x36, "there is no such station"},
      {0x38, "some other transmission error"},
      {0x40, "wrong BCC"},
      {0x41, "the command has the wrong format"},
      {0x42, "the command is not supported"},
      {0x43, "another command came during a multi-frame message"},
      {0x50, "there is no such route"},
      {0x51, "the buffer for forwarding commands overflowed"},
      {0x52, "cannot send to the other node"},
      {0x53, "busy with another message"},
      {0x60, "an area or function code does not exist or cannot be used"},
      {0x61, "an address, range or value is wrong"},
      {0x62, "too many points are registered, or none"},
      {0x63, "not possible in this operation mode"},
      {0x64, "memory fault"},
      {0x65, "the memory is protected"},
      {0x66, "a program address is wrong"},
      {0x67, "there is no such program or data"},
      {0x68, "the data cannot be rewritten in RUN mode"},
      {0x70, "the program area is full"},
      {0x71, "not possible during the command in progress"},
      {0x72, "time-out while waiting for a transmission answer"},
      {0x73, "time-out while waiting for the buffer or a response"},
      {0x74, "time-out while waiting for a response"},
  });
  return {code,
          fmt::format("error {:02X}, {}", code, name_or(meanings, code, "not in the manuals"))};
}

}  // namespace mewlink::mewtocol
