#include "core/protocols/mewtocol7/mewtocol7.h"

#include <fmt/core.h>

#include "core/protocols/check_code.h"
#include "core/protocols/delimited_dialect.h"
#include "core/protocols/field_reader.h"
#include "core/text/error.h"

namespace mewlink::mewtocol7 {
namespace {

constexpr std::string_view header = ">@";
constexpr std::size_t longest_frame = 4096;
constexpr std::size_t text_at = 8;
constexpr std::size_t command_size = 6;  // With its code.
constexpr std::size_t crc_size = 4;

struct Envelope {
  std::optional<Unit> unit;  ///< Empty for EEE, which any PLC answers.
  char sign = 0;
  std::string_view text;
  std::optional<unsigned> crc;  ///< Empty for ****.
  unsigned expected_crc = 0;
  bool goes_on = false;
};

unsigned crc_of(std::string_view covered) {
  return check_code(CheckMethod::crc_mcrf4xx, as_bytes(covered));
}

std::optional<Envelope> open_envelope(ByteView frame) {
  std::string_view text = as_text(frame);
  if (!text.starts_with(header) || !text.ends_with('\r')) {
    return std::nullopt;
  }
  Envelope envelope{.goes_on = text.ends_with("&\r")};
  text.remove_suffix(envelope.goes_on ? 2 : 1);
  if (text.size() < text_at + crc_size ||
      !all_hex(frame.subspan(header.size(), text_at - header.size() - 1))) {
    return std::nullopt;
  }
  const std::string_view covered = text.substr(0, text.size() - crc_size);
  const std::string_view crc = text.substr(covered.size());
  if (const std::optional<unsigned> number =
          read_digits(frame.subspan(header.size(), 3), Radix::decimal)) {
    envelope.unit = Unit{static_cast<int>(*number)};
  }
  envelope.sign = text[text_at - 1];
  envelope.text = covered.substr(text_at);
  envelope.crc = read_digits(as_bytes(crc));
  envelope.expected_crc = crc_of(covered);
  const bool has_sign = std::string_view("#$!").find(envelope.sign) != std::string_view::npos;
  return has_sign && (envelope.crc || crc == "****") ? std::optional(envelope) : std::nullopt;
}

[[noreturn]] void refuse_addresses() {
  fail(
      "mewlink has no documentation of how MEWTOCOL7 reads and writes. Use mewtocol, which an FP7 "
      "speaks "
      "too, or send a command as text.");
}

class Com7Dialect final : public DelimitedDialect {
 public:
  Protocol protocol() const override { return Protocol::mewtocol7; }

  Dissection dissect(const Frame& frame) const override {
    const std::optional<Envelope> envelope = open_envelope(frame.bytes);
    if (!envelope) {
      return dissect_raw(frame);
    }
    Dissection out;
    FieldReader reader(as_text(frame.bytes), &out.fields);
    reader.take("header", header.size());
    reader.take("unit", 3);
    reader.take("frame number", 2);
    reader.take("sign", 1);
    std::string_view data = envelope->text;
    if (data.size() >= command_size) {
      const std::string_view code = reader.take("code", 2);
      out.summary = to_readable(as_bytes(fmt::format("{} {}", code, reader.take("command", 4))));
      data.remove_prefix(command_size);
    }
    out.summary +=
        data.empty() ? "" : " " + to_readable(as_bytes(reader.take("data", data.size())));
    out.summary = fmt::format("{}{}{}{}", envelope->unit ? "" : "(EEE) ",
                              envelope->sign == '!' ? "error: " : "", trim(out.summary),
                              envelope->goes_on ? ", more follows" : "");
    reader.take("CRC", crc_size);
    reader.show(envelope->crc ? check_text(*envelope->crc, envelope->expected_crc, crc_size)
                              : "****, not checked");
    reader.take("end", reader.rest().size());
    return out;
  }

  Address address(std::string_view /*text*/) const override { refuse_addresses(); }
  int most_items(Address /*first*/, bool /*writing*/) const override { refuse_addresses(); }
  Message read_request(Unit /*unit*/, Span /*span*/) const override { refuse_addresses(); }
  Message write_request(Unit /*unit*/, Address /*first*/,
                        std::span<const std::uint32_t> /*values*/) const override {
    refuse_addresses();
  }

  Message command(Unit unit, std::string_view text) const override {
    const std::string covered = fmt::format("{}{:03}00#{}", header, number(unit),
                                            text.substr(text.starts_with('#') ? 1 : 0));
    const std::string frame = fmt::format("{}{:04X}\r", covered, crc_of(covered));
    return {Bytes(frame.begin(), frame.end())};
  }

  std::string_view greeting() const override { return "30STRD"; }
  bool expects_answer(ByteView /*request*/) const override { return true; }

  Refusal refusal(ByteView frame) const override {
    return {.text = "error " + to_readable(as_bytes(open_envelope(frame)->text))};
  }

  CheckCodes check_codes(ByteView frame) const override {
    const Envelope envelope = *open_envelope(frame);
    return {envelope.crc.value_or(0), envelope.expected_crc};
  }

  /// The least, since the data is not known.
  std::pair<std::size_t, std::size_t> answer_sizes(ByteView /*request*/) const override {
    return {text_at + command_size + crc_size + 1, 0};
  }

 private:
  bool may_start_frame(Byte first) const override { return first == header.front(); }

  Match find(const Window& window) const override {
    const ByteView bytes = window.bytes.first(std::min(window.bytes.size(), longest_frame));
    if (!header.starts_with(as_text(bytes).substr(0, header.size()))) {
      return {};
    }
    const std::size_t text_size = printable_run(bytes);
    if (text_size == bytes.size()) {
      return text_size < longest_frame ? Match::wait(window) : Match{};
    }
    const std::optional<Envelope> envelope = open_envelope(bytes.first(text_size + 1));
    if (!envelope) {
      return {};
    }
    Match found{text_size + 1, envelope->sign == '#' ? FrameKind::request : FrameKind::response,
                envelope->unit};
    found.kind = envelope->sign == '!' ? FrameKind::error : found.kind;
    found.damage = envelope->crc.value_or(envelope->expected_crc) == envelope->expected_crc
                       ? Damage::none
                       : Damage::check;
    return found;
  }
};

}  // namespace

std::shared_ptr<const Dialect> make_dialect(const Variant& /*variant*/) {
  return std::make_shared<Com7Dialect>();
}

}  // namespace mewlink::mewtocol7
