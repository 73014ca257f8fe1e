#include "ui/input/tapping.h"

#include <utility>

#include <fmt/format.h>

#include "analyzer/recognition/settings_search.h"

namespace mewlink::ui {
namespace {

/// Changes whenever something new goes wrong, but not while a known fault merely lasts.
std::string trouble_signature(const analyzer::Report& report) {
  std::string signature = std::to_string(report.bad_frames);
  for (const Finding& finding : report.findings) {
    signature += finding.severity() != Severity::info
                     ? fmt::format(" {}{}", finding.name(), to_text(finding.units))
                     : "";
  }
  for (const analyzer::StationReport& station : report.stations) {
    const bool is_back = !station.dropouts.empty() && station.dropouts.back().end;
    signature +=
        station.dropout_count > 0 ? fmt::format(" {}{}", station.dropout_count, is_back) : "";
  }
  return signature;
}

/// How long ago the latest trouble may have begun. A silence takes a time-out to show.
Duration time_to_notice(const analyzer::Report& report) {
  constexpr Duration longest = 10s;
  const Duration cycles = 3 * report.cycle.median().value_or(1s);
  const Duration age =
      report.incidents.empty()
          ? 0s
          : time_zero + report.duration - report.incidents.back().start.value_or(time_zero);
  return age < longest ? std::max(age, cycles) : cycles;
}

std::optional<std::uint64_t> size_option(const Arguments& arguments, std::string_view option) {
  constexpr auto units = std::to_array<Named<double>>(
      {{1e3, "kb"}, {1e6, "mb"}, {1e9, "gb"}, {1e3, "k"}, {1e6, "m"}, {1e9, "g"}});
  const std::optional<std::string> text = arguments.text(option);
  if (!text) {
    return std::nullopt;
  }
  const std::size_t digits = text->find_last_of("0123456789") + 1;
  const double bytes = parse_number(text->substr(0, digits)).value_or(0) *
                       value_named(units, text->substr(digits)).value_or(0);
  if (bytes < 1e3 || bytes > 1e15) {
    fail("--{} needs a size with its unit, such as 500kB or 100MB, not '{}'.", option, *text);
  }
  return static_cast<std::uint64_t>(bytes);
}

}  // namespace

OptionList recording_options() {
  return {{"output", "CAPTURE", "record to this pcap file; an older one is moved aside", 'o'},
          {"rotate-size", "100MB", "begin a new, numbered file at this size"},
          {"rotate-time", "1h", "begin a new, numbered file after this time"},
          {"around", "10s", "record only this long before and after each finding"},
          {"keep", "N", "of this run's numbered files, keep only the newest"}};
}

std::optional<Recorder::Settings> recording_settings(const Arguments& arguments) {
  const Recorder::Settings settings{arguments.text("output").value_or(""),
                                    size_option(arguments, "rotate-size"),
                                    arguments.duration("rotate-time"), arguments.duration("around"),
                                    arguments.integer("keep", 1, 1'000'000)};
  if (settings.is_series() && (settings.path.empty() || settings.path == "-")) {
    fail("--rotate-size, --rotate-time and --around need -o with a file's name.");
  }
  if (settings.keep && !settings.is_series()) {
    fail("--keep needs --rotate-size, --rotate-time or --around.");
  }
  return settings.path.empty() ? std::nullopt : std::optional(settings);
}

SourceInfo find_settings(Source& tap, const LineHints& hints, const analyzer::Options& options,
                         const OnTrial& on_trial) {
  auto& line = dynamic_cast<LineTap&>(tap);
  analyzer::SettingsSearch search(hints.format, options);
  while (!search.result()) {
    on_trial(search.trying());
    line.configure(search.trying());
    ChunkLog heard;
    while (line.clock().now() - time_zero < search.listening_time() && !interrupted()) {
      heard.add(*line.next());
    }
    search.judge(heard);
  }
  line.configure(*search.result());
  SourceInfo source = line.info();
  source.detected = {"baud rate"};
  // Without its errors, a parity is as good as any other.
  source.knows_format = source.knows_format && (hints.format || source.sees_errors.value_or(false));
  return source;
}

std::optional<Duration> TroubleTrigger::look(const analyzer::Report& report, Duration interval) {
  const std::string trouble = trouble_signature(report);
  return std::exchange(known_, trouble) != trouble
             ? std::optional(interval + time_to_notice(report))
             : std::nullopt;
}

}  // namespace mewlink::ui
