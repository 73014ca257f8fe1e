#include "analyzer/frame_filter.h"
#include "ui/cli/reading.h"
#include "ui/report/frame_printer.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::ui {
namespace {

ExitStatus decode(const Arguments& arguments, const Inputs& inputs) {
  const analyzer::Options options = inputs.analysis_options();
  const Tags known = inputs.tags(options.network ? &*options.network : nullptr);
  const analyzer::FrameFilter filter(arguments.text("filter").value_or(""), known);
  FrameTags tags(filter.named(), known);
  const bool as_json = arguments.has("json");
  const bool with_hex = arguments.has("hex");
  const std::unique_ptr<Source> source = inputs.capture(arguments.operands());
  const bool has_times = source->info().has_times();
  const auto write = [&](const Frame& frame, const Syntax& syntax, TextBuffer& text) {
    if (!filter.matches(frame, syntax)) {
      return;
    }
    if (as_json) {
      const Dissection dissection = describe(syntax, frame);
      text.add(frame_json(frame, dissection, has_times, tags.in(frame, dissection)));
    } else {
      append_frame_line(text, frame, syntax, has_times,
                        tags.empty() ? "" : tags.text(frame, describe(syntax, frame)));
    }
    if (with_hex && !as_json) {
      text.add(fmt::format("{:21}{}\n", "", to_hex(frame.bytes, " ")));
    }
  };
  FramePrinter printer(write, print);
  const analyzer::Report report =
      analyze_all(*source, options, std::bind_front(&FramePrinter::add, &printer));
  printer.finish();
  flush_output();
  for (const Table::Row& row : summary_table(report).rows) {
    if (row[0] == "Source" || row[0] == "Protocol" || row[0] == "Read by" || row[0] == "Line") {
      note(fmt::format("{}: {}", row[0], row[1]));
    }
  }
  if (status_of(report.findings) == ExitStatus::error_found) {
    note(verdict(report.findings) + ". mewlink analyze has the findings.");
  }
  return status_of(report.findings);
}

}  // namespace

Command decode_command() {
  return {{"decode", "CAPTURE...", "List a capture's frames",
           "monday.pcap --filter 'unit == 3 and not ok'",
           period_options() + reading_options() +
               OptionList{
                   {"filter", "EXPR", "by unit, kind, ok, time, address, n, size or a tag's value"},
                   tags_option,
                   {"hex", "", "show each frame's bytes too"},
                   json_option}},
          decode};
}

}  // namespace mewlink::ui
