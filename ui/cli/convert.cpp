
#include "core/io/capture/pcap/pcap_writer.h"
#include "core/io/capture/sigrok/sigrok_writer.h"
#include "core/io/disk.h"
#include "core/text/csv.h"
#include "ui/cli/reading.h"

namespace mewlink::ui {
namespace {

struct Conversion {
  Source& source;
  const std::string& path;
  const Inputs& inputs;
};

void to_pcap(const Conversion& job) {
  SourceInfo info = job.source.info();
  info.part.reset();  // A copy is no part of the series.
  PcapWriter file(job.path, info);
  Instant end = info.begin;
  read_all(job.source, [&](const Chunk& chunk) {
    file.write(chunk);
    end = chunk.time;
  });
  file.finish(end);
}

void to_bin(const Conversion& job) {
  OutputFile file(job.path);
  read_all(job.source, [&file](const Chunk& chunk) { file.write(as_text(chunk.bytes)); });
  file.commit();
}

void to_csv(const Conversion& job) {
  const analyzer::Options options = job.inputs.analysis_options();
  const bool has_times = job.source.info().has_times();
  OutputFile file(job.path);
  file.write(
      "\xEF\xBB\xBF"
      "n,time_s,direction,hex,protocol,kind,unit,name,ok,summary,clock\r\n");
  analyze_all(
      job.source, options, [&](const Frame& frame, const std::shared_ptr<const Syntax>& syntax) {
        const Station* station =
            options.network && frame.unit ? options.network->find(*frame.unit) : nullptr;
        file.write(fmt::format("{},{},{},{},{},{},{},{},{},{},{}\r\n", frame.number,
                               has_times ? fmt::format("{:.6f}", to_seconds(frame.start)) : "",
                               frame.direction == Direction::sent ? "tx" : "rx",
                               to_hex(frame.bytes, " "), row_of(protocols, frame.protocol).name,
                               row_of(frame_kinds, frame.kind).name,
                               frame.unit ? std::to_string(number(*frame.unit)) : "",
                               csv_text(station != nullptr ? station->name : ""), frame.ok(),
                               csv_text(describe(*syntax, frame).summary),
                               frame.started_at ? to_iso(*frame.started_at) : ""));
      });
  file.commit();
}

void to_sigrok(const Conversion& job) {
  if (job.path == "-") {
    fail("an .sr file cannot go to standard output.");
  }
  const SerialSettings usual{job.source.info().byte_time == 0ns ? standard_link_baud : 9600,
                             {8, Parity::none}};
  const SerialSettings line = job.source.info().line.value_or(job.inputs.line(usual));
  write_sigrok(job.path, line, [&job] {
    std::optional<Chunk> chunk = job.source.next();
    if (chunk) {
      chunk->time -= job.source.info().begin - time_zero;
    }
    return chunk;
  });
  warn_of_omissions(job.source);
  note(fmt::format("The line is drawn at {}, on the channel RX.", to_text(line)));
}

constexpr auto writers = std::to_array<Named<void (*)(const Conversion&)>>(
    {{to_pcap, "pcap"}, {to_bin, "bin"}, {to_csv, "csv"}, {to_sigrok, "sr"}});

ExitStatus convert(const Arguments& arguments, const Inputs& inputs) {
  const std::string& path = arguments.operands().back();
  const std::string ending = disk::ending_of(path);
  const auto write =
      arguments.has("to")
          ? arguments.choice("to", writers)
          : value_named(writers, path == "-" ? "bin" : ending.substr(ending.empty() ? 0 : 1));
  if (!write) {
    fail("{} must end in .pcap, .bin, .csv or .sr, or --to must name one of these.", path);
  }
  inputs.protect_from(path, 1);
  const std::unique_ptr<Source> source = inputs.capture(std::span(arguments.operands()).first(1));
  catch_interrupts();
  (*write)({*source, path, inputs});
  note(fmt::format("Converted from: {}.", source->info().origin));
  return ExitStatus::done;
}

}  // namespace

Command convert_command() {
  return {{"convert", "CAPTURE OUT", "Write a capture as .pcap, .bin, .csv or .sr",
           "docklight.txt line.pcap --baud 9600",
           OptionList{{"to", "FORMAT", "pcap, bin, csv or sr (default: by OUT's ending)"}} +
               period_options() + reading_options()},
          convert};
}

}  // namespace mewlink::ui
