#include "core/protocols/mewtocol/dat.h"

#include <fmt/format.h>

#include "core/protocols/mewtocol/devices.h"
#include "core/protocols/mewtocol/mewtocol.h"
#include "core/text/error.h"

namespace mewlink::mewtocol::dat {
namespace {

constexpr Byte write_words = 0x50;
constexpr Byte read_words = 0x51;
constexpr Byte write_contact = 0x52;
constexpr Byte read_contact = 0x53;
constexpr int most_words = 1020;
constexpr std::size_t longest_body = 4096;
constexpr Byte own_station = 0x40;  // The last, so that it is unlikely to be a PLC's.

struct DatArea {
  std::string_view words;
  std::string_view bits;  // Empty if its bits have no names.
  int first_word = 0;
};

/// By area code.
constexpr auto dat_areas = std::to_array<DatArea>({{"WL", "L"},
                                                   {"WR", "R"},
                                                   {"WY", "Y"},
                                                   {"WX", "X"},
                                                   {"SV"},
                                                   {"EV"},
                                                   {"LD"},
                                                   {"WR", "R", first_special_word},
                                                   {"DT", "", first_special_register},
                                                   {"DT"},
                                                   {"FL"}});

/// 52H and 53H reach the bits of every area (2.2.3 and 2.2.4).
constexpr auto register_bits = std::to_array<Device>({{"SV", "SV", 1, 1, Numbering::word_dot_bit},
                                                      {"EV", "EV", 1, 1, Numbering::word_dot_bit},
                                                      {"LD", "LD", 1, 1, Numbering::word_dot_bit},
                                                      {"DT", "DT", 1, 1, Numbering::word_dot_bit},
                                                      {"FL", "FL", 1, 1, Numbering::word_dot_bit}});

int word_at(ByteView bytes, std::size_t offset) {
  return bytes[offset] | bytes[offset + 1] << 8;
}

void append_word(Bytes& bytes, std::size_t word) {
  bytes.insert(bytes.end(), {static_cast<Byte>(word), static_cast<Byte>(word >> 8)});
}

/// The size of a body that comes without a header, where it can be told.
std::size_t bare_size(const Window& window) {
  const ByteView bytes = window.bytes;
  constexpr std::size_t longest_head = 7;
  const Byte code = bytes[1];
  if (code >= write_words && code <= read_contact) {
    const bool has_count = code == write_words && bytes.size() >= longest_head;
    return bytes[2] >= dat_areas.size()
               ? 0
               : (code == read_contact ? 6 : 7) + (has_count ? 2 * word_at(bytes, 5) : 0);
  }
  if (window.request.size() < 2 || (window.request[1] | answer_flag) != code) {
    return 0;
  }
  const Request asked = parse_command(window.request);
  const bool has_data = bytes[2] == normal_end && !asked.reads.empty();
  return 3 + (has_data ? (asked.reads[0].first.device->bits + 7) / 8 * asked.reads[0].count : 0);
}

class DatDialect final : public Dialect {
 public:
  explicit DatDialect(bool is_to_fp3) : is_to_fp3_(is_to_fp3) {}

  Protocol protocol() const override { return Protocol::mewtocol_dat; }
  bool may_start_frame(Byte first) const override {
    return first == mark || packet_size({&first, 1}) != 0U;
  }
  bool may_start_damage(Byte /*first*/) const override { return false; }
  Match salvage(const Window& /*window*/) const override { return {}; }

  Match match(const Window& window) const override {
    const ByteView bytes = window.bytes;
    const bool is_bare = bytes[0] == mark && (window.after_gap || window.junk_before.empty());
    std::optional<std::size_t> size = packet_size(bytes);
    if (is_bare) {
      size = bytes.size() < 3 ? std::nullopt : std::optional(bare_size(window));
    }
    if (size == 0U || size > header_size + longest_body) {
      return {};
    }
    if (!size || *size > bytes.size()) {
      return Match::wait(window);
    }
    const auto [destination, source, body] = open_packet(bytes.first(*size));
    Match found{*size, FrameKind::request};
    if ((body[1] & answer_flag) != 0) {
      found.kind =
          body.size() > 2 && body[2] == normal_end ? FrameKind::response : FrameKind::error;
    }
    if (!is_bare) {
      found.unit = Unit{found.kind == FrameKind::request ? destination : source};
    }
    return found;
  }

  Dissection dissect(const Frame& frame) const override {
    const auto [destination, source, body] = open_packet(frame.bytes);
    const std::size_t at = frame.bytes.size() - body.size();
    Dissection out;
    if (at > 0) {
      out.fields = {{"size", 2, 2, std::to_string(body.size())},
                    {"destination", at - 2, 1, std::to_string(destination)},
                    {"source", at - 1, 1, std::to_string(source)}};
    }
    out.fields.push_back({"command", at + 1, 1, fmt::format("{:02X}H", body[1])});
    out.fields.push_back({"data", at + 2, body.size() - 2, to_hex(body.subspan(2), " ")});
    if (frame.kind == FrameKind::request) {
      describe_request(parse_command(body), out);
    } else if (frame.kind == FrameKind::error) {
      out.summary = refusal(frame.bytes).text;
    } else {
      describe_values(
          body, frame.request.empty() ? Request{} : parse_command(open_packet(frame.request).body),
          out);
    }
    return out;
  }

  Address address(std::string_view text) const override { return parse_address(devices, text); }
  int most_items(Address first, bool /*writing*/) const override {
    return first.device->bits == 1 ? 1 : most_words;
  }

  Message read_request(Unit unit, Span span) const override {
    return packet_to(unit, head(span, span.first.device->bits == 1 ? read_contact : read_words));
  }

  Message write_request(Unit unit, Address first,
                        std::span<const std::uint32_t> values) const override {
    const bool is_bit = first.device->bits == 1;
    Bytes body =
        head({first, static_cast<int>(values.size())}, is_bit ? write_contact : write_words);
    for (const std::uint32_t value : values) {
      append_word(body, value);
    }
    body.resize(body.size() - (is_bit ? 1 : 0));
    return packet_to(unit, body);
  }

  Message command(Unit unit, std::string_view text) const override {
    Bytes body = parse_hex(text).value_or(Bytes());
    if (body.empty() || body == Bytes{mark}) {
      fail("a MEWTOCOL-DAT command is bytes in hex, such as '51 09 90 01 02 00', not '{}'.", text);
    }
    body.insert(body.begin(), body[0] == mark ? 0 : 1, mark);
    return packet_to(unit, body);
  }

  std::string_view greeting() const override { return "51 09 0000 0100"; }
  bool fits(ByteView request, ByteView answer) const override {
    return open_packet(answer).body[1] == (open_packet(request).body[1] | answer_flag);
  }
  bool expects_answer(ByteView /*request*/) const override { return true; }
  CheckCodes check_codes(ByteView /*frame*/) const override { return {}; }

  Refusal refusal(ByteView frame) const override {
    const ByteView body = open_packet(frame).body;
    return refusal_of(body.size() > 2 ? body[2] : 0);
  }

  std::pair<std::size_t, std::size_t> answer_sizes(ByteView request) const override {
    const ByteView body = open_packet(request).body;
    const std::vector<std::uint32_t> values(addresses_in(parse_command(body).reads).size());
    return {header_size + answer_body(body, values, 0).size(), 0};
  }

 private:
  static Message packet_to(Unit unit, ByteView body) {
    return {seal({static_cast<Byte>(unit), own_station, body})};
  }

  Bytes head(Span span, Byte code) const {
    const Device& device = *span.first.device;
    if (is_to_fp3_ && device.name == "DT" && span.first.number >= first_fp3_special_register &&
        span.first.number < first_special_register) {
      span.first.number += first_special_register - first_fp3_special_register;
    }
    const int word = span.first.first_bit() / 16;
    std::optional<std::size_t> best;
    for (std::size_t i = 0; i < dat_areas.size(); ++i) {
      const DatArea& area = dat_areas[i];
      if ((area.words == device.name || area.bits == device.name) && word >= area.first_word &&
          word - area.first_word <= 0xFFFF && (!best || area.first_word > 0)) {
        best = i;
      }
    }
    if (!best) {
      fail("MEWTOCOL-DAT cannot reach {}.", to_text(span.first));
    }
    Bytes body = {mark, code, static_cast<Byte>(*best)};
    append_word(body, word - dat_areas[*best].first_word);
    append_word(body, device.bits == 1 ? span.first.number % 16 : span.count);
    body.resize(body.size() - (device.bits == 1 ? 1 : 0));
    return body;
  }

  static void describe_values(ByteView body, const Request& asked, Dissection& out) {
    const std::vector<Address> addresses = addresses_in(asked.reads);
    const ByteView data = body.subspan(3);
    const std::size_t size = !addresses.empty() && addresses[0].device->bits == 1 ? 1 : 2;
    for (std::size_t i = 0; i < addresses.size() && data.size() == addresses.size() * size; ++i) {
      out.values.push_back(
          {to_text(addresses[i]),
           static_cast<std::uint32_t>(size == 1 ? data[i] : word_at(data, 2 * i))});
    }
    const std::string unnamed = data.empty() ? ": done" : ": " + counted(std::ssize(data), "byte");
    out.summary = fmt::format("{:02X}H answer{}", body[1],
                              out.values.empty() ? unnamed : preview(out.values));
  }

  bool is_to_fp3_;
};

}  // namespace

std::optional<std::size_t> packet_size(ByteView bytes) {
  const bool fits = bytes[0] == 0x10 && (bytes.size() < 2 || bytes[1] == 0) &&
                    (bytes.size() < 4 || word_at(bytes, 2) >= 2) &&
                    (bytes.size() <= header_size || bytes[header_size] == mark);
  if (!fits) {
    return 0;
  }
  return bytes.size() > header_size ? std::optional(header_size + word_at(bytes, 2)) : std::nullopt;
}

Packet open_packet(ByteView packet) {
  if (packet[0] == mark) {
    return {.body = packet};
  }
  return {packet[header_size - 2], packet[header_size - 1], packet.subspan(header_size)};
}

Bytes seal(const Packet& packet) {
  Bytes bytes = {0x10, 0};
  append_word(bytes, packet.body.size());
  bytes.insert(bytes.end(), {2, 0, 2, 0, 0, 0, packet.destination, packet.source});
  append(bytes, packet.body);
  return bytes;
}

Request parse_command(ByteView body) {
  constexpr std::array titles = {"write words", "read words", "write contact", "read contact"};
  const Byte code = body[1];
  Request request{fmt::format("{:02X}H", code), Request::unknown, {}, {}, {}, "",
                  errors::not_supported};
  if (code < write_words || code > read_contact) {
    return request;
  }
  request.title = titles[code - write_words];
  const bool is_bit = code >= write_contact;
  const int count = !is_bit && body.size() >= 7 ? word_at(body, 5) : 1;
  request.error = errors::format;
  if (std::ssize(body) != (code == read_contact ? 6 : 7) + (code == write_words ? 2 * count : 0) ||
      count > most_words) {
    return request;
  }
  request.error = errors::data;
  if (body[2] >= dat_areas.size() || count == 0 ||
      (is_bit && (body[5] > 15 || (code == write_contact && body[6] > 1)))) {
    return request;
  }
  request.error = 0;
  const DatArea& area = dat_areas[body[2]];
  const int word = area.first_word + word_at(body, 3);
  const Device* bits =
      area.bits.empty() ? find_device(register_bits, area.words) : find_device(devices, area.bits);
  const Span span{is_bit ? Address{bits, word * 16 + body[5]} : at(area.words, word), count};
  (code == write_words || code == write_contact ? request.writes : request.reads).push_back(span);
  for (int i = 0; i < count && !request.writes.empty(); ++i) {
    request.values.push_back(is_bit ? body[6] : word_at(body, 7 + 2 * i));
  }
  return request;
}

Bytes answer_body(ByteView command, std::span<const std::uint32_t> values, unsigned error) {
  Bytes body = {mark, static_cast<Byte>(command[1] | answer_flag),
                error != 0 ? static_cast<Byte>(error) : normal_end};
  for (const std::uint32_t value : values) {
    append_word(body, value);
  }
  body.resize(body.size() - (command[1] == read_contact ? values.size() : 0));
  return body;
}

std::shared_ptr<const Dialect> make_dialect(const Variant& variant) {
  return std::make_shared<DatDialect>(variant.is_to_fp3);
}

}  // namespace mewlink::mewtocol::dat
