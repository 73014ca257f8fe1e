// Link relays (WL) and link registers (LD): their sizes, names and system registers.
#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mewlink {

using Word = std::uint16_t;

enum class Area { relays, registers };

inline constexpr std::array<Area, 2> both_areas = {Area::relays, Area::registers};

template <typename Value>
struct PerArea {
  Value relays{};
  Value registers{};

  constexpr Value& operator[](Area area) { return area == Area::relays ? relays : registers; }
  constexpr const Value& operator[](Area area) const {
    return area == Area::relays ? relays : registers;
  }
  bool operator==(const PerArea&) const = default;
};

/// FP-XH manual, 4.2.3 and 11.4. The system registers are those of block 0.
struct AreaFacts {
  std::string_view prefix;
  std::string_view noun;
  int block_words;
  int largest_send;
  int range_register;
  int start_register;
  int size_register;
};

inline constexpr PerArea<AreaFacts> area_facts = {
    {"WL", "relay", 64, 64, 40, 42, 43},
    {"LD", "register", 128, 127, 41, 44, 45},
};

inline constexpr int link_blocks = 2;
inline constexpr int block_register = 46;
inline constexpr int max_unit_register = 47;
inline constexpr int baud_register = 48;

/// The number that system register 40 to 45 or 47 has in `block`.
constexpr int register_in_block(int system_register, int block) {
  return system_register + (block == 1 ? 10 : 0);
}

/// The PLC's own number for word `offset` of `block`.
constexpr int word_in_block(Area area, int offset, int block) {
  return offset + (block == 1 ? area_facts[area].block_words : 0);
}

/// Consecutive words of one area, counted from the first word of the block.
struct WordRange {
  int start = 0;
  int size = 0;

  constexpr int end() const { return start + size; }
  constexpr bool empty() const { return size <= 0; }
  constexpr bool contains(int word) const { return word >= start && word < end(); }
  bool operator==(const WordRange&) const = default;
};

constexpr WordRange common_words(WordRange a, WordRange b) {
  const int start = std::max(a.start, b.start);
  return {start, std::max(0, std::min(a.end(), b.end()) - start)};
}

using SendAreas = PerArea<WordRange>;

constexpr int total_words(const SendAreas& areas) {
  return areas.relays.size + areas.registers.size;
}

constexpr bool overlap(const SendAreas& a, const SendAreas& b) {
  return !common_words(a.relays, b.relays).empty() ||
         !common_words(a.registers, b.registers).empty();
}

/// One word by the PLC's own number: WL0 to WL127, or LD0 to LD255.
struct LinkAddress {
  Area area = Area::registers;
  int word = 0;

  constexpr int block() const { return word / area_facts[area].block_words; }
  constexpr int offset() const { return word % area_facts[area].block_words; }
  auto operator<=>(const LinkAddress&) const = default;
};

std::optional<LinkAddress> parse_link_address(std::string_view text);
std::string to_text(LinkAddress address);

/// "WL38-WL39", "LD5", or "none", by the numbers that `block` gives them.
std::string to_text(Area area, WordRange range, int block);

/// "WL0-WL19 LD0-LD39", or "nothing".
std::string to_text(const SendAreas& areas, int block);

}  // namespace mewlink
