#include "core/protocols/mewtocol/mewtocol.h"

#include "core/protocols/check_code.h"
#include "core/protocols/delimited_dialect.h"
#include "core/protocols/mewtocol/devices.h"
#include "core/text/error.h"

namespace mewlink::mewtocol {
namespace {

Unit unit_written_as(std::string_view digits) {
  const std::string lower = lower_case(digits);
  if (lower == "ee" || lower == "ff") {
    return lower == "ee" ? any_unit : all_units;
  }
  const std::int64_t unit = parse_integer(digits).value_or(0);
  if (unit < 1) {
    fail("MEWTOCOL-COM has units 1 to 99, not '{}'.", digits);
  }
  return Unit{static_cast<int>(unit)};
}

// Room for an overlong frame, so that it is shown as a frame.
constexpr std::size_t longest_seen = 2 * longest_frame(long_header);

bool is_header(Byte byte) {
  return byte == short_header || byte == long_header;
}

/// What a frame is, to judge by its sign or else by the message that it goes on with.
Match classify(const Envelope& envelope, std::size_t size, const Window& window) {
  const char first_sign = window.earlier.size() > 3 ? static_cast<char>(window.earlier[3]) : '\0';
  const char sign = envelope.sign != 0 ? envelope.sign : first_sign;
  Match match{.size = size, .kind = sign == '#' ? FrameKind::request : FrameKind::response};
  if (envelope.unit < any_unit) {
    match.unit = envelope.unit;
  }
  if (envelope.sign != 0) {
    match.kind = sign == '!' ? FrameKind::error : match.kind;
    match.part = envelope.goes_on ? Part::first : Part::whole;
  } else if (envelope.text.empty() && envelope.goes_on) {
    match.kind = sign == '#' ? FrameKind::response : FrameKind::request;
    match.part = Part::prompt;
  } else if (first_sign != 0) {
    match.part = envelope.goes_on ? Part::middle : Part::last;
  } else {
    return {};
  }
  return match;
}

class ComDialect final : public DelimitedDialect {
 public:
  explicit ComDialect(char header) : header_(header) {}

  Protocol protocol() const override { return Protocol::mewtocol; }
  Dissection dissect(const Frame& frame) const override { return mewtocol::dissect(frame); }

  Address address(std::string_view text) const override { return parse_address(devices, text); }

  int most_items(Address first, bool writing) const override {
    constexpr int most_contacts = 8;
    const auto overhead = static_cast<std::size_t>(writing ? 20 : 9);
    return first.device->bits == 1 ? most_contacts
                                   : static_cast<int>((longest_frame(header_) - overhead) / 4);
  }

  Message read_request(Unit unit, Span span) const override {
    return command(unit, command_text(span, {}));
  }

  Message write_request(Unit unit, Address first,
                        std::span<const std::uint32_t> values) const override {
    return command(unit, command_text({first, static_cast<int>(values.size())}, values));
  }

  /// The text may start with the #, or with header and unit too, which then count instead. Such a
  /// whole frame may have its BCC.
  Message command(Unit unit, std::string_view text) const override {
    if (text.size() > 3 && is_header(text[0]) && text[3] == '#') {
      const std::string_view covered = text.substr(0, std::max<std::size_t>(text.size() - 2, 4));
      FieldReader reader(covered.substr(4));
      const bool has_bcc =
          text.ends_with(
              fmt::format("{:02X}", check_code(CheckMethod::exclusive_or, as_bytes(covered)))) &&
          parse_command(reader).error == 0;
      text = has_bcc || text.ends_with("**") ? covered : text;
      return seal(text[0], unit_written_as(text.substr(1, 2)), text.substr(3));
    }
    return seal(header_, unit, (text.starts_with('#') ? "" : "#") + std::string(text));
  }

  std::string_view greeting() const override { return "RT"; }

  bool fits(ByteView request, ByteView answer) const override {
    return answer[3] == '!' || as_text(answer).substr(4, 2) == as_text(request).substr(4, 2);
  }

  Bytes acknowledgement(const Frame& answer) const override {
    const Envelope envelope = *open_envelope(answer.bytes);
    return envelope.goes_on ? prompt(envelope.header, envelope.unit) : Bytes();
  }

  bool expects_answer(ByteView request) const override {
    const std::string_view text = as_text(request);
    return text.substr(1, 2) != "FF" && text.substr(3, 3) != "#AB";
  }

  Bytes answer_head(ByteView request) const override {
    if (request[3] != '#' || request[1] == 'E') {
      return {request[0]};
    }
    return {request[0], request[1], request[2], '$', request[4], request[5]};
  }

  Refusal refusal(ByteView frame) const override {
    return refusal_of(FieldReader(open_envelope(frame)->text).number("", 2, Radix::hex));
  }

  CheckCodes check_codes(ByteView frame) const override {
    const Envelope envelope = *open_envelope(frame);
    return {envelope.bcc.value_or(0), envelope.expected_bcc};
  }

  std::pair<std::size_t, std::size_t> answer_sizes(ByteView request) const override {
    constexpr std::size_t overhead = 9;
    constexpr std::size_t status_size = 16;
    constexpr std::size_t extended_status_size = 58;  // As an FP-X sends it.
    const std::string text = joined_text(request);
    FieldReader reader(text);
    const Request asked = parse_command(reader);
    const bool reads = asked.code.starts_with('R');
    return {overhead + (asked.code == "RT" ? status_size : 0) +
                (asked.code == "EX00RT" ? extended_status_size : 0) +
                (reads ? characters_of(asked.reads) : 0),
            0};
  }

  /// FP3 C-NET manual, 6-2 7: up to 1 ms in, one or two scans, and up to 1 ms out.
  Pauses pauses(ByteView /*request*/, Duration scan,
                const SerialSettings& /*line*/) const override {
    return {2ms + 2 * scan};
  }

 private:
  bool may_start_frame(Byte first) const override { return is_header(first); }

  Match find(const Window& window) const override {
    const ByteView bytes = window.bytes;
    if (!is_header(bytes[0])) {
      return {};
    }
    std::size_t size = 1;
    while (size < std::min(bytes.size(), longest_seen) && bytes[size] >= ' ' &&
           bytes[size] <= '~' && !is_header(bytes[size])) {
      ++size;
    }
    if (size == bytes.size()) {
      return Match::wait(window);
    }
    const std::optional<Envelope> envelope = open_envelope(bytes.first(++size));
    Match found = envelope ? classify(*envelope, size, window) : Match{};
    if (!found) {
      return found;
    }
    // Some clients add an LF. A PLC never does, so its answer need not wait for one.
    if (size == bytes.size() && found.kind == FrameKind::request && !window.complete) {
      return Match::wait(window);
    }
    found.size += size < bytes.size() && bytes[size] == ascii::lf ? 1 : 0;
    found.damage = envelope->is_intact() ? Damage::none : Damage::check;
    return found;
  }

  char header_;
};

}  // namespace

std::shared_ptr<const Dialect> make_dialect(const Variant& variant) {
  return std::make_shared<ComDialect>(variant.long_frames ? long_header : short_header);
}

}  // namespace mewlink::mewtocol
