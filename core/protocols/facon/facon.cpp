#include "core/protocols/facon/facon.h"

#include <fmt/format.h>

#include "core/protocols/delimited_dialect.h"
#include "core/text/error.h"

namespace mewlink::facon {
namespace {

constexpr auto error_meanings = std::to_array<Named<unsigned>>({
    {0x2, "illegal value"},
    {0x3, "writing is prohibited"},
    {0x4, "illegal format, or the command cannot be carried out"},
    {0x5, "cannot run: the program's checksum is wrong"},
    {0x6, "cannot run: the PLC's ID is not the program's"},
    {0x7, "cannot run: syntax error"},
    {0x9, "cannot run: an instruction is not supported"},
    {0xA, "illegal address"},
});

Request request_in(std::string_view text) {
  FieldReader reader(text);
  return parse_command(reader);
}

/// The characters after the error code in a good answer.
std::size_t data_size(const Request& request) {
  constexpr std::size_t brief_status = 6;
  constexpr std::size_t detailed_status = 128;
  if (request.code == "40" || request.code == "53") {
    return request.code == "40" ? brief_status : detailed_status;
  }
  return request.code == "42" ? 0 : characters_of(request.reads);
}

/// Nothing in a frame says which way it goes, so that is told from its form and what came before.
FrameKind kind_of(const Envelope& frame, ByteView pending) {
  const std::string_view data = frame.text.substr(2);
  const bool is_error =
      data.size() == 1 && std::string_view("2345679A").find(data) != std::string_view::npos;
  const std::optional<Envelope> asked = open_envelope(pending);
  if (asked && asked->unit == frame.unit && frame.unit != all_units &&
      asked->text.starts_with(frame.text.substr(0, 2))) {
    const Request request = request_in(asked->text);
    if (request.code == "4E"
            ? data.ends_with(request.argument)
            : data.starts_with('0') && data.size() == 1 + data_size(request) &&
                  all_hex(as_bytes(data)) && (data.size() == 1 || frame.text != asked->text)) {
      return FrameKind::response;
    }
    if (is_error) {
      return FrameKind::error;
    }
  }
  if (request_in(frame.text).error == 0 || !all_hex(as_bytes(data))) {
    return FrameKind::request;
  }
  if (is_error) {
    return FrameKind::error;
  }
  return data.starts_with('0') ? FrameKind::response : FrameKind::request;
}

std::string element_text(Address address) {
  const Device& device = *address.device;
  const std::size_t width = 5 + device.bits / 16;
  std::string text =
      fmt::format("{}{:0{}}", device.name, address.number, width - device.name.size());
  if (text.size() > width) {
    fail("{} is beyond what FACON can address.", to_text(address));
  }
  return text;
}

class FaconDialect final : public DelimitedDialect {
 public:
  Protocol protocol() const override { return Protocol::facon; }

  Dissection dissect(const Frame& frame) const override {
    const Envelope envelope = *open_envelope(frame.bytes);
    Dissection out{
        .fields = {
            {"station", 1, 2,
             envelope.unit == all_units ? "0, all" : std::to_string(number(envelope.unit))}}};
    FieldReader reader(envelope.text, &out.fields, 3);
    if (frame.kind == FrameKind::request) {
      describe_request(parse_command(reader), out);
    } else {
      describe_response(frame, reader, out);
    }
    out.fields.push_back({"sum", frame.bytes.size() - 3, 2,
                          check_text(envelope.sum.found, envelope.sum.expected, 2)});
    return out;
  }

  Address address(std::string_view text) const override { return parse_address(devices, text); }

  int most_items(Address first, bool /*writing*/) const override {
    return first.device->bits == 1 ? 256 : page_words * 16 / first.device->bits;
  }

  Message read_request(Unit unit, Span span) const override {
    return command(unit, fmt::format("{}{:02X}{}", span.first.device->bits == 1 ? "44" : "46",
                                     span.count % 256, element_text(span.first)));
  }

  Message write_request(Unit unit, Address first,
                        std::span<const std::uint32_t> values) const override {
    return command(unit, fmt::format("{}{:02X}{}{}", first.device->bits == 1 ? "45" : "47",
                                     values.size() % 256, element_text(first),
                                     values_text(*first.device, values, ByteOrder::high_first)));
  }

  Message command(Unit unit, std::string_view text) const override {
    if (text.size() < 2) {
      fail("a FACON command starts with its two-character code, as in 4603R00012.");
    }
    return {seal(unit, text)};
  }

  std::string_view greeting() const override { return "40"; }
  bool fits(ByteView request, ByteView answer) const override {
    return as_text(answer).substr(3, 2) == as_text(request).substr(3, 2);
  }
  bool answers_with_copy(ByteView request) const override {
    const std::string_view text = as_text(request).substr(3);
    return text.starts_with("4E") || text.starts_with("410");
  }
  bool expects_answer(ByteView request) const override {
    return open_envelope(request)->unit != all_units;
  }
  /// STX, the station and the command.
  Bytes answer_head(ByteView request) const override {
    return {request.begin(), request.begin() + 5};
  }
  CheckCodes check_codes(ByteView frame) const override { return open_envelope(frame)->sum; }

  Refusal refusal(ByteView frame) const override {
    const unsigned code = digit_values[open_envelope(frame)->text.back() & 0x7F];
    return {code, fmt::format("error {:X}, {}", code,
                              name_or(error_meanings, code, "not in the manual"))};
  }

  std::pair<std::size_t, std::size_t> answer_sizes(ByteView request) const override {
    constexpr std::size_t overhead = 9;
    const Request asked = request_in(open_envelope(request)->text);
    return {asked.code == "4E" ? request.size() : overhead + data_size(asked), 0};
  }

 private:
  bool may_start_frame(Byte first) const override { return first == ascii::stx; }

  Match find(const Window& window) const override {
    const ByteView bytes = window.bytes;
    if (bytes[0] != ascii::stx) {
      return {};
    }
    const std::size_t size =
        1 + printable_run(bytes.subspan(1, std::min(bytes.size() - 1, longest_frame)));
    if (size == bytes.size()) {
      return Match::wait(window);
    }
    const std::optional<Envelope> envelope = open_envelope(bytes.first(size + 1));
    // Every command code is 4x or 5x, which keeps other STX protocols out. An unknown one needs a
    // short frame.
    constexpr std::size_t longest_unknown = 9;
    if (!envelope ||
        (envelope->text[0] != '4' && envelope->text[0] != '5' && size + 1 > longest_unknown)) {
      return {};
    }
    return {size + 1, kind_of(*envelope, window.request), envelope->unit,
            envelope->sum.found == envelope->sum.expected ? Damage::none : Damage::check};
  }

  void describe_response(const Frame& frame, FieldReader& reader, Dissection& out) const {
    const std::string_view code = reader.take("command", 2);
    const std::optional<Envelope> asked = open_envelope(frame.request);
    const bool is_paired = asked && asked->unit == frame.unit && asked->text.starts_with(code);
    out.summary = fmt::format("{} {}", code, request_in(code).title);
    reader.take("error code", code == "4E" && frame.kind != FrameKind::error ? 0 : 1);
    if (frame.kind == FrameKind::error) {
      reader.show(refusal(frame.bytes).text);
      out.summary += ": " + refusal(frame.bytes).text;
    } else if ((code == "40" || code == "53") && reader.rest().size() >= 2) {
      constexpr std::array flags = {"RUN",           "battery low",    "checksum error",
                                    "ROM pack",      "watchdog error", "ID set",
                                    "emergency stop"};
      const int status = reader.number("status", 2, Radix::hex);
      reader.take("further status", reader.rest().size());
      out.summary += (status & 1) != 0 ? ": RUN" : ": STOP";
      for (std::size_t bit = 1; bit < flags.size(); ++bit) {
        out.summary += (status >> bit & 1) != 0 ? std::string(", ") + flags[bit] : "";
      }
    } else {
      describe_answer(is_paired ? request_in(asked->text) : Request{}, reader,
                      ByteOrder::high_first, out);
    }
    if (code == "43") {
      out.values.clear();  // They say which are disabled, not which are on.
    }
  }
};

}  // namespace

std::shared_ptr<const Dialect> make_dialect(const Variant& /*variant*/) {
  return std::make_shared<FaconDialect>();
}

}  // namespace mewlink::facon
