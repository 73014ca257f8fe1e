#include "tests/fuzz/targets.h"

#include <cstdio>

#include "analyzer/analysis.h"
#include "analyzer/frame_filter.h"
#include "core/io/capture/capture_file.h"
#include "core/io/encoding.h"
#include "core/network/file/network_file.h"
#include "core/network/rules/rules.h"
#include "core/protocols/w0/layout_syntax.h"
#include "emulator/plc/responder.h"
#include "ui/report/html.h"
#include "ui/report/json.h"
#include "ui/report/text.h"

namespace mewlink::testing {
namespace {

// A small file may stand for hours of traffic, which would only slow the search.
constexpr std::size_t most_bytes_analyzed = 20'000;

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
    if (variant.protocol != Protocol::mewtocol7) {  // Which is only decoded.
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

void read_capture(ByteView input, const std::string& format) {
  File file(std::tmpfile());
  if (input.empty() || std::fwrite(input.data(), 1, input.size(), file.get()) != input.size()) {
    return;
  }
  std::rewind(file.get());
  const std::unique_ptr<Source> source = open_capture(std::move(file), "input", {.format = format});
  analyzer::Analysis analysis(hurried(source->info(), input), {}, analyzer::Pace::file,
                              describe_frame);
  for (std::size_t work = 0; const std::optional<Chunk> chunk =
                                 work < most_bytes_analyzed ? source->next() : std::nullopt;) {
    analysis.feed(*chunk);
    work += chunk->bytes.size() + 1;
  }
  analysis.finish();
  ui::report_json(analysis.report());
}

void logs(ByteView input) {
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

constexpr auto targets = std::to_array<Named<void (*)(ByteView)>>({{frames, "frames"},
                                                                   {logs, "logs"},
                                                                   {sigrok, "sr"},
                                                                   {pcap, "pcap"},
                                                                   {networks, "networks"},
                                                                   {layouts, "layouts"},
                                                                   {filters, "filters"}});

}  // namespace

std::span<const Named<void (*)(ByteView)>> fuzz_targets() {
  return targets;
}

bool accepts(std::string_view target, ByteView input) {
  const auto parse = value_named(targets, target).value();
  try {
    parse(input);
    return true;
  } catch (const UserError&) {
    return false;
  }
}

}  // namespace mewlink::testing
