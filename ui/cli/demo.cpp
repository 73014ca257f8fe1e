#include "core/io/programs.h"
#include "emulator/make_emulation.h"
#include "ui/cli/reading.h"

namespace mewlink::ui {
namespace {

ExitStatus demo(const Arguments& arguments, const Inputs& /*inputs*/) {
  const bool wants_text = arguments.has("text") || arguments.has("json") ||
                          arguments.has("memory") || arguments.has("report");
  if (arguments.has("screenshot") || (has_display() && !wants_text)) {
    std::vector<std::string> words = arguments.words();
    words.emplace_back("--demo");
    const auto status = static_cast<ExitStatus>(run_sibling("mewlink-dashboard", words));
    if (status == ExitStatus::done || arguments.has("screenshot")) {
      return status;
    }
  }
  note(
      "The demo is an emulated link whose unit 3 loses its power from 3 s to 6 s. With a display "
      "it opens in a window.");
  const analyzer::Options options{.network = demo_network(),
                                  .keeps_evidence = arguments.has("report")};
  const auto emulation = emulator::make_emulation(*options.network, {});
  emulation->run_until(time_zero + demo_duration);
  give_report(analyze_all(*emulation, options), options, arguments);
  return ExitStatus::done;  // The fault is the point of it.
}

}  // namespace

Command demo_command() {
  return {{"demo", "", "Show a built-in link with a fault, in the window or as text", "--text",
           OptionList{{"text", "", "print the report, even if there is a display"}} +
               report_options() + window_options()},
          demo};
}

}  // namespace mewlink::ui
