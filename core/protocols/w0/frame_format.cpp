#include "core/protocols/w0/frame_format.h"

#include <algorithm>

#include "core/link/frame_sizes.h"
#include "core/text/error.h"

namespace mewlink::w0 {
namespace {

constexpr std::size_t widest_number = 4;

constexpr auto control_characters = std::to_array<Named<Byte>>({
    {0x01, "soh"},
    {0x02, "stx"},
    {0x03, "etx"},
    {0x04, "eot"},
    {0x05, "enq"},
    {0x06, "ack"},
    {0x0A, "lf"},
    {0x0D, "cr"},
    {0x15, "nak"},
});

class PatternReader {
 public:
  PatternReader(FrameKind kind, std::string_view pattern, std::size_t check_width)
      : rest_(pattern), check_width_(check_width), format_{kind, std::string(pattern)} {}

  FrameFormat read() {
    while (!rest_.empty()) {
      const char next = rest_.front();
      rest_.remove_prefix(1);
      if (next == '{') {
        read_braces();
      } else if (next == '[' || next == ']') {
        (next == '[' ? format_.covered_from : format_.covered_to) = here();
        brackets_ += next;
      } else {
        add_literal(static_cast<Byte>(next));
      }
    }
    validate();
    return std::move(format_);
  }

 private:
  Position here() const { return {format_.skeleton.size(), format_.payload != Payload::none}; }

  void add_literal(Byte byte) {
    format_.literals.push_back(here());
    format_.skeleton.push_back(byte);
  }

  std::string_view take_until_brace() {
    const std::size_t end = rest_.find('}');
    if (end == std::string_view::npos) {
      fail("a '{{' is never closed.");
    }
    const std::string_view inside = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    return inside;
  }

  void read_braces() {
    const std::string_view inside = take_until_brace();
    const std::string name = lower_case(inside);
    const auto code = name.starts_with("0x") ? parse_integer(name) : std::nullopt;
    if (const auto control = value_named(control_characters, name)) {
      add_literal(*control);
    } else if (code && *code >= 0 && *code <= 0xFF) {
      add_literal(static_cast<Byte>(*code));
    } else if (name == "relays" || name == "registers") {
      add_words(name == "relays");
    } else if (name == "units" || name == "entries") {
      add_payload(name == "units" ? Payload::units : Payload::entries, FrameKind::link_table);
    } else if (name.starts_with("any=")) {
      add_slot(Role::any, as_bytes(inside.substr(4)));
    } else {
      add_field(name);
    }
  }

  void add_words(bool relays_first) {
    const std::string_view second = relays_first ? "{registers}" : "{relays}";
    if (!lower_case(rest_).starts_with(second)) {
      fail("{{relays}} and {{registers}} must be next to each other, in either order.");
    }
    rest_.remove_prefix(second.size());
    add_payload(relays_first ? Payload::relays_first : Payload::registers_first, FrameKind::data);
  }

  void add_payload(Payload payload, FrameKind belongs_to) {
    if (format_.kind != belongs_to || format_.payload != Payload::none) {
      fail("only data has {{relays}}{{registers}} and only link-table has {{units}}, once each.");
    }
    format_.payload = payload;
    format_.payload_at = format_.skeleton.size();
  }

  void add_field(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, ':');
    const std::optional<Role> role = value_named(roles, parts.front());
    if (!role) {
      fail("'{{{}}}' is not a field. {}", text, suggestion_from(roles, parts.front()));
    }
    if (*role != Role::any && format_.find(*role) != nullptr) {
      fail("{{{}}} appears twice.", parts.front());
    }
    if (*role == Role::check) {
      add_slot(*role, Bytes(check_width_, '0'));
      return;
    }
    const auto width = parts.size() == 2 ? parse_integer(parts[1]).value_or(0) : 0;
    const std::size_t widest = *role == Role::any ? most_overhead : widest_number;
    if (width < 1 || width > static_cast<std::int64_t>(widest)) {
      fail("'{{{}}}' needs a width of 1 to {} characters, as in {{{}:2}}.", text, widest,
           parts.front());
    }
    add_slot(*role, Bytes(static_cast<std::size_t>(width), '0'));
  }

  void add_slot(Role role, ByteView filler) {
    format_.slots.push_back({role, here(), filler.size()});
    append(format_.skeleton, filler);
  }

  void validate() const {
    const bool is_data = format_.kind == FrameKind::data;
    if ((is_data || format_.kind == FrameKind::link_table) && format_.payload == Payload::none) {
      fail("the pattern needs {}.", is_data ? "{relays}{registers}" : "{units} or {entries}");
    }
    if (is_data && format_.find(Role::unit) == nullptr) {
      fail("the pattern needs a {{unit}} field.");
    }
    if (format_.skeleton.empty() || format_.skeleton.size() > most_overhead) {
      fail("the pattern has {} bytes besides any payload, and must have 1 to {}.",
           format_.skeleton.size(), most_overhead);
    }
    const Slot* check = format_.find(Role::check);
    if (brackets_ != (check != nullptr ? "[]" : "")) {
      fail(
          "a {{check}} needs one pair of [ ] around the bytes that it covers, and [ ] needs a "
          "{{check}}.");
    }
    if (check != nullptr && check->position.offset >= format_.covered_from.offset &&
        check->position.offset < format_.covered_to.offset) {
      fail("a {{check}} cannot cover itself. Move it outside the [ ].");
    }
  }

  std::string_view rest_;
  std::size_t check_width_;
  FrameFormat format_;
  std::string brackets_;
};

}  // namespace

const Slot* FrameFormat::find(Role role) const {
  const auto slot = std::ranges::find(slots, role, &Slot::role);
  return slot == slots.end() ? nullptr : &*slot;
}

FrameFormat parse_pattern(FrameKind kind, std::string_view pattern, std::size_t check_width,
                          Form form) {
  FrameFormat format = PatternReader(kind, pattern, check_width).read();
  const std::size_t digits = kind == FrameKind::data ? bytes_per_word : bytes_per_unit;
  format.item_size = form == Form::binary ? digits / 2 : digits;
  return format;
}

std::string pattern_literal(Byte byte) {
  const ByteView one(&byte, 1);
  if (std::ranges::count(control_characters, byte, &Named<Byte>::value) != 0) {
    const std::string name = to_readable(one);
    return "{" + name.substr(1, name.size() - 2) + "}";
  }
  const bool plain =
      byte > ' ' && byte <= '~' &&
      std::string_view("{}[]").find(static_cast<char>(byte)) == std::string_view::npos;
  return plain ? std::string(as_text(one)) : "{0x" + to_hex(one) + "}";
}

}  // namespace mewlink::w0
