#include "analyzer/learn/learn.h"

#include <filesystem>

#include "ui/cli/reading.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::ui {
namespace {

// About six minutes of a busy link. More teaches nothing new.
constexpr std::size_t most_bytes_to_learn_from = std::size_t{4} << 20;

analyzer::KnownValue parse_known(const std::string& text) {
  const std::vector<std::string_view> sides = split(text, '=');
  const std::optional<LinkAddress> address = parse_link_address(trim(sides.front()));
  const std::optional<std::int64_t> value = parse_integer(trim(sides.back()));
  if (sides.size() != 2 || !address || !value || *value < -0x8000 || *value > 0xFFFF) {
    fail("--known needs a link word and its 16-bit value, as in LD0=0x1234, not '{}'.", text);
  }
  return {*address, static_cast<Word>(*value)};
}

ExitStatus learn(const Arguments& arguments, const Inputs& inputs) {
  const Network network = inputs.usable_network(arguments.required("network"));
  const std::string output = arguments.required("output");
  inputs.protect_from(output);
  std::vector<analyzer::KnownValue> known;
  for (const std::string& text : arguments.all("known")) {
    known.push_back(parse_known(text));
  }
  const std::unique_ptr<Source> source = inputs.capture(arguments.operands());
  ChunkLog chunks;
  while (const auto chunk =
             chunks.bytes().size() < most_bytes_to_learn_from ? source->next() : std::nullopt) {
    chunks.add(*chunk);
  }
  warn_of_omissions(*source);
  SourceInfo info = source->info();
  info.line = info.line.value_or(network.line());

  analyzer::Lesson lesson = analyzer::learn_layout({chunks, info}, network, known);
  const std::string stem = std::filesystem::path(output).stem();
  if (output != "-" && stem != w0::reference_layout().name) {
    lesson.layout.name = stem;
  }
  std::string file = "# A PLC link's frame layout, derived from a capture by mewlink learn.\n";
  for (const std::string& question : lesson.open) {
    file += "# " + question + "\n";
  }
  write_file(output, file + w0::to_toml(lesson.layout));
  if (output != "-") {
    print(arguments.has("json") ? lesson_json(lesson) : lesson_text(lesson));
  }
  return ExitStatus::done;
}

}  // namespace

Command learn_command() {
  return {{"learn", "CAPTURE", "Derive a PLC link's frame layout from a capture",
           "monday.pcap --network line.toml --known LD0=0x1234 -o layout.toml",
           OptionList{{"output", "LAYOUT", "the file to write", 'o'},
                      {"known", "LD0=0x1234", "a word's value in the capture; may repeat", 0, true},
                      json_option} +
               reading_options()},
          learn};
}

}  // namespace mewlink::ui
