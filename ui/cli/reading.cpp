#include "ui/cli/reading.h"

#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::ui {

void read_all(Source& source, const std::function<void(const Chunk&)>& take) {
  constexpr int chunks_between_looks = 1024;  // At the clock.
  StatusLine status;
  for (std::int64_t count = 1; const std::optional<Chunk> chunk = source.next(); ++count) {
    take(*chunk);
    if (count % chunks_between_looks == 0 && status.is_due()) {
      const std::optional<double> progress = source.progress();
      status.show(progress ? fmt::format("{:.0f}% read. Ctrl-C cancels.", *progress * 100)
                           : fmt::format("{:.0f} s of traffic so far. Ctrl-C cancels.",
                                         to_seconds(chunk->time)));
    }
    if (interrupted()) {
      fail("cancelled.");
    }
  }
  warn_of_omissions(source);
}

void warn_of_omissions(const Source& source) {
  for (const std::string& omission : {source.cut_reason(), source.skipped()}) {
    if (!omission.empty()) {
      warn(omission);
    }
  }
}

analyzer::Report analyze_all(Source& source, const analyzer::Options& options,
                             const analyzer::FrameObserver& observer) {
  analyzer::Analysis analysis(source.info(), options, analyzer::Pace::file, observer);
  read_all(source, [&analysis](const Chunk& chunk) { analysis.feed(chunk); });
  finish_reading(analysis, source);
  return analysis.report();
}

OptionList report_options() {
  return {{"memory", "", "also list the last values that each station sent"},
          report_option,
          json_option};
}

void protect_report(const Arguments& arguments, const Inputs& inputs) {
  if (const std::optional<std::string> path = arguments.text("report")) {
    inputs.protect_from(*path);
    if (path == arguments.text("output")) {
      fail("--report and -o name the same file.");
    }
    const OutputFile trial(*path);
  }
}

void give(const Arguments& arguments, const std::string& text, const std::string& json,
          const std::function<std::string(const Provenance&)>& page) {
  const std::optional<std::string> path = arguments.text("report");
  if (path != "-") {
    print(arguments.has("json") ? json : text);
  }
  if (!path) {
    return;
  }
  Provenance provenance{.made = wall_time()};
  std::ranges::transform(arguments.operands(), std::back_inserter(provenance.sources), input_name);
  for (const char* option : {"network", "layout"}) {
    if (const std::optional<std::string> file = arguments.text(option)) {
      provenance.sources.push_back(fmt::format("{} as the {}", input_name(*file), option));
    }
  }
  write_file(*path, page(provenance));
}

ExitStatus give_report(const analyzer::Report& report, const analyzer::Options& options,
                       const Arguments& arguments) {
  const std::string title =
      arguments.operands().empty() ? "the demo" : title_of(arguments.operands());
  give(arguments, report_text(report, arguments.has("memory")), report_json(report),
       [&](const Provenance& provenance) {
         return report_html(report, options.network ? &*options.network : nullptr, title,
                            provenance);
       });
  return status_of(report.findings);
}

}  // namespace mewlink::ui
