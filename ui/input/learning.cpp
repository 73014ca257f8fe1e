#include "ui/input/learning.h"

#include "core/io/disk.h"
#include "core/io/files.h"

namespace mewlink::ui {

analyzer::KnownValue parse_known(std::string_view text) {
  const std::vector<std::string_view> sides = split(text, '=');
  const std::optional<LinkAddress> address = parse_link_address(trim(sides.front()));
  const std::optional<std::int64_t> value = parse_integer(trim(sides.back()));
  if (sides.size() != 2 || !address || !value || *value < -0x8000 || *value > 0xFFFF) {
    fail("--known needs a link word and its 16-bit value, as in LD0=0x1234, not '{}'.", text);
  }
  return {*address, static_cast<Word>(*value)};
}

analyzer::LearnedLayout learn_from(Source& source, const Network& network,
                                   std::span<const analyzer::KnownValue> known) {
  // About six minutes of a busy link. More teaches nothing new.
  constexpr std::size_t most_bytes = std::size_t{4} << 20;
  ChunkLog chunks;
  while (const auto chunk = chunks.bytes().size() < most_bytes ? source.next() : std::nullopt) {
    chunks.add(*chunk);
  }
  SourceInfo info = source.info();
  info.line = info.line.value_or(network.line());
  return analyzer::learn_layout({chunks, info}, network, known);
}

void save_layout(const std::string& path, analyzer::LearnedLayout& learned) {
  const std::string stem = disk::stem_of(path);
  if (path != "-" && stem != w0::reference_layout().name) {
    learned.layout.name = stem;
  }
  std::string file = "# A PLC link's frame layout, derived from a capture by mewlink learn.\n";
  for (const std::string& question : learned.open) {
    file += "# " + question + "\n";
  }
  write_file(path, file + w0::to_toml(learned.layout));
}

}  // namespace mewlink::ui
