#include "ui/cli/reading.h"

namespace mewlink::ui {
namespace {

ExitStatus analyze(const Arguments& arguments, const Inputs& inputs) {
  const analyzer::Options options = inputs.analysis_options();
  protect_report(arguments, inputs);
  return give_report(analyze_all(*inputs.capture(arguments.operands()), options), options,
                     arguments);
}

}  // namespace

Command analyze_command() {
  return {
      {"analyze", "CAPTURE...", "Report a capture's stations, flags, timing and findings",
       "monday.pcap --network line.toml", period_options() + reading_options() + report_options()},
      analyze};
}

}  // namespace mewlink::ui
