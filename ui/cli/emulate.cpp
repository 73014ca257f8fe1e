#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "core/io/capture/pcap/pcap_writer.h"
#include "core/io/capture/sigrok/sigrok_archive.h"
#include "core/io/capture/sigrok/sigrok_writer.h"
#include "core/io/port/line_player.h"
#include "core/io/relay.h"
#include "core/network/rules/rules.h"
#include "emulator/make_emulation.h"
#include "emulator/plc/server.h"
#include "emulator/scope.h"
#include "ui/cli/reading.h"

namespace mewlink::ui {
namespace {

constexpr Duration usual_duration = 10s;
constexpr Duration real_time_step = 1ms;
// The tap hears a frame once it is over, so the emulation runs ahead by more than the longest.
constexpr std::size_t bytes_ahead = 2100;

constexpr Duration usual_analog_duration = 250ms;

using ChunkSink = std::function<void(const Chunk&)>;

std::optional<LinePlayer> open_line(const Arguments& arguments, const Network& network) {
  if (!arguments.has("line")) {
    return std::nullopt;
  }
  const Endpoint endpoint = parse_endpoint(*arguments.text("line"));
  if (may_be_real_line(endpoint) && !arguments.has("may-disturb-plcs")) {
    fail(
        "{} may lead to real PLCs, and the emulator's frames, which {}, could disturb those PLCs. "
        "If no PLC is connected, add --may-disturb-plcs.",
        endpoint.text, network.is_polled() ? "may be writes" : "are not Panasonic's");
  }
  return LinePlayer(endpoint, network.line(), warn);
}

struct ServedUnit {
  Unit unit;
  emulator::Server server;
};

/// A PLC's second port speaks whichever of these a client does, unless --protocol names one.
std::vector<emulator::PortSettings> served_dialects(const Arguments& arguments,
                                                    const Inputs& inputs, const Network& network,
                                                    Model model) {
  const Master::Settings given = inputs.master_settings();
  if (arguments.has("protocol")) {
    make_dialect(given.variant);  // It refuses the PLC link.
    model_for(given.variant.protocol, model);
    return {{given.variant, given.line}};
  }
  std::vector<emulator::PortSettings> dialects;
  for (const ProtocolInfo& facts : protocols) {
    const Protocol protocol = facts.value;
    if (speaks(model, protocol) && protocol != Protocol::w0 && protocol != Protocol::generic) {
      dialects.push_back({protocol == network.protocol() ? network.variant : Variant{protocol},
                          inputs.line(facts.line)});
    }
  }
  return dialects;
}

std::vector<ServedUnit> open_servers(const Arguments& arguments, const Inputs& inputs,
                                     const Network& network, emulator::Emulation& emulation) {
  std::vector<ServedUnit> servers;
  for (const std::string& text : arguments.all("serve")) {
    const std::size_t equals = text.find('=');
    const std::int64_t given = parse_integer(text.substr(0, equals)).value_or(-1);
    const Unit unit{static_cast<int>(std::clamp<std::int64_t>(given, -1, 1000))};
    if (equals == std::string::npos || network.find(unit) == nullptr) {
      fail(
          "--serve needs one of the network's units and an endpoint, as in 1=tcp://:9094, not "
          "'{}'.",
          text);
    }
    const Endpoint endpoint = parse_endpoint(text.substr(equals + 1));
    emulator::Plc& plc = emulation.plc(unit);
    const auto dialects = served_dialects(arguments, inputs, network, plc.model());
    servers.push_back(
        {unit, {open_server_port(endpoint, dialects.front().line, warn), plc, dialects, warn}});
    note(fmt::format("Serving unit {} on {}.", unit, endpoint.text));
  }
  return servers;
}

/// Returns when it stopped.
Instant run_in_real_time(emulator::Emulation& emulation, Instant end,
                         std::optional<LinePlayer>& line, std::span<ServedUnit> servers,
                         const ChunkSink& record) {
  const Duration ahead = line ? emulation.info().send_time(bytes_ahead) : 0s;
  const Stopwatch clock;
  StatusLine status;
  for (Instant now; now < end && !interrupted(); now = clock.now()) {
    emulation.run_until(std::min(end, now + ahead));
    while (const std::optional<Chunk> chunk = emulation.next()) {
      if (line) {
        line->add(*chunk);
      }
      record(*chunk);
    }
    if (line) {
      line->play(now);
    }
    for (auto& [unit, server] : servers) {
      server.serve(now, 0s, !emulation.has_fault(Fault::power_off, unit));
    }
    if (status.is_due()) {
      status.show(fmt::format("Running for {:.0f} s. Ctrl-C stops.", to_seconds(now)));
    }
    clock.sleep_until(now + real_time_step);
  }
  return emulation.now();
}

/// A second thread does the recording.
void run_at_full_speed(emulator::Emulation& emulation, const ChunkSink& record) {
  constexpr std::size_t batch_chunks = 8192;
  Relay<ChunkLog> relay([&record](ChunkLog& chunks) {
    for (std::size_t i = 0; i < chunks.size(); ++i) {
      record(chunks[i]);
    }
    chunks.clear();
  });
  read_all(emulation, [&relay](const Chunk& chunk) {
    relay.filling().add(chunk);
    if (relay.filling().size() == batch_chunks) {
      relay.hand_over();
    }
  });
  relay.hand_over();
  relay.wait();
}

void check_runnable(const Arguments& arguments, const Network& network) {
  if (network.is_polled() && network.polls.empty()) {
    fail("{} has no [[poll]], so its master has nothing to ask.",
         input_name(arguments.operands()[0]));
  }
  if (network.is_polled() && arguments.has("layout")) {
    fail("--layout describes a PLC link, and this network is a polled bus.");
  }
  if (arguments.has("report") &&
      (arguments.has("output") || arguments.has("line") || arguments.has("serve"))) {
    fail("--report cannot go with -o, --line or --serve. Analyze the capture afterwards.");
  }
  for (const Finding& finding : check_network(network)) {
    if (finding.severity() == Severity::error) {
      warn(fmt::format("{}: {}", finding.name(), finding.message));
    }
  }
}

emulator::Options link_options(const Arguments& arguments, const Inputs& inputs) {
  emulator::Options options;
  options.seed = arguments.integer("seed", 0, std::numeric_limits<int>::max()).value_or(1);
  options.timing = arguments.choice("timing", emulator::timings).value_or(options.timing);
  options.layout = inputs.layout().value_or(options.layout);
  return options;
}

/// A and B are written apart only where their common mode is of interest.
void write_voltages(const Arguments& arguments, const Network& network,
                    const emulator::Options& options) {
  using Channel = emulator::Scope::Channel;
  const double rate = std::round(parse_sample_rate(*arguments.text("analog")).value_or(0));
  if (rate < 4.0 * network.baud() || rate > 2e9) {
    fail(
        "--analog needs a sample rate from four times the baud rate to 2GHz, such as 20MHz, not "
        "'{}'.",
        *arguments.text("analog"));
  }
  const std::string path = arguments.text("output").value_or("");
  if (!lower_case(path).ends_with(".sr") || arguments.has("line") || arguments.has("serve")) {
    fail("--analog needs -o with a name that ends in .sr, and cannot go with --line or --serve.");
  }
  const Duration length = arguments.duration("duration").value_or(usual_analog_duration);
  std::vector<Named<Channel>> shown = {{Channel::difference, "CH1"}};
  if (std::ranges::count(network.faults, Fault::common_mode, &FaultEvent::fault) > 0) {
    shown = {{Channel::a, "A"}, {Channel::b, "B"}};
  }
  std::vector<AnalogChannel> channels;
  for (const auto& [channel, name] : shown) {
    const auto scope =
        std::make_shared<emulator::Scope>(network, options, Seconds(1 / rate), length, channel);
    channels.push_back(
        {std::string(name), [scope](std::span<float> volts) { return scope->read(volts); }});
  }
  catch_interrupts();
  write_sigrok(path, static_cast<std::int64_t>(rate), channels);
  note(fmt::format("Emulated {} of the voltage at the tap, at {}.", to_text(length),
                   sample_rate_text(Seconds(1 / rate))));
}

ExitStatus emulate(const Arguments& arguments, const Inputs& inputs) {
  const Network network = inputs.usable_network(arguments.operands()[0]);
  check_runnable(arguments, network);
  const emulator::Options options = link_options(arguments, inputs);
  if (arguments.has("analog")) {
    write_voltages(arguments, network, options);
    return ExitStatus::done;
  }
  const std::unique_ptr<emulator::Emulation> made = emulator::make_emulation(network, options);
  emulator::Emulation& emulation = *made;
  const bool in_real_time = arguments.has("line") || arguments.has("serve");
  const std::optional<Duration> duration = arguments.duration("duration");
  Instant end = duration || !in_real_time ? time_zero + duration.value_or(usual_duration) : never;
  emulation.run_until(end);
  const std::optional<std::string> output = arguments.text("output");
  if (!output && !in_real_time) {
    const analyzer::Options known{
        .layout = inputs.layout(), .network = network, .keeps_evidence = arguments.has("report")};
    protect_report(arguments, inputs);
    return give_report(analyze_all(emulation, known), known, arguments);
  }

  catch_interrupts();
  std::optional<PcapWriter> recording;
  if (output) {
    inputs.protect_from(*output);
    SourceInfo info = emulation.info();
    info.start = emulation_epoch;
    recording.emplace(*output, info);
  }
  const ChunkSink record = [&recording](const Chunk& chunk) {
    if (recording) {
      recording->write(chunk);
    }
  };
  if (in_real_time) {
    std::optional<LinePlayer> line = open_line(arguments, network);
    std::vector<ServedUnit> servers = open_servers(arguments, inputs, network, emulation);
    if (line) {
      note(fmt::format("Playing onto {}.", *arguments.text("line")));
    }
    end = run_in_real_time(emulation, end, line, servers, record);
  } else {
    run_at_full_speed(emulation, record);
  }
  if (recording) {
    recording->finish(end);
  }
  const std::string layout =
      fmt::format(" in the layout \"{}\"{}", options.layout.name,
                  arguments.has("layout") ? "" : ", which is mewlink's own and not Panasonic's");
  note(fmt::format("Emulated {}{}.", to_text(end - time_zero), network.is_polled() ? "" : layout));
  return ExitStatus::done;
}

}  // namespace

Command emulate_command() {
  return {{"emulate", "NETWORK", "Run a network, into a report, a capture or a line",
           "line.toml --duration 30s -o line.pcap",
           OptionList{
               {"output", "CAPTURE", "write a pcap file instead of a report", 'o'},
               {"duration", "10s", "default: 10s, or in real time until Ctrl-C"},
               {"analog", "20MHz",
                "write the voltage at the tap to -o OUT.sr (default duration: 250ms)"},
               {"seed", "N", "the same seed gives the same bytes (default: 1)"},
               {"timing", "worst|free", "a whole scan before each frame, or free scans"},
               layout_option,
               {"line", "ENDPOINT", "play the line in real time, such as onto pty:/tmp/link"},
               {"may-disturb-plcs", "", "let --line be a real device or another host"},
               {"serve", "UNIT=ENDPOINT", "let clients talk to that station; may repeat", 0, true},
               {"protocol", "NAME", "of --serve (default: any that the model speaks)"},
               encoding_option,
               sheet_option} +
               serial_options() + report_options()},
          emulate};
}

}  // namespace mewlink::ui
