#include "core/network/rules/rules.h"
#include "core/planning/allocation.h"
#include "ui/cli/command.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::ui {
namespace {

ExitStatus allocate_areas(const Arguments& arguments, const Inputs& inputs) {
  const Network given = inputs.network(arguments.operands()[0]);
  if (given.is_polled()) {
    fail("only a PLC link has send areas to allocate.");
  }
  const Network network =
      allocate(given, arguments.integer("spare", 0, area_facts.relays.block_words).value_or(0));
  const Findings findings = check_network(network);
  const std::optional<std::string> output = arguments.text("output");
  if (output == "-" && arguments.has("json")) {
    fail("the file and --json cannot both go to standard output.");
  }
  if (const std::string backup = output ? save_network(*output, network) : ""; !backup.empty()) {
    note(backup);
  }
  if (output != "-") {
    print(arguments.has("json")
              ? check_json(network, findings)
              : table_text(register_table(network)) + "\n" + check_text(network, findings));
  }
  return status_of(findings);
}

}  // namespace

Command allocate_command() {
  return {{"allocate",
           "NETWORK",
           "Lay out send areas from their sizes, and list the system registers",
           "sizes.csv --spare 2 -o line.toml",
           {{"output", "OUT", "the network file to write: TOML, or by its ending CSV", 'o'},
            {"spare", "WORDS", "left free after each send area (default: 0)"},
            json_option,
            encoding_option,
            sheet_option}},
          allocate_areas};
}

}  // namespace mewlink::ui
