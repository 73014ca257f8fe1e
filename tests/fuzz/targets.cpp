#include "tests/fuzz/targets.h"

#include <cstdio>

#include <zip.h>

#include "analyzer/analysis.h"
#include "analyzer/frame_filter.h"
#include "core/io/capture/capture_file.h"
#include "core/io/encoding.h"
#include "core/io/workbook.h"
#include "core/network/file/network_file.h"
#include "core/network/file/tag_file.h"
#include "core/network/rules/rules.h"
#include "core/protocols/w0/layout_syntax.h"
#include "emulator/plc/responder.h"
#include "tests/fuzz/sequences.h"
#include "ui/report/html.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::testing {
namespace {

// A small file may stand for hours of traffic, which would only slow the search.
constexpr std::size_t most_bytes_analyzed = 20'000;

Depth capture_depth = Depth::analysis;

void describe_frame(const Frame& frame, const std::shared_ptr<const Syntax>& syntax) {
  for (const Field& field : describe(*syntax, frame).fields) {
    assert(field.offset + field.size <= frame.bytes.size());
  }
}

/// Trying out other line settings is slow and parses nothing, so most inputs are spared it.
SourceInfo hurried(SourceInfo source, ByteView input) {
  if (input.size() % 64 != 0) {
    source.detected = {"baud rate", "format"};
  }
  return source;
}

/// The first byte picks the protocol, or none. The rest is heard by the analyzer and by a PLC.
void frames(ByteView input) {
  const std::vector<Variant> variants = recognisable_variants();
  const std::size_t choice = input.empty() ? 0 : input[0] % (variants.size() + 3);
  input = input.subspan(input.empty() ? 0 : 1);
  analyzer::Options options;
  if (choice < variants.size()) {
    const Variant& variant = variants[choice];
    options = {.protocol = variant.protocol,
               .fx_format = variant.fx_format,
               .sum_check = variant.sum_check};
    if (row_of(protocols, variant.protocol).can_be_emulated()) {
      emulator::Plc plc(model_for(variant.protocol, {}), Unit{1}, 5ms);
      emulator::make_responder(plc, {variant, {}})->hear(input, false, time_zero);
    }
  } else if (choice == variants.size()) {
    options.layout = w0::reference_layout();
  } else if (choice == variants.size() + 1) {
    options.protocol = Protocol::w0;
  }
  analyzer::Analysis analysis(hurried({.line = SerialSettings{}}, input), options,
                              analyzer::Pace::file, describe_frame);
  analysis.feed({.bytes = input});
  analysis.finish();
  ui::report_text(analysis.report(), true);
}

/// The first byte picks the protocol. The rest is only framed and taken apart.
void syntaxes(ByteView input) {
  const std::vector<Variant> variants = recognisable_variants();
  if (input.empty()) {
    return;
  }
  const std::shared_ptr<const Syntax> syntax = make_dialect(variants[input[0] % variants.size()]);
  Framer framer(*syntax, {}, [&syntax](const Frame& frame) { describe_frame(frame, syntax); });
  framer.feed({.bytes = input.subspan(1)});
  framer.finish();
}

void read_capture(ByteView input, const std::string& format) {
  File file(std::tmpfile());
  if (input.empty() || std::fwrite(input.data(), 1, input.size(), file.get()) != input.size()) {
    return;
  }
  std::rewind(file.get());
  const std::unique_ptr<Source> source = open_capture(std::move(file), "input", {.format = format});
  std::optional<analyzer::Analysis> analysis;
  if (capture_depth == Depth::analysis) {
    analysis.emplace(hurried(source->info(), input), analyzer::Options{}, analyzer::Pace::file,
                     describe_frame);
  }
  for (std::size_t work = 0; const std::optional<Chunk> chunk =
                                 work < most_bytes_analyzed ? source->next() : std::nullopt;) {
    if (analysis) {
      analysis->feed(*chunk);
    }
    work += chunk->bytes.size() + 1;
  }
  source->skipped();
  source->account();
  if (analysis) {
    analysis->finish();
    ui::report_json(analysis->report());
  }
}

void any_capture(ByteView input) {
  read_capture(input, "");
}

void sigrok(ByteView input) {
  read_capture(input, "sr");
}

void pcap(ByteView input) {
  read_capture(input, "pcap");
}

void networks(ByteView input) {
  const Network network = read_network_text(decode_text(as_text(input), "input").text, "input", {});
  ui::check_text(network, check_network(network));
  if (is_usable(network)) {
    ui::plan_html(network, make_plan(network), {});
  }
}

void layouts(ByteView input) {
  const w0::Layout layout = w0::parse_layout(decode_text(as_text(input), "input").text, "input");
  analyzer::Analysis analysis({}, {.layout = layout}, analyzer::Pace::file, describe_frame);
  analysis.feed({.bytes = input});
  analysis.finish();
}

void filters(ByteView input) {
  const w0::LayoutSyntax syntax(w0::reference_layout());
  analyzer::FrameFilter(as_text(input)).matches({.bytes = input}, syntax);
}

void tag_lists(ByteView input) {
  read_tag_sheets(tag_csv_sheets(decode_text(as_text(input), "input").text), "input",
                  Remarks().warn);
}

/// A workbook's parts, with zeros between them. They are packed here, since an archive's check
/// codes would keep every change from the XML.
void workbooks(ByteView input) {
  constexpr std::array names = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/strings.xml",
                                "xl/sheet.xml"};
  const std::vector<std::string_view> parts = split(as_text(input), '\0');
  const std::unique_ptr<zip_source_t, decltype(&zip_source_free)> memory(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  zip_t* archive = zip_open_from_source(memory.get(), ZIP_TRUNCATE, nullptr);
  zip_source_keep(memory.get());
  for (std::size_t i = 0; i < std::min(names.size(), parts.size()); ++i) {
    zip_file_add(archive, names[i], zip_source_buffer(archive, parts[i].data(), parts[i].size(), 0),
                 0);
  }
  zip_close(archive);
  constexpr std::size_t room_for_headers = 4096;
  Bytes packed(input.size() + room_for_headers);
  zip_source_open(memory.get());
  packed.resize(zip_source_read(memory.get(), packed.data(), packed.size()));
  zip_source_close(memory.get());
  check_network(read_network_sheets(read_workbook(packed, "input"), {}, "input", {}));
}

/// From a server, in reads of any size, and as a log that still has its commands.
void telnet_streams(ByteView input) {
  telnet::Client whole({.line = {.baud = 9600}, .lowers_rts = true});
  whole.open();
  telnet::Client bytewise = whole;
  Bytes data;
  for (const Byte& byte : input) {
    append(data, bytewise.decode({&byte, 1}));
  }
  const bool is_the_same =
      whole.decode(input) == data && whole.take_commands() == bytewise.take_commands();
  assert(is_the_same);
  if (const std::optional<SerialSettings> line = whole.line()) {
    to_text(line->send_time(input.size()));
  }
  read_capture(input, "bin");
}

constexpr auto targets = std::to_array<Named<void (*)(ByteView)>>({
    {frames, "frames"},
    {syntaxes, "syntaxes"},
    {any_capture, "logs"},
    {any_capture, "scopes"},
    {sigrok, "sr"},
    {pcap, "pcap"},
    {telnet_streams, "telnet"},
    {networks, "networks"},
    {workbooks, "workbooks"},
    {tag_lists, "tags"},
    {layouts, "layouts"},
    {filters, "filters"},
    {analyze_edited_traffic, "sequences"},
});

}  // namespace

std::span<const Named<void (*)(ByteView)>> fuzz_targets() {
  return targets;
}

bool accepts(std::string_view target, ByteView input, Depth depth) {
  capture_depth = depth;
  const auto parse = value_named(targets, target).value();
  try {
    parse(input);
    return true;
  } catch (const UserError&) {
    return false;
  }
}

}  // namespace mewlink::testing
