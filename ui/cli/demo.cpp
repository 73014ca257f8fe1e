#include "core/io/programs.h"
#include "emulator/make_emulation.h"
#include "ui/cli/reading.h"

namespace mewlink::ui {
namespace {

ExitStatus demo_in_window(const Arguments& arguments) {
  std::vector<std::string> words = arguments.words();
  words.emplace_back("--demo");
  return static_cast<ExitStatus>(run_sibling("mewlink-dashboard", words));
}

ExitStatus demo(const Arguments& arguments, const Inputs& /*inputs*/) {
  const bool wants_text = arguments.has("text") || arguments.has("json") ||
                          arguments.has("memory") || arguments.has("report");
  if (arguments.has("screenshot")) {
    return demo_in_window(arguments);
  }
  try {
    if (has_display() && !wants_text && demo_in_window(arguments) == ExitStatus::done) {
      return ExitStatus::done;
    }
  } catch (const UserError& error) {  // The dashboard may not have been built.
    note(error.what());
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
