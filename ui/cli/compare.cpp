#include "analyzer/compare/compare.h"

#include "ui/cli/reading.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::ui {
namespace {

ExitStatus compare_networks(const Arguments& arguments, const Inputs& inputs) {
  const Network before = inputs.network(arguments.operands()[0]);
  const analyzer::Comparison comparison =
      analyzer::compare(before, inputs.network(arguments.operands()[1]));
  give(arguments, comparison_text(comparison, false), comparison_json(comparison, nullptr),
       [&](const Provenance& provenance) { return comparison_html(comparison, {}, provenance); });
  return comparison.changes.empty() ? ExitStatus::done : ExitStatus::error_found;
}

ExitStatus compare_recordings(const Arguments& arguments, const Inputs& inputs) {
  const analyzer::Options options = inputs.analysis_options();
  const std::span<const std::string> paths = arguments.operands();
  const std::array reports = {analyze_all(*inputs.capture(paths.first(1)), options),
                              analyze_all(*inputs.capture(paths.last(1)), options)};
  const analyzer::Comparison comparison = analyzer::compare(reports[0], reports[1]);
  give(arguments, comparison_text(comparison, true), comparison_json(comparison, &reports[1]),
       [&](const Provenance& provenance) {
         return comparison_html(comparison, reports, provenance);
       });
  return status_of(reports[1].findings);
}

ExitStatus compare(const Arguments& arguments, const Inputs& inputs) {
  const std::vector<std::string>& paths = arguments.operands();
  protect_report(arguments, inputs);
  if (is_recording(paths[0]) != is_recording(paths[1])) {
    fail(
        "give two captures or two networks. To check a capture against a network, use: mewlink "
        "analyze CAPTURE --network NETWORK");
  }
  return is_recording(paths[0]) ? compare_recordings(arguments, inputs)
                                : compare_networks(arguments, inputs);
}

}  // namespace

Command compare_command() {
  return {{"compare", "BEFORE AFTER", "Show what a repair changed, or how two networks differ",
           "monday.pcap tuesday.pcap --network line.toml",
           period_options() + reading_options() + OptionList{report_option, json_option}},
          compare};
}

}  // namespace mewlink::ui
