#include "ui/cli/reading.h"
#include "ui/input/learning.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::ui {
namespace {

ExitStatus learn(const Arguments& arguments, const Inputs& inputs) {
  const Network network = inputs.usable_network(arguments.required("network"));
  const std::string output = arguments.required("output");
  inputs.protect_from(output);
  std::vector<analyzer::KnownValue> known;
  for (const std::string& text : arguments.all("known")) {
    known.push_back(parse_known(text));
  }
  const std::unique_ptr<Source> source = inputs.capture(arguments.operands());
  analyzer::LearnedLayout learned = learn_from(*source, network, known);
  warn_of_omissions(*source);
  save_layout(output, learned);
  if (output != "-") {
    print(arguments.has("json") ? learned_json(learned) : learned_text(learned));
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
