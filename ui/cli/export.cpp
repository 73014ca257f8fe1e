#include "ui/cli/reading.h"
#include "ui/report/value_log.h"

namespace mewlink::ui {
namespace {

constexpr auto separators =
    std::to_array<Named<char>>({{',', "comma"}, {';', "semicolon"}, {',', ","}, {';', ";"}});

Tags chosen_tags(const Arguments& arguments, const Tags& known) {
  Tags chosen;
  for (const std::string& list : arguments.all("values")) {
    const Tags more = parse_value_list(list, known);
    chosen.insert(chosen.end(), more.begin(), more.end());
  }
  if (chosen.empty() && (known.empty() || arguments.has("values"))) {
    fail(
        "export needs to know which values to write. Give --values, as in LD0,DT100:f32, or a "
        "--network or --tags file that has tags.");
  }
  return chosen.empty() ? known : chosen;
}

ExitStatus export_values(const Arguments& arguments, const Inputs& inputs) {
  const analyzer::Options options = inputs.analysis_options();
  const std::string output = arguments.required("output");
  const CsvForm form{arguments.duration("every"),
                     arguments.choice("separator", separators).value_or(',')};
  inputs.protect_from(output);
  ValueLog log(chosen_tags(arguments, inputs.tags(options.network ? &*options.network : nullptr)));
  const analyzer::Report report =
      analyze_all(*inputs.capture(arguments.operands()), options,
                  [&log](const Frame& frame, const auto& syntax) { log.add(frame, *syntax); });
  const std::int64_t rows = log.write_csv(output, report, form, warn);
  if (output != "-") {
    note(fmt::format("Wrote {} to {}.", counted(rows, "row"), output));
  }
  if (has_problems(report.findings)) {
    note(
        fmt::format("The recording has {}. While a station is silent, its last values stay. "
                    "mewlink analyze has "
                    "the findings.",
                    verdict(report.findings)));
  }
  return ExitStatus::done;
}

}  // namespace

Command export_command() {
  return {
      {"export", "CAPTURE...", "Write words, bits or tags over time as columns for a spreadsheet",
       "monday.pcap --values LD0,DT100:f32 --every 1s -o values.csv",
       OptionList{{"output", "OUT.csv", "the file to write", 'o'},
                  {"values", "LIST",
                   "addresses or tags, as in LD0,400001@3:i16 (default: all tags)", 0, true},
                  {"every", "1s", "write a row at this interval (default: at each change)"},
                  {"separator", "NAME", "comma, or semicolon with decimal commas"},
                  tags_option} +
           period_options() + reading_options()},
      export_values};
}

}  // namespace mewlink::ui
