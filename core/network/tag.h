#pragma once

// A name and a type for a PLC's word or bit.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/line/unit.h"
#include "core/protocols/protocol.h"
#include "core/text/names.h"

namespace mewlink {

enum class TagType { u16, i16, u32, i32, f32, bit };

struct TagTypeInfo {
  TagType value;
  std::string_view name;
  int bits;
  std::string_view synonyms;  ///< Other programs' names, in letters and digits only.
};

inline constexpr auto tag_types = std::to_array<TagTypeInfo>({
    {TagType::u16, "u16", 16, "word uint uint16 ushort unsigned wordunsigned"},
    {TagType::i16, "i16", 16, "int int16 short s16 signed wordsigned"},
    {TagType::u32, "u32", 32, "dword udint uint32 doubleword doublewordunsigned"},
    {TagType::i32, "i32", 32, "dint int32 long s32 doublewordsigned"},
    {TagType::f32, "f32", 32, "real float float32 single floatsingleprecision"},
    {TagType::bit, "bit", 1, "bool boolean"},
});

/// Which half of a 32-bit value is at the lower address.
enum class WordOrder { low_first, high_first };

inline constexpr auto word_orders = std::to_array<Named<WordOrder>>(
    {{WordOrder::low_first, "low-word-first"}, {WordOrder::high_first, "high-word-first"}});

struct Tag {
  std::string name;
  std::string address;
  std::optional<Unit> unit;     ///< Who holds it. On a PLC link the address says enough.
  std::optional<TagType> type;  ///< By default unsigned, and as wide as the address.
  WordOrder word_order = WordOrder::low_first;
  double scale = 1;
  double offset = 0;  ///< Added after scaling.

  bool operator==(const Tag&) const = default;
};

using Tags = std::vector<Tag>;

/// A run of bits in one of a PLC's memories. WL1 and L10 to L1F are the same run.
struct BitRun {
  std::string memory;
  int first = 0;
  int count = 0;
};

/// Where an address is, also one of a word's bits such as LD24.3. Throws a UserError.
BitRun bits_at(Protocol protocol, std::string_view address);
/// As many bits as the tag's type has. Throws a UserError if that type cannot be there.
BitRun bits_of(Protocol protocol, const Tag& tag);

/// What those bits stand for, with the lowest address's in the lowest places.
double value_of(const Tag& tag, std::uint32_t bits);
/// With as many digits as the type can tell apart.
std::string number_text(const Tag& tag, double value);

// These take other programs' words too, and throw a UserError.
TagType parse_tag_type(std::string_view text);
WordOrder parse_word_order(std::string_view text);

/// In any letter case. Null if there is none.
const Tag* find_tag(std::span<const Tag> tags, std::string_view name);

/// Reads "LD0,DT100:f32,400001@3,Tank level": addresses, or the names of `known` tags.
Tags parse_value_list(std::string_view text, std::span<const Tag> known);

}  // namespace mewlink
