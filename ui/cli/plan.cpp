#include "core/planning/plan.h"

#include "ui/cli/reading.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::ui {
namespace {

std::optional<Unit> station_option(const Arguments& arguments, std::string_view option,
                                   const Network& network) {
  const std::optional<int> unit = arguments.integer(option, 1, most_link_units);
  if (unit && network.find(Unit{*unit}) == nullptr) {
    fail("--{} {}: the network has no such unit.", option, *unit);
  }
  return unit ? std::optional(Unit{*unit}) : std::nullopt;
}

void write_solution(const std::string& path, const Plan& plan, const Inputs& inputs) {
  inputs.protect_from(path);
  if (!plan.solution) {
    fail("-o writes the network that meets a budget. Give one, such as --budget 50ms.");
  }
  if (!plan.solution->meets_budget) {
    warn(fmt::format("nothing meets the budget, so {} was not written.", path));
  } else if (const std::string backup = save_network(path, plan.solution->network);
             !backup.empty()) {
    note(backup);
  }
}

ExitStatus plan(const Arguments& arguments, const Inputs& inputs) {
  const Network network = inputs.usable_network(arguments.operands()[0]);
  const Plan made = make_plan(network, arguments.duration("budget"));
  const std::optional<SignalDelay> delay =
      worst_signal_delay(made.cycle, station_option(arguments, "from", network),
                         station_option(arguments, "to", network));
  protect_report(arguments, inputs);
  const std::optional<std::string> output = arguments.text("output");
  if (output) {
    write_solution(*output, made, inputs);
  }
  if (output != "-") {
    give(arguments, plan_text(network, made, delay), plan_json(made, delay),
         [&](const Provenance& provenance) { return plan_html(network, made, delay, provenance); });
  }
  return status_of(made.findings);
}

}  // namespace

Command plan_command() {
  return {{"plan",
           "NETWORK",
           "Calculate the cycle time, and what would shorten it",
           "line.toml --budget 50ms -o faster.toml",
           {{"budget", "50ms", "the longest cycle that the machine allows"},
            {"output", "NETWORK", "write the network with the changes that meet the budget", 'o'},
            {"from", "UNIT", "the sender, for the signal delay (default: the slowest)"},
            {"to", "UNIT", "the receiver, for the signal delay (default: the slowest)"},
            report_option,
            json_option,
            encoding_option,
            sheet_option}},
          plan};
}

}  // namespace mewlink::ui
