#include "core/protocols/fxlink/fxlink.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/protocols/check_code.h"
#include "core/protocols/delimited_dialect.h"
#include "core/text/error.h"

namespace mewlink::fxlink {
namespace {

bool is_opening(Byte byte) {
  return byte == ascii::enq || byte == ascii::stx || byte == ascii::ack || byte == ascii::nak;
}

constexpr auto error_meanings = std::to_array<Named<unsigned>>({
    {errors::sum, "wrong sum"},
    {errors::protocol, "not the format that D8120 selects"},
    {errors::character_area, "no such command, device or range"},
    {errors::pc_number, "the PC number is not FF"},
    {errors::remote, "remote RUN or STOP is not possible now"},
});

Command command_in(ByteView request) {
  FieldReader reader(as_text(request.subspan(std::min(head_size, request.size()))));
  return parse_command(reader);
}

bool is_clearing(Byte start) {
  return start == ascii::eot || start == ascii::ff;
}

class FxDialect final : public DelimitedDialect {
 public:
  explicit FxDialect(const Variant& variant)
      : variant_(variant),
        sum_size_(variant.sum_check ? 2 : 0),
        end_size_(variant.fx_format == 4 ? 2 : 0) {}

  Protocol protocol() const override { return Protocol::fxlink; }

  std::string variant_text() const override {
    return fmt::format("format {}, {} sum check", variant_.fx_format,
                       variant_.sum_check ? "with" : "without");
  }

  Dissection dissect(const Frame& frame) const override {
    const Byte start = frame.bytes[0];
    Dissection out;
    const std::size_t sum_size = start == ascii::enq || start == ascii::stx ? sum_size_ : 0;
    const std::size_t text_end = frame.bytes.size() - end_size_ - sum_size;
    FieldReader reader(as_text(frame.bytes.first(text_end - (start == ascii::stx ? 1 : 0))),
                       &out.fields);
    reader.take("control code", 1);
    reader.take("station", 2);
    reader.take("PC number", 2);
    if (is_clearing(start)) {
      out.summary = start == ascii::eot ? "EOT: start again" : "CL: start again";
    } else if (start == ascii::enq) {
      describe_request(parse_command(reader).request, out);
    } else if (frame.kind == FrameKind::request) {
      out.summary = start == ascii::ack ? "ACK: data received" : "NAK: data not received";
    } else if (start == ascii::nak) {
      reader.take("error code", 2);
      out.summary = refusal(frame.bytes).text;
    } else {
      const bool is_paired =
          frame.request.size() > head_size &&
          std::ranges::equal(frame.request.subspan(1, 4), frame.bytes.subspan(1, 4));
      const Request asked = is_paired ? command_in(frame.request).request : Request{};
      const bool on_demand = frame.bytes[4] == 'E';
      out.summary = is_paired ? fmt::format("{} {}", asked.code, asked.title)
                              : (on_demand ? "on demand" : "answer");
      describe_answer(on_demand ? Request{.code = "none"} : asked, reader, ByteOrder::high_first,
                      out);
    }
    if (sum_size > 0) {
      const CheckCodes sum = check_codes(frame.bytes);
      out.fields.push_back({"sum", text_end, sum_size, check_text(sum.found, sum.expected, 2)});
    }
    return out;
  }

  Address address(std::string_view text) const override {
    Address found = parse_address(
        lower_case(text).starts_with('k') ? std::span<const Device>(bit_words) : devices, text);
    if (found.device->name == "CN" && found.number >= first_long_counter) {
      found.device = &long_counter;
    }
    return found;
  }

  /// The limits of the smallest model, the FX0N, which every model takes.
  int most_items(Address first, bool writing) const override {
    if (first.device->bits == 1) {
      return writing ? 46 : 54;
    }
    const int words = (writing ? 10 : 13) * 16 / first.device->bits;
    return first.device->store == "CN"
               ? std::min(words, std::max(first_long_counter - first.number, 1))
               : words;
  }

  Message read_request(Unit unit, Span span) const override { return batch(unit, 'R', span, {}); }

  Message write_request(Unit unit, Address first,
                        std::span<const std::uint32_t> values) const override {
    return batch(unit, 'W', {first, static_cast<int>(values.size())}, values);
  }

  /// The text starts with the command code and the message wait, which may be left out if that is
  /// all.
  Message command(Unit unit, std::string_view text) const override {
    return {seal(variant_, ascii::enq, unit, "FF",
                 std::string(text) + (text.size() == 2 ? wait_digit() : ""))};
  }

  std::string_view greeting() const override { return "PC"; }

  bool fits(ByteView request, ByteView answer) const override {
    return answer[0] == ascii::nak || !command_in(request).is_known ||
           (answer[0] == ascii::stx) == (answer_sizes(request).second > 0);
  }

  Bytes acknowledgement(const Frame& answer) const override {
    return answer.bytes[0] == ascii::stx
               ? seal(variant_, ascii::ack, answer.unit.value_or(all_units), "FF", "")
               : Bytes();
  }

  bool expects_answer(ByteView request) const override {
    const std::string_view text = as_text(request);
    return request[0] == ascii::enq && text.substr(1, 2) != "FF" &&
           text.substr(head_size, 2) != "GW";
  }

  Bytes answer_head(ByteView request) const override {
    Bytes head(request.begin(), request.begin() + head_size);
    head[0] = answer_sizes(request).second > 0 ? ascii::stx : ascii::ack;
    return head;
  }

  /// ACK, NAK and EOT are too short to vouch for themselves.
  bool is_standard(ByteView frame) const override {
    return frame[0] == ascii::stx || (frame[0] == ascii::enq && command_in(frame).is_known);
  }

  Refusal refusal(ByteView frame) const override {
    const unsigned code = FieldReader(as_text(frame.subspan(head_size))).number("", 2, Radix::hex);
    return {code, fmt::format("NAK {:02X}, {}", code,
                              name_or(error_meanings, code, "not in the manual"))};
  }

  CheckCodes check_codes(ByteView frame) const override {
    const std::size_t sum_at = frame.size() - end_size_ - 2;
    return {read_digits(frame.subspan(sum_at, 2)).value_or(0x100),
            check_code(CheckMethod::sum, frame.subspan(1, sum_at - 1))};
  }

  std::pair<std::size_t, std::size_t> answer_sizes(ByteView request) const override {
    const Request asked = command_in(request).request;
    const std::size_t data = asked.code == "PC" || asked.code == "TT" ? 2 + asked.argument.size()
                                                                      : characters_of(asked.reads);
    const std::size_t bare = head_size + end_size_;
    return data > 0 ? std::pair(bare + data + 1 + sum_size_, bare)
                    : std::pair(bare, std::size_t{0});
  }

  /// 4.5.3: T1 + T2 or TW, whichever is longer, and after a read T4. The scan time includes T2.
  Pauses pauses(ByteView request, Duration scan, const SerialSettings& /*line*/) const override {
    return {std::max(scan, command_in(request).wait),
            answer_sizes(request).second > 0 ? 2 * scan : 0s, 2 * scan};  // The last by 4.2.2.
  }

 private:
  std::string wait_digit() const { return fmt::format("{:X}", variant_.message_wait / wait_step); }

  Message batch(Unit unit, char action, Span span, std::span<const std::uint32_t> values) const {
    const Device& device = *span.first.device;
    if (unit == all_units) {
      fail("station FF takes only the command GW. Name one station.");
    }
    if (device.store == "CN" && span.last().number >= first_long_counter) {
      fail("the counters from CN{} on have 32 bits. Use a separate request for these counters.",
           first_long_counter);
    }
    const std::string_view name = device.name.substr(device.name.starts_with('K') ? 2 : 0);
    const auto address_in = [&](std::size_t width) {
      return device.numbering == Numbering::octal
                 ? fmt::format("{}{:0{}o}", name, span.first.number, width - name.size())
                 : fmt::format("{}{:0{}}", name, span.first.number, width - name.size());
    };
    const bool is_long = address_in(5).size() > 5;
    if (is_long && device.bits == 1) {
      fail("{} is beyond what the FX computer link can address.", to_text(span.first));
    }
    const char word_code = is_long ? 'Q' : 'W';
    return command(unit, fmt::format("{}{}{}{}{:02X}{}", device.bits == 1 ? 'B' : word_code, action,
                                     wait_digit(), address_in(is_long ? 7 : 5), span.count,
                                     values_text(device, values, ByteOrder::high_first)));
  }

  /// The size up to the line end. `run` printable characters follow the control code. Empty if it
  /// takes more bytes to tell, and 0 if this is no frame.
  std::optional<std::size_t> body_size(const Window& window, std::size_t run) const {
    const ByteView bytes = window.bytes;
    const bool is_open = 1 + run == bytes.size() && !window.complete;
    if (bytes[0] == ascii::stx) {
      const bool has_etx = 1 + run < bytes.size() && bytes[1 + run] == ascii::etx;
      return is_open ? std::nullopt : std::optional(has_etx ? run + 2 + sum_size_ : 0);
    }
    std::size_t ruled = head_size + (bytes[0] == ascii::nak ? 2 : 0);
    bool is_ruled = bytes[0] != ascii::enq;
    if (bytes[0] == ascii::enq) {
      const Command asked = command_in(bytes.first(1 + run));
      is_ruled = asked.is_known && asked.is_complete && end_size_ == 0;
      ruled = head_size + asked.size + sum_size_;
    }
    if (is_ruled && ruled <= 1 + run) {
      return ruled;
    }
    if (is_open) {
      return std::nullopt;
    }
    // The computer's NAK has no code. A request that breaks its rule needs a sum or a line end.
    const bool can_end = bytes[0] == ascii::nak
                             ? run + 1 == head_size
                             : sum_size_ + end_size_ > 0 && run >= head_size + 2 + sum_size_;
    return can_end ? 1 + run : 0;
  }

  Match classify(const Window& window, std::size_t size) const {
    const ByteView frame = window.bytes.first(size);
    const std::string_view pc = as_text(frame.subspan(3, 2));
    const Unit unit{static_cast<int>(*read_digits(frame.subspan(1, 2)))};
    Match found{size, FrameKind::response, unit == all_units ? std::nullopt : std::optional(unit)};
    const bool follows_data = window.request.empty() && window.before == FrameKind::response;
    if (frame[0] == ascii::enq) {
      found.kind = FrameKind::request;
    } else if (frame[0] == ascii::stx) {
      // Only its request vouches for another PC number, since FACON's frames start alike.
      if (pc != "FF" && pc != "FE" && window.request.empty()) {
        return {};
      }
      found.part = pc == "FE" ? Part::unasked : Part::whole;
    } else if (size == head_size + end_size_ && (follows_data || frame[0] == ascii::nak)) {
      found.kind = FrameKind::request;
      found.part = Part::unasked;
    } else if (frame[0] == ascii::nak) {
      found.kind = FrameKind::error;
    }
    if (sum_size_ > 0 && (frame[0] == ascii::enq || frame[0] == ascii::stx)) {
      const CheckCodes sum = check_codes(frame);
      found.damage = sum.found == sum.expected ? Damage::none : Damage::check;
    }
    return found;
  }

  bool may_start_frame(Byte first) const override {
    return is_clearing(first) || is_opening(first);
  }

  Match find(const Window& window) const override {
    const ByteView bytes = window.bytes;
    const Byte start = bytes[0];
    const bool clears = is_clearing(start) && window.junk_before.empty();
    if (!clears && !is_opening(start)) {
      return {};
    }
    const std::size_t run =
        printable_run(bytes.subspan(1, std::min(bytes.size() - 1, longest_frame)));
    if (!clears && !all_hex(bytes.subspan(1, std::min(bytes.size(), head_size) - 1))) {
      return {};
    }
    const std::optional<std::size_t> body = clears ? 1 : body_size(window, run);
    if (!body || (*body > 0 && *body + end_size_ > bytes.size())) {
      return Match::wait(window);
    }
    if ((!clears && *body < head_size) ||
        as_text(bytes.subspan(*body, end_size_)) != std::string_view("\r\n", end_size_)) {
      return {};
    }
    return clears ? Match{.size = 1 + end_size_, .kind = FrameKind::request, .part = Part::unasked}
                  : classify(window, *body + end_size_);
  }

  Variant variant_;
  std::size_t sum_size_;
  std::size_t end_size_;
};

}  // namespace

std::shared_ptr<const Dialect> make_dialect(const Variant& variant) {
  return std::make_shared<FxDialect>(variant);
}

std::vector<Variant> forms() {
  std::vector<Variant> variants;
  for (const int format : {1, 4}) {
    for (const bool sum_check : {true, false}) {
      variants.push_back(
          {.protocol = Protocol::fxlink, .fx_format = format, .sum_check = sum_check});
    }
  }
  return variants;
}

}  // namespace mewlink::fxlink
