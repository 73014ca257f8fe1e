#include "core/link/link_area.h"

#include <vector>

#include <fmt/core.h>

#include "core/text/strings.h"

namespace mewlink {

std::optional<LinkAddress> parse_link_address(std::string_view text) {
  const std::string name = lower_case(trim(text));
  for (const Area area : both_areas) {
    const AreaFacts& facts = area_facts[area];
    if (name.starts_with(lower_case(facts.prefix))) {
      const auto word = parse_integer(name.substr(facts.prefix.size()));
      if (word && *word >= 0 && *word < facts.block_words * link_blocks) {
        return LinkAddress{area, static_cast<int>(*word)};
      }
    }
  }
  return std::nullopt;
}

std::string to_text(LinkAddress address) {
  return fmt::format("{}{}", area_facts[address.area].prefix, address.word);
}

std::string to_text(Area area, WordRange range, int block) {
  if (range.empty()) {
    return "none";
  }
  const LinkAddress first{area, word_in_block(area, range.start, block)};
  const LinkAddress last{area, first.word + range.size - 1};
  return range.size == 1 ? to_text(first) : to_text(first) + "-" + to_text(last);
}

std::string to_text(const SendAreas& areas, int block) {
  std::vector<std::string> parts;
  for (const Area area : both_areas) {
    if (!areas[area].empty()) {
      parts.push_back(to_text(area, areas[area], block));
    }
  }
  return parts.empty() ? "nothing" : join(parts, " ");
}

}  // namespace mewlink
