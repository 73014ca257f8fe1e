#include <set>
#include <utility>

#include "analyzer/recognition/settings_search.h"
#include "core/io/capture/recorder.h"
#include "core/io/read_ahead.h"
#include "ui/cli/reading.h"
#include "ui/report/text.h"

namespace mewlink::ui {
namespace {

constexpr Duration look_interval = 250ms;

/// It takes some cycles to notice.
Instant time_of_change(const analyzer::StationReport& station, const analyzer::Report& report) {
  return station.dropouts.empty()
             ? time_zero + report.duration
             : station.dropouts.back().end.value_or(station.dropouts.back().start);
}

/// Tells what changes on the line while it is being heard.
class LiveView {
 public:
  void update(const analyzer::Report& report) {
    std::string units;
    for (std::size_t place = 0; const analyzer::StationReport& station : report.stations) {
      const std::string label =
          analyzer::station_label(station.unit, station.possible_units, place++);
      const std::string unit =
          station.unit ? std::to_string(number(*station.unit)) : fmt::format("#{}", place);
      const bool is_out = station.assured == false;
      units += is_out ? fmt::format(" [{} LOST]", unit) : " " + unit;
      if (is_out ? out_.insert(unit).second : out_.erase(unit) != 0) {
        note(fmt::format("{}  {} {}", report.calendar.dated_text(time_of_change(station, report)),
                         label, is_out ? "dropped out" : "is back"));
      }
    }
    if (status_.is_due()) {
      status_.show(fmt::format("{:.0f} s | {} frames, {} bad | cycle {} ms | units{} | {}",
                               to_seconds(report.duration), report.frames, report.bad_frames,
                               ms_cell(report.cycle.median()), units, verdict(report)));
    }
  }

 private:
  StatusLine status_;
  std::set<std::string> out_;
};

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

/// Listens with one setting after another, until the traffic makes sense.
void find_settings(LineTap& line, const Inputs& inputs, const analyzer::Options& options,
                   Duration patience) {
  const Stopwatch clock;
  analyzer::SettingsSearch search(inputs.line_hints().format, options);
  StatusLine status;
  while (!search.result()) {
    if (interrupted() || clock.now() - time_zero > patience) {
      fail(
          "no usual baud rate and format gave readable data within {}. Check that the line has "
          "traffic, and try the two wires the other way round.",
          to_text(clock.now() - time_zero));
    }
    if (status.is_due()) {
      status.show("Trying " + to_text(search.trying()));
    }
    line.configure(search.trying());
    ChunkLog heard;
    while (line.clock().now() - time_zero < search.listening_time() && !interrupted()) {
      heard.add(*line.next());
    }
    search.judge(heard);
  }
  line.configure(*search.result());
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

std::optional<Recorder::Settings> recording_settings(const Arguments& arguments,
                                                     const Inputs& inputs) {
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
  if (settings.path.empty()) {
    return std::nullopt;
  }
  inputs.protect_from(settings.path);
  return settings;
}

void listen(ReadAhead& line, std::optional<Duration> duration, analyzer::Analysis& analysis,
            Recorder* recorder) {
  const Stopwatch clock;
  LiveView view;
  Calendar calendar(line.info().start);
  Instant next_look;
  Instant last_time;
  std::string known_trouble = "0";
  while (const std::optional<Chunk> chunk = line.next()) {
    if (recorder != nullptr) {
      recorder->write(*chunk);
    }
    analysis.feed(*chunk);
    last_time = chunk->time;
    if (is_loss(chunk->mark)) {
      note(calendar.dated_text(chunk->time) +
           "  bytes were lost, or the port was disconnected; listening continues");
    }
    if (chunk->clock_step != 0ns) {
      calendar.step(chunk->time, chunk->clock_step);
      note(fmt::format("{}  the clock jumped by {}", calendar.dated_text(chunk->time),
                       to_text(chunk->clock_step)));
    }
    if (interrupted() || (duration && clock.now() - time_zero >= *duration)) {
      line.stop();
    }
    if (clock.now() < next_look) {
      continue;
    }
    next_look = clock.now() + look_interval;
    const analyzer::Report report = analysis.report();
    view.update(report);
    if (recorder != nullptr) {
      if (const std::string trouble = trouble_signature(report);
          std::exchange(known_trouble, trouble) != trouble) {
        recorder->trigger(look_interval + time_to_notice(report));
      }
      recorder->flush();
    }
  }
  if (recorder != nullptr) {
    recorder->finish(last_time);
  }
}

ExitStatus tap(const Arguments& arguments, const Inputs& inputs) {
  const analyzer::Options options = inputs.analysis_options();
  const std::optional<Duration> duration = arguments.duration("duration");
  const std::optional<Recorder::Settings> recording = recording_settings(arguments, inputs);
  const std::string& endpoint = arguments.operands()[0];
  protect_report(arguments, inputs);
  catch_interrupts();
  catch_broken_pipes();
  std::unique_ptr<Source> opened = inputs.tap(endpoint, options);
  const bool detects = arguments.text("baud") == "auto";
  if (detects) {
    auto* port = dynamic_cast<LineTap*>(opened.get());
    if (port == nullptr || parse_endpoint(endpoint).is_network()) {
      fail("--baud auto needs a serial port. A serial server has its own settings.");
    }
    find_settings(*port, inputs, options, std::max<Duration>(duration.value_or(2min), 10s));
  }
  ReadAhead line(std::move(opened));
  SourceInfo source = line.info();
  source.detected.assign(detects ? 1 : 0, "baud rate");
  // Without its errors, a parity is as good as any other.
  source.knows_format = source.knows_format &&
                        (!detects || arguments.has("format") || source.sees_errors.value_or(false));
  std::optional<Recorder> recorder;
  if (recording) {
    recorder.emplace(*recording, source, note);
  }
  note(fmt::format("Listening to {}{}{}. Ctrl-C stops.", endpoint,
                   source.adapter.empty() ? "" : " (" + source.adapter + ")",
                   source.line ? " at " + settings_text(source) : ""));
  analyzer::Analysis analysis(source, options, analyzer::Pace::live);
  listen(line, duration, analysis, recorder ? &*recorder : nullptr);
  if (const std::string reason = line.cut_reason(); !reason.empty()) {
    analysis.note_gap(reason);
  }
  analysis.finish();
  const analyzer::Report report = analysis.report();
  if (arguments.text("output") == "-") {
    note(verdict(report) + ".");
    return status_of(report.findings);
  }
  return give_report(report, options, arguments);
}

}  // namespace

Command tap_command() {
  return {{"tap", "ENDPOINT", "Listen to a line, record and analyze it; never transmits",
           "/dev/ttyUSB0 --baud auto -o monday.pcap --network line.toml",
           OptionList{
               {"output", "CAPTURE", "record to this pcap file; an older one is moved aside", 'o'},
               {"duration", "10s", "how long to listen (default: until Ctrl-C)"},
               {"rotate-size", "100MB", "begin a new, numbered file at this size"},
               {"rotate-time", "1h", "begin a new, numbered file after this time"},
               {"around", "10s", "record only this long before and after each finding"},
               {"keep", "N", "of this run's numbered files, keep only the newest"}} +
               reading_options() + report_options()},
          tap};
}

}  // namespace mewlink::ui
