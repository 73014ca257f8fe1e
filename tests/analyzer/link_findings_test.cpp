#include "analyzer/frame_filter.h"
#include "analyzer/recognition/settings_search.h"
#include "core/line/uart.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

/// Units 1 to 4, in the order 1, 4, 2, 3 along the cable.
Network wired(const std::string& events = "") {
  return network_from(R"(station = [
      {unit = 1, position_m = 0, register_start = 0, register_size = 4},
      {unit = 2, position_m = 80, register_start = 4, register_size = 9},
      {unit = 3, position_m = 95, register_start = 20, register_size = 2},
      {unit = 4, position_m = 60, register_start = 30, register_size = 6}]
      event = [)" + events +
                      "]");
}

TEST(LinkFindings, AShortDropoutIsShownAlthoughTheRelaysHideIt) {
  const analyzer::Report report =
      analyze(emulate(wired("{fault = 'power-off', unit = 3, at = '2s', until = '3s'}"), 6s));
  ASSERT_THAT(problems(report.findings), ElementsAre("station-lost"));
  const Finding& lost = report.findings[0];
  EXPECT_THAT(lost.units, ElementsAre(Unit{3}));
  EXPECT_NEAR(to_seconds(*lost.start), 2, 0.06);
  EXPECT_NEAR(to_seconds(*lost.end), 3.5, 0.5);
  EXPECT_THAT(lost.message, HasSubstr("so they did not show"));
  EXPECT_EQ(report.stations[2].assured, true);
}

TEST(LinkFindings, ABreakIsPlacedBetweenTwoStations) {
  const Network network = wired("{fault = 'cable-break', position_m = 70, at = '2s'}");
  for (const w0::Layout& layout : {w0::reference_layout(), other_layout()}) {
    const Finding first =
        analyze(emulate(network, 5s, {.layout = layout}), {.network = network}).findings.at(0);
    EXPECT_EQ(first.code, Code::segment_break);
    EXPECT_THAT(first.units, ElementsAre(Unit{2}, Unit{3}));
    EXPECT_THAT(first.message, HasSubstr("between unit 4 at 60 m and unit 2 at 80 m"));
  }
}

TEST(LinkFindings, TheWireIsComparedWithThePlan) {
  Network larger = wired();
  larger.stations[1].send.registers.size = 10;
  EXPECT_THAT(problems(analyze(emulate(larger, 2s), {.network = wired()}).findings),
              ElementsAre("plan-mismatch"));
  Network slower = wired();
  slower.stations[3].given_scan = 20ms;
  const Findings findings = analyze(emulate(slower, 2s), {.network = wired()}).findings;
  ASSERT_THAT(problems(findings), ElementsAre("cycle-over-plan"));
  EXPECT_THAT(findings[0].units, ElementsAre(Unit{4}));
}

TEST(LinkFindings, RegularNoiseHasItsPeriod) {
  const Findings findings =
      analyze(emulate(wired("{fault = 'noise', every = '250ms'}"), 20s)).findings;
  ASSERT_THAT(problems(findings), ElementsAre("noise"));
  EXPECT_THAT(findings[0].message,
              ::testing::AnyOf(HasSubstr("every 249"), HasSubstr("every 250")));
}

TEST(LinkFindings, AWrongRateAtTheTapComesWithTheRightOne) {
  const Findings findings =
      analyze(emulate(wired("{fault = 'wrong-baud', baud = 57600}"), 3s)).findings;
  ASSERT_THAT(problems(findings), ElementsAre("line-settings"));
  EXPECT_THAT(findings[0].advice, HasSubstr("--baud 115200"));
}

TEST(LinkFindings, SwappedWiresShowEvenWithoutErrorMarks) {
  const Recording usb = through_usb(emulate(wired("{fault = 'polarity-swapped'}"), 3s));
  EXPECT_THAT(problems(analyze(usb).findings), ElementsAre("polarity-swapped"));
}

TEST(LinkFindings, BytesThatWeLostAreNoFaultOfTheLine) {
  const Recording whole = emulate(wired(), 4s);
  Recording holed{.info = whole.info, .end = whole.end};
  for (std::size_t i = 0; i < whole.chunks.size(); ++i) {
    if (i < 100 || i > 212) {
      holed.chunks.add(whole.chunks[i]);
    } else if (i == 212) {
      holed.chunks.add({.time = whole.chunks[i].time, .mark = ErrorMark::overflow});
    }
  }
  EXPECT_THAT(problems(analyze(holed).findings), ElementsAre("capture-gap"));
}

TEST(LineFindings, RequestsThatComeTwiceAreAnEcho) {
  const std::string request = from_hex("01 03 0000 0001 840A");
  std::vector<std::string> frames;
  for (int poll = 0; poll < 10; ++poll) {
    frames.insert(frames.end(), {request + request, from_hex("01 03 02 1234 B533")});
  }
  EXPECT_THAT(problems(analyze(recording_of(frames)).findings), ElementsAre("echo"));
}

TEST(SettingsSearch, EndsAtTheLinesOwnRateAndFormat) {
  const Recording traffic = emulate(wired(), 400ms, {.layout = other_layout()});
  const analyzer::Options options;
  for (const SerialSettings line : {SerialSettings{230400},
                                    {9600, {8, Parity::none}},
                                    {19200, {8, Parity::even}},
                                    {38400, {7, Parity::even}}}) {
    const Edges edges = transmit(traffic.chunks.bytes(), time_zero, line);
    analyzer::SettingsSearch search(std::nullopt, options);
    for (int tries = 0; tries < 60 && !search.result(); ++tries) {
      ChunkLog heard;
      add_as_chunks(receive(edges, search.trying()), search.trying().send_time(1),
                    Direction::received, heard);
      search.judge(heard);
    }
    EXPECT_EQ(to_text(search.result().value_or(SerialSettings{50})), to_text(line));
  }
}

TEST(FrameFilter, SelectsByEachProperty) {
  const Recording recording = emulate(wired(), 430ms);  // Ten cycles of five frames.
  const auto count = [&](std::string_view text) {
    const analyzer::FrameFilter filter(text);
    int matches = 0;
    analyze(recording, {}, [&](const Frame& frame, const std::shared_ptr<const Syntax>& syntax) {
      matches += frame.number <= 45 && filter.matches(frame, *syntax) ? 1 : 0;
    });
    return matches;
  };
  EXPECT_EQ(count(""), 45);
  EXPECT_EQ(count("unit == 1"), 18);
  EXPECT_EQ(count("UNIT=1 && kind != link-table"), 9);
  EXPECT_EQ(count("unit == 2 or unit == 3 and not ok"), 9);
  EXPECT_EQ(count("(unit == 2 or unit == 3) and ok == false"), 0);
  EXPECT_EQ(count("address == ld21"), 9);
  EXPECT_EQ(count("time < 10ms"), 1);
  EXPECT_THAT(error_of([&] { count("unti == 1"); }), HasSubstr("unit"));
  EXPECT_THAT(error_of([&] { count("(ok"); }), HasSubstr("never closed"));
  EXPECT_THAT(error_of([&] { count("unit =="); }), HasSubstr("a value"));
}

}  // namespace
}  // namespace mewlink::testing
