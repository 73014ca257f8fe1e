// Wireshark's extcap interface: it calls this program to list, configure and start a capture.

#include <algorithm>

#include "core/io/capture/pcap/pcap_writer.h"
#include "core/io/read_ahead.h"
#include "core/io/system_paths.h"
#include "ui/cli/reading.h"

namespace mewlink::ui {
namespace {

std::string extcap_configuration() {
  const std::vector<NamedPath> ports = list_serial_ports();
  return fmt::format(
      "arg {{number=0}}{{call=--endpoint}}{{display=Serial port or "
      "tcp://HOST:PORT}}{{type=string}}{{default={}}}{{required=true}}\n"
      "arg {{number=1}}{{call=--baud}}{{display=Baud rate}}{{type=integer}}{{default=115200}}\n"
      "arg {{number=2}}{{call=--format}}{{display=Data bits, parity, stop "
      "bits}}{{type=string}}{{default=8O1}}\n",
      ports.empty() ? usual_serial_port() : ports.front().path);
}

std::unique_ptr<Source> open_line(const Arguments& arguments, const Inputs& inputs) {
  try {
    return inputs.tap(arguments.required("endpoint"), {});
  } catch (const UserError&) {
    const OutputFile pipe(arguments.required("fifo"));  // Wireshark waits until it is opened.
    throw;
  }
}

/// Writes a record for each frame, since that is what Wireshark's dissectors expect.
void capture(const Arguments& arguments, const Inputs& inputs) {
  catch_interrupts();
  catch_broken_pipes();
  ReadAhead line(open_line(arguments, inputs));
  PcapWriter file(arguments.required("fifo"), line.info());
  analyzer::Analysis analysis(
      line.info(), {}, analyzer::Pace::live, [&file](const Frame& frame, const auto& /*syntax*/) {
        const auto marked = std::ranges::find_if(
            frame.marks, [](ErrorMark mark) { return mark != ErrorMark::none; });
        file.write({frame.start, frame.bytes,
                    marked != frame.marks.end() ? *marked : ErrorMark::none, frame.direction});
      });
  while (const std::optional<Chunk> chunk = interrupted() ? std::nullopt : line.next()) {
    file.write({.time = chunk->time, .clock_step = chunk->clock_step});
    analysis.feed(*chunk);
    file.commit();
  }
  analysis.finish();
  file.commit();
}

ExitStatus extcap(const Arguments& arguments, const Inputs& inputs) {
  if (arguments.has("capture")) {
    capture(arguments, inputs);
  } else if (arguments.has("extcap-interfaces")) {
    print("extcap {version=" MEWLINK_VERSION
          "}\ninterface {value=mewlink}{display=RS-485 tap (mewlink)}\n");
  } else if (arguments.has("extcap-dlts")) {
    print("dlt {number=250}{name=RTAC_SERIAL}{display=Serial line}\n");
  } else if (arguments.has("extcap-config")) {
    print(extcap_configuration());
  }
  return ExitStatus::done;
}

}  // namespace

Command extcap_command() {
  return {{"extcap", "", "Be a capture source for Wireshark, which calls this itself",
           "--extcap-interfaces",
           OptionList{{"extcap-interfaces", "", "list the interfaces"},
                      {"extcap-version", "VERSION", "Wireshark's"},
                      {"extcap-interface", "NAME", "mewlink"},
                      {"extcap-dlts", "", "list the link types"},
                      {"extcap-config", "", "list the options"},
                      {"extcap-capture-filter", "EXPR", "not used"},
                      {"capture", "", "listen to --endpoint, and write pcap to --fifo"},
                      {"fifo", "PATH", "the pipe to Wireshark"},
                      {"endpoint", "ENDPOINT", "the line to listen to"}} +
               serial_options()},
          extcap};
}

}  // namespace mewlink::ui
