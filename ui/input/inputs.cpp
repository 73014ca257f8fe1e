#include "ui/input/inputs.h"

#include <algorithm>

#include "core/io/capture/pcap/ip_packet.h"
#include "core/io/capture/pcap/packets.h"
#include "core/io/encoding.h"
#include "core/io/system_paths.h"
#include "core/io/workbook.h"
#include "core/network/file/network_file.h"
#include "core/network/file/tag_file.h"
#include "core/network/rules/rules.h"

namespace mewlink::ui {

namespace {

bool is_zip(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04");
}

bool has_tag_entries(std::string_view text) {
  return lower_case(text).find("[[tag]]") != std::string::npos;
}

OptionList framing_options() {
  return {{"fx-format", "1|4", "of an FX computer link"},
          {"no-sum-check", "", "an FX computer link has no sum check"},
          {"stx", "", "general-purpose messages start with STX"},
          {"end-code", "NAME", "general-purpose messages end with cr, crlf, lf, etx or idle"}};
}

}  // namespace

OptionList serial_options() {
  return {{"baud", "RATE", "bits per second"},
          {"format", "8O1", "data bits, parity (N, O or E) and stop bits"}};
}

OptionList variant_options() {
  return framing_options() +
         OptionList{{"message-wait", "50ms", "how long an FX station waits before it answers"},
                    {"echo", "", "the adapter receives what it sends"},
                    {"long-frames", "", "MEWTOCOL's < header, for up to 2048 bytes"}};
}

Option polled_protocol_option() {
  static const std::string help = protocol_names([](const ProtocolInfo& facts) {
                                    return facts.make != nullptr && facts.can_be_emulated();
                                  }) +
                                  " (default: mewtocol)";
  return {"protocol", "NAME", help};
}

OptionList master_options() {
  return OptionList{polled_protocol_option(),
                    {"unit", "N", "the PLC's number (default: the protocol's first)"},
                    {"timeout", "1s", "for each answer"},
                    json_option} +
         serial_options() + variant_options();
}

OptionList reading_options() {
  static const std::string names = protocol_names([](const ProtocolInfo&) { return true; });
  return serial_options() +
         OptionList{
             {"network", "FILE", "the network as planned, to name units and compare"},
             {"protocol", "NAME", names},
             layout_option,
             {"channel", "NAME",
              "of a recording or a pcapng; A-B subtracts; give it twice to merge two", 0, true},
             {"port", "N", "of Ethernet traffic, if it is not 9094"},
             {"input-format", "NAME", "such as bin, hex or docklight (default: by content)"},
             encoding_option,
             sheet_option} +
         framing_options();
}

OptionList period_options() {
  return {{"from", "T", "start at an offset such as 90s, or at a clock time such as 14:32"},
          {"until", "T",
           "stop at this offset or clock time; a date goes in front: '2026-12-21 14:35'"}};
}

OptionList window_options() {
  return {
      {"view", "NAME", "overview, frames, timing, areas, wiring, planner, signal or events"},
      {"size", "1280x720", "of the window"},
      {"theme", "NAME", "dark or light"},
      {"scale", "PERCENT", "of text and controls (default: the monitor's)"},
      {"screenshot", "OUT.png", "write a picture of the window, and exit"},
      {"transcript", "OUT.txt", "keep the window's text in this file, each piece with its place"},
      {"values", "LIST", "plot these addresses or tags in the events view"},
      {"duration", "10s", "how long an emulation or a tap runs before the picture"}};
}

OptionList opening_options() {
  return {
      {"probe", "", "ask the PLC at ENDPOINT about its link, instead of listening"},
      {"unit", "N", "of that PLC (default: EE)"},
      {"allow-write", "", "switch DT90219 once to see units 9 to 16, and restore the old value"},
      {"emulate", "", "run the NETWORK in the emulator, instead of opening it as a plan"},
      tags_option};
}

Usage window_usage() {
  return {"dashboard", "[CAPTURE...|NETWORK|ENDPOINT]", "Open the window",
          "monday.pcap --network line.toml --view events",
          window_options() + opening_options() + period_options() + reading_options()};
}

std::string Inputs::bytes_of(const std::string& path) {
  if (disk::is_file(path) && is_binary_capture(path)) {
    fail("{0} is a capture, not a network or layout file. Try: mewlink analyze {0}", path);
  }
  return read_small_file(path);
}

std::string Inputs::text_of(std::string_view bytes, const std::string& path) const {
  return text_in(bytes, path, arguments_.text("encoding").value_or(""), warn_);
}

Network Inputs::network(const std::string& path) const {
  const std::string bytes = bytes_of(path);
  const std::string name = input_name(path);
  if (!is_zip(bytes)) {
    return read_network_text(text_of(bytes, path), name, {warn_, note_});
  }
  std::vector<Sheet> sheets = read_workbook(as_bytes(bytes), name);
  const auto lists = std::ranges::count_if(sheets, is_tag_list);
  const bool has_tags = lists > 0 && lists < std::ssize(sheets);
  if (has_tags && !arguments_.has("sheet")) {
    std::erase_if(sheets, is_tag_list);
  }
  Network network =
      read_network_sheets(std::move(sheets), arguments_.text("sheet"), name, {warn_, note_});
  try {
    network.tags = has_tags ? tags_in(bytes, path) : Tags();
  } catch (const UserError& error) {
    warn_(error.what());
  }
  return network;
}

Tags Inputs::tags_in(std::string_view bytes, const std::string& path) const {
  const std::string name = input_name(path);
  if (is_zip(bytes)) {
    return read_tag_sheets(read_workbook(as_bytes(bytes), name, most_tag_rows + 1), name, warn_);
  }
  const std::string text = text_of(bytes, path);
  if (has_tag_entries(text)) {
    return read_tag_entries(SettingsTable::parse(text, name), std::nullopt);
  }
  return read_tag_sheets(tag_csv_sheets(text), name, warn_);
}

Tags Inputs::tag_list(const std::string& path) const {
  return tags_in(bytes_of(path), path);
}

bool Inputs::has_only_tags(const std::string& path) const {
  if (!disk::is_file(path)) {
    return false;  // A pipe can be read only once.
  }
  const std::string bytes = bytes_of(path);
  if (is_zip(bytes)) {
    std::vector<Sheet> sheets = read_workbook(as_bytes(bytes), path);
    std::erase_if(sheets, [](const Sheet& sheet) { return sheet.is_hidden || sheet.grid.empty(); });
    return !sheets.empty() && std::ranges::all_of(sheets, is_tag_list);
  }
  const std::string text = decode_text(bytes, path, arguments_.text("encoding").value_or("")).text;
  if (has_tag_entries(text)) {
    return lower_case(text).find("[station]") == std::string::npos;
  }
  return is_tag_list(tag_csv_sheets(text).front());
}

std::optional<std::string> Inputs::network_path() const {
  const std::optional<std::string> path = arguments_.text("network");
  return path && !has_only_tags(*path) ? path : std::nullopt;
}

Tags Inputs::tags(const Network* network) const {
  Tags all = network != nullptr ? network->tags : Tags();
  for (const std::optional<std::string>& path :
       {network_path() ? std::nullopt : arguments_.text("network"), arguments_.text("tags")}) {
    const Tags more = path ? tag_list(*path) : Tags();
    all.insert(all.end(), more.begin(), more.end());
  }
  return all;
}

Network Inputs::usable_network(const std::string& path) const {
  Network read = network(path);
  require_usable(read, input_name(path));
  return read;
}

std::optional<w0::Layout> Inputs::layout() const {
  const std::optional<std::string> path = arguments_.text("layout");
  if (path == w0::reference_layout().name && !disk::exists(*path)) {
    return w0::reference_layout();
  }
  return path ? std::optional(w0::parse_layout(text_of(bytes_of(*path), *path), input_name(*path)))
              : std::nullopt;
}

std::optional<int> Inputs::fx_format() const {
  return arguments_.choice("fx-format", std::to_array<Named<int>>({{1, "1"}, {4, "4"}}));
}

std::optional<generic::Framing> Inputs::framing() const {
  const auto end_code = arguments_.choice("end-code", generic::terminators);
  if (!end_code && !arguments_.has("stx")) {
    return std::nullopt;
  }
  return generic::Framing{arguments_.has("stx"), end_code.value_or(generic::Terminator::etx)};
}

analyzer::Options Inputs::analysis_options() const {
  analyzer::Options options{
      .protocol = arguments_.choice("protocol", protocols),
      .layout = layout(),
      .fx_format = fx_format(),
      .sum_check = arguments_.has("no-sum-check") ? std::optional(false) : std::nullopt,
      .framing = framing(),
      .keeps_evidence = arguments_.has("report")};
  if (options.layout && options.protocol.value_or(Protocol::w0) != Protocol::w0) {
    fail("--layout describes a PLC link, so it cannot go with --protocol {}.",
         *arguments_.text("protocol"));
  }
  if (const std::optional<std::string> path = network_path()) {
    options.network = usable_network(*path);
  } else if (arguments_.has("network")) {
    note_(fmt::format("{} is a list of tags, so the traffic is not compared with a plan.",
                      *arguments_.text("network")));
  }
  return options;
}

LineHints Inputs::line_hints() const {
  LineHints hints;
  if (arguments_.text("baud") != "auto") {
    hints.baud = arguments_.integer("baud", lowest_baud, highest_baud);
  }
  if (const std::optional<std::string> text = arguments_.text("format")) {
    hints.format = parse_format(*text);
    if (!hints.format) {
      fail("--format needs data bits, parity and stop bits, such as 8O1 or 7E2, not '{}'.", *text);
    }
  }
  return hints;
}

SerialSettings Inputs::line(SerialSettings usual) const {
  const LineHints hints = line_hints();
  return {hints.baud.value_or(usual.baud), hints.format.value_or(usual.format)};
}

std::optional<Moment> Inputs::moment(std::string_view option) const {
  const std::optional<std::string> text = arguments_.text(option);
  const std::optional<Moment> moment = text ? parse_moment(*text) : std::nullopt;
  if (text && !moment) {
    fail(
        "--{} needs an offset with its unit, such as 90s, or a clock time, such as 14:32 or "
        "'2026-12-21 14:32', not '{}'.",
        option, *text);
  }
  return moment;
}

std::unique_ptr<Source> Inputs::capture(std::span<const std::string> paths) const {
  const std::span<const std::string> channels = arguments_.all("channel");
  const CaptureOptions options{.line = line_hints(),
                               .channels = {channels.begin(), channels.end()},
                               .port = arguments_.integer("port", 1, 0xFFFF),
                               .format = lower_case(arguments_.text("input-format").value_or("")),
                               .encoding = arguments_.text("encoding").value_or("")};
  return open_recording(paths, options, {moment("from"), moment("until")});
}

std::unique_ptr<Source> Inputs::tap(const std::string& endpoint,
                                    const analyzer::Options& options) const {
  constexpr std::string_view interface_prefix = "net:";
  const bool has_prefix = endpoint.starts_with(interface_prefix);
  const bool is_interface =
      has_prefix || (is_network_interface(endpoint) && !disk::exists(endpoint));
  if (arguments_.text("baud") == "auto" &&
      (is_interface || parse_endpoint(endpoint).is_network())) {
    fail("--baud auto needs a serial port. A serial server has its own settings.");
  }
  if (is_interface) {
    const std::optional<int> port = arguments_.integer("port", 1, 0xFFFF);
    std::unique_ptr<Packets> packets =
        open_live_packets(endpoint.substr(has_prefix ? interface_prefix.size() : 0), port);
    if (!carries_ip(packets->link_type())) {
      fail("{} is of the type {}, not Ethernet.", endpoint, link_type_name(packets->link_type()));
    }
    return open_ip_traffic(std::move(packets), port);
  }
  const SerialSettings usual =
      options.network ? options.network->line()
                      : row_of(protocols, options.protocol.value_or(Protocol::w0)).line;
  return std::make_unique<LineTap>(parse_endpoint(endpoint), PortSetup{line(usual), line_hints()},
                                   warn_);
}

Master::Settings Inputs::master_settings() const {
  Variant variant{.protocol = arguments_.choice("protocol", protocols).value_or(Protocol::mewtocol),
                  .long_frames = arguments_.has("long-frames"),
                  .fx_format = fx_format().value_or(1),
                  .sum_check = !arguments_.has("no-sum-check")};
  variant.framing = framing().value_or(variant.framing);
  if (const std::optional<std::string> text = arguments_.text("message-wait")) {
    variant.message_wait = parse_duration(*text).value_or(-1ms);
    if (variant.message_wait < 0ms || variant.message_wait > 150ms ||
        variant.message_wait % 10ms != 0ms) {
      fail("--message-wait takes 0ms to 150ms, in steps of 10ms, not '{}'.", *text);
    }
  }
  if (arguments_.text("baud") == "auto") {
    fail("--baud auto is for listening. To ask or to answer, give the rate.");
  }
  return {.variant = variant,
          .line = line(row_of(protocols, variant.protocol).line),
          .has_echo = arguments_.has("echo")};
}

Master Inputs::master(const std::string& endpoint, Duration usual_timeout) const {
  Master::Settings settings = master_settings();
  settings.timeout = arguments_.duration("timeout").value_or(usual_timeout);
  Endpoint place = parse_endpoint(endpoint);
  place.host = place.host.empty() ? "127.0.0.1" : place.host;  // A master never listens.
  return {open_port(place, {settings.line, line_hints()}, warn_), settings};
}

void Inputs::protect_from(const std::string& path, int outputs) const {
  std::vector<std::string> inputs(arguments_.operands().begin(),
                                  arguments_.operands().end() - outputs);
  inputs.push_back(arguments_.text("network").value_or(""));
  inputs.push_back(arguments_.text("layout").value_or(""));
  inputs.push_back(arguments_.text("tags").value_or(""));
  std::erase_if(inputs, is_device);  // On Windows, even to look at a port opens it.
  for (const std::string& input : inputs) {
    const bool is_in_folder = disk::is_file(path) &&
                              disk::is_same_place(input, disk::folder_of(disk::full_path(path))) &&
                              is_binary_capture(path);
    if (is_in_folder || is_same_file(input, path)) {
      fail("{} is also an input, and would be overwritten. Choose another name.", path);
    }
  }
  if (path == "-" && arguments_.has("json")) {
    fail("the file and --json cannot both go to standard output.");
  }
}

bool is_recording(const std::string& path) {
  return path == "-" || (disk::exists(path) && !disk::is_file(path)) || is_capture(path);
}

void finish_reading(analyzer::Analysis& analysis, const Source& source) {
  if (const std::string reason = source.cut_reason(); !reason.empty()) {
    analysis.note_gap(reason);
  }
  analysis.note_reading(source.account(), source.skipped());
  analysis.finish();
}

std::string title_of(std::span<const std::string> paths) {
  const std::string first = input_name(paths.front());
  return disk::name_of(disk::name_of(first).empty() ? disk::folder_of(first) : first) +
         (paths.size() > 1 ? fmt::format(" and {} more", paths.size() - 1) : "");
}

std::string save_network(const std::string& path, const Network& network) {
  const bool as_table = lower_case(path).ends_with(".csv");
  if (lower_case(path).ends_with(".xlsx")) {
    fail("mewlink reads workbooks, but does not write them. Save it as .toml or .csv.");
  }
  if (as_table && network.is_polled()) {
    fail("mewlink writes only a PLC link as a table. Save a polled bus as .toml.");
  }
  std::string backup;
  if (disk::is_file(path)) {
    if (is_capture(path)) {
      fail("{} is a capture, and would be overwritten. Choose another name.", path);
    }
    if (const std::string old = read_text_file(path, "", [](const std::string&) {});
        old.find('#') != std::string::npos ||
        (as_table && old.find("unit,name,scan_ms,block,") != 0)) {
      backup = path + ".bak";
      while (disk::exists(backup)) {
        backup += "~";
      }
      disk::copy(path, backup);
    }
  }
  write_file(path, as_table ? to_csv(network) : to_toml(network));
  return backup.empty() ? ""
                        : fmt::format("The older file, with its own notes, is now {}.", backup);
}

Network demo_network() {
  return parse_network(
#include "captures/demo.toml.inc"
      , "the demo");
}

}  // namespace mewlink::ui
