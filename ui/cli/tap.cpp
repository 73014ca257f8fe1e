#include <set>
#include <utility>

#include "core/io/read_ahead.h"
#include "ui/cli/reading.h"
#include "ui/input/tapping.h"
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

SourceInfo search_line(Source& line, const Inputs& inputs, const analyzer::Options& options,
                       Duration patience) {
  const Stopwatch clock;
  StatusLine status;
  return find_settings(line, inputs.line_hints(), options, [&](const SerialSettings& next) {
    if (interrupted() || clock.now() - time_zero > patience) {
      fail(

          "no usual baud rate and format gave readable data within {}. Check that the line has "
          "traffic, and try the two wires the other way round.",
          to_text(clock.now() - time_zero));
    }
    if (status.is_due()) {
      status.show("Trying " + to_text(next));
    }
  });
}

void listen(ReadAhead& line, std::optional<Duration> duration, analyzer::Analysis& analysis,
            Recorder* recorder) {
  const Stopwatch clock;
  LiveView view;
  Calendar calendar(line.info().start);
  Instant next_look;
  Instant last_time;
  TroubleTrigger trigger;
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
      if (const std::optional<Duration> delay = trigger.look(report, look_interval)) {
        recorder->trigger(*delay);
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
  const std::optional<Recorder::Settings> recording = recording_settings(arguments);
  if (recording) {
    inputs.protect_from(recording->path);
  }
  const std::string& endpoint = arguments.operands()[0];
  protect_report(arguments, inputs);
  catch_interrupts();
  catch_broken_pipes();
  std::unique_ptr<Source> opened = inputs.tap(endpoint, options);
  const SourceInfo source =
      arguments.text("baud") == "auto"
          ? search_line(*opened, inputs, options, std::max<Duration>(duration.value_or(2min), 10s))
          : opened->info();
  ReadAhead line(std::move(opened));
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
           OptionList{{"duration", "10s", "how long to listen (default: until Ctrl-C)"}} +
               recording_options() + reading_options() + report_options()},
          tap};
}

}  // namespace mewlink::ui
