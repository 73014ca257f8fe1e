#include "core/network/tag.h"

#include <algorithm>
#include <bit>

#include <fmt/format.h>

#include "core/protocols/catalog/catalog.h"
#include "core/protocols/dialect.h"
#include "core/protocols/mewtocol/devices.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr int word_bits = 16;

BitRun item_at(Protocol protocol, std::string_view text) {
  Address address;
  if (protocol == Protocol::w0) {
    address = parse_address(mewtocol::devices, text);
  } else {
    const std::shared_ptr<const Dialect> dialect = make_dialect({protocol});
    address = dialect->as_on_bus(dialect->address(text));
  }
  const Device& device = *address.device;
  return {std::string(device.store.empty() ? device.name : device.store), address.first_bit(),
          device.bits};
}

/// One hex digit as Panasonic writes it, or a decimal number as most others do.
int bit_number(std::string_view text, int bits) {
  const std::int64_t bit =
      parse_integer((text.size() == 1 ? "0x" : "") + std::string(text)).value_or(-1);
  if (bit < 0 || bit >= bits || bits == 1) {
    fail("'.{}' is not a bit of that address. A word has the bits .0 to .F, or .0 to .15.", text);
  }
  return static_cast<int>(bit);
}

/// Takes what follows the last `sign` off the end of `text`.
std::optional<std::string_view> take_suffix(std::string_view& text, char sign) {
  const std::size_t at = text.rfind(sign);
  if (at == std::string_view::npos) {
    return std::nullopt;
  }
  const std::string_view suffix = text.substr(at + 1);
  text = trim(text.substr(0, at));
  return trim(suffix);
}

Tag parse_value(std::string_view text, std::span<const Tag> known) {
  if (const Tag* named = find_tag(known, text)) {
    return *named;
  }
  std::string_view rest = text;
  const std::optional<std::string_view> type = take_suffix(rest, ':');
  const std::string name(rest);
  const std::optional<std::string_view> unit = take_suffix(rest, '@');
  const Tag* named = find_tag(known, rest);
  Tag tag = named != nullptr ? *named : Tag{.address = std::string(rest)};
  tag.name = name;
  if (type) {
    tag.type = parse_tag_type(*type);
  }
  if (unit) {
    constexpr std::int64_t highest_unit = 999;
    const std::int64_t number = parse_integer(*unit).value_or(-1);
    if (number < 0 || number > highest_unit) {
      fail("in '{}', @ needs a unit number, as in 400001@3 or DT100@3:f32.", text);
    }
    tag.unit = Unit{static_cast<int>(number)};
  }
  return tag;
}

}  // namespace

BitRun bits_at(Protocol protocol, std::string_view address) {
  const std::optional<std::string_view> bit = take_suffix(address, '.');
  BitRun run = item_at(protocol, address);
  if (bit) {
    run.first += bit_number(*bit, run.count);
    run.count = 1;
  }
  return run;
}

BitRun bits_of(Protocol protocol, const Tag& tag) {
  BitRun run = bits_at(protocol, tag.address);
  const int wanted = tag.type ? row_of(tag_types, *tag.type).bits : run.count;
  if (wanted == 1 && run.count != 1) {
    fail("{0} is a word. For the type bit, name one of its bits, as in {0}.0.", tag.address);
  }
  if (wanted != 1 && run.count == 1) {
    fail("{} is one bit, so its type cannot be {}.", tag.address,
         row_of(tag_types, *tag.type).name);
  }
  run.count = wanted;
  return run;
}

double value_of(const Tag& tag, std::uint32_t bits) {
  if (tag.type && row_of(tag_types, *tag.type).bits > word_bits &&
      tag.word_order == WordOrder::high_first) {
    bits = std::rotl(bits, word_bits);
  }
  double value = bits;
  if (tag.type == TagType::i16) {
    value = static_cast<std::int16_t>(bits);
  } else if (tag.type == TagType::i32) {
    value = static_cast<std::int32_t>(bits);
  } else if (tag.type == TagType::f32) {
    value = std::bit_cast<float>(bits);
  }
  return value * tag.scale + tag.offset;
}

std::string number_text(const Tag& tag, double value) {
  if (tag.type == TagType::f32) {
    return fmt::format("{}", static_cast<float>(value) + 0.0F);
  }
  return fmt::format("{:.14g}", value + 0.0);
}

TagType parse_tag_type(std::string_view text) {
  std::string lower = lower_case(text.substr(0, text.find('/')));
  std::erase_if(lower, [](char one) {
    return std::string_view(" _-[]()").find(one) != std::string_view::npos;
  });
  for (const TagTypeInfo& type : tag_types) {
    if (type.name == lower || std::ranges::count(split(type.synonyms, ' '), lower) > 0) {
      return type.value;
    }
  }
  fail("'{}' is not a type that mewlink reads. Use u16, i16, u32, i32, f32 or bit.", text);
}

WordOrder parse_word_order(std::string_view text) {
  const std::string lower = lower_case(trim(text));
  const auto starts_with_any = [&lower](std::string_view words) {
    return std::ranges::any_of(split(words, ' '),
                               [&lower](std::string_view word) { return lower.starts_with(word); });
  };
  if (starts_with_any("lo little lsw cdab")) {
    return WordOrder::low_first;
  }
  if (starts_with_any("hi big msw abcd")) {
    return WordOrder::high_first;
  }
  fail("'{}' is not a word order. {}", text, suggestion_from(word_orders, text));
}

const Tag* find_tag(std::span<const Tag> tags, std::string_view name) {
  const std::string wanted = lower_case(name);
  const auto found = std::ranges::find_if(
      tags, [&wanted](const Tag& tag) { return lower_case(tag.name) == wanted; });
  return found != tags.end() ? &*found : nullptr;
}

Tags parse_value_list(std::string_view text, std::span<const Tag> known) {
  if (const Tag* named = find_tag(known, trim(text))) {
    return {*named};  // Its name may have a comma.
  }
  Tags tags;
  for (const std::string_view item : split(text, ',')) {
    if (!trim(item).empty()) {
      tags.push_back(parse_value(trim(item), known));
    }
  }
  return tags;
}

}  // namespace mewlink
