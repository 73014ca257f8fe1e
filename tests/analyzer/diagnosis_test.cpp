#include <set>

#include <fmt/format.h>

#include "core/protocols/modbus/modbus_syntax.h"
#include "tests/support/adapters.h"
#include "tests/support/asking.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"

namespace mewlink::testing {
namespace {

using analyzer::Report;

Network network_in(const std::string& file) {
  return network_from(contents_of(source_path(file)));
}

std::string modbus(int unit, std::string_view body) {
  return std::string(as_text(modbus::seal(Unit{unit}, as_bytes(from_hex(body)))));
}

/// `count` exchanges with unit 1, of which those that `is_answered` refuses get no answer.
Recording polls(int count, const std::function<bool(int)>& is_answered) {
  Recording recording{{.line = SerialSettings{}, .timestamps = Timestamps::wire}};
  const std::string request = modbus(1, "03 0000 0001");
  const std::string answer = modbus(1, "03 02 1234");
  for (int poll = 0; poll < count; ++poll, recording.end += 100ms) {
    recording.chunks.add({recording.end, as_bytes(request)});
    if (is_answered(poll)) {
      recording.chunks.add({recording.end + 10ms, as_bytes(answer)});
    }
  }
  return recording;
}

std::vector<std::string> unchecked_in(const Report& report) {
  std::vector<std::string> subjects;
  std::ranges::transform(report.not_checked, std::back_inserter(subjects),
                         &analyzer::Unchecked::subject);
  return subjects;
}

TEST(Incidents, EachFaultOfAnHourHasItsOwnStartAndEnd) {
  const Network hall = network_in("tests/cases/hall-hour.toml");
  const Report report = analyze(emulate(hall, 1h), {.network = hall});
  ASSERT_EQ(report.incidents.size(), hall.faults.size());
  const std::array codes_in_turn = {Code::station_errors, Code::station_lost, Code::noise,
                                    Code::station_lost};
  for (std::size_t i = 0; i < hall.faults.size(); ++i) {
    const analyzer::Incident& incident = report.incidents[i];
    const FaultEvent& fault = hall.faults[i];
    EXPECT_EQ(incident.code, codes_in_turn[i]);
    EXPECT_EQ(incident.units, fault.unit ? std::vector{*fault.unit} : std::vector<Unit>());
    EXPECT_NEAR(to_seconds(*incident.start), to_seconds(fault.at), 1);
    EXPECT_NEAR(to_seconds(*incident.end), to_seconds(fault.until), 1.5);
  }
  ASSERT_THAT(problems(report.findings), ElementsAre("station-errors", "noise", "station-lost"));
  EXPECT_THAT(report.findings[2].message, HasSubstr("dropped out 2 times"));
  EXPECT_EQ(report.findings[2].ongoing, false);
}

TEST(Incidents, AFaultThatLastsIsOneIncidentAndStillGoesOn) {
  const Report report = analyze(polls(30'000, [](int poll) { return poll < 1000; }));
  ASSERT_EQ(report.incidents.size(), 1);
  EXPECT_EQ(report.incidents[0].start, time_zero + 100s);
  EXPECT_EQ(report.incidents[0].end, std::nullopt);
  EXPECT_EQ(report.findings.at(0).ongoing, true);
  EXPECT_THAT(report.findings[0].message, HasSubstr("28999 of 30000"));
}

TEST(Incidents, OnlyTheFirstAndTheLatestAreKeptButAllAreCounted) {
  constexpr int dropouts = 1500;
  const Report report =
      analyze(polls(dropouts * 100, [](int poll) { return poll % 100 < 50 || poll % 100 >= 60; }));
  EXPECT_EQ(report.incidents.size(), 1000);
  EXPECT_EQ(report.incidents_omitted, dropouts - 1000);
  EXPECT_EQ(report.incidents.front().start, time_zero + 5s);
  EXPECT_EQ(report.incidents.back().start, time_zero + (dropouts - 1) * 10s + 5s);
  ASSERT_THAT(problems(report.findings), ElementsAre("no-response"));
  EXPECT_THAT(report.findings[0].message, HasSubstr("15000 of 150000"));
}

TEST(Severity, GoesByRate) {
  const auto severity_with = [](int count, int one_in) {
    return analyze(polls(count, [one_in](int poll) { return poll % one_in != one_in / 2; }))
        .findings.at(0)
        .severity();
  };
  EXPECT_EQ(severity_with(50'000, 50'000), Severity::info);
  EXPECT_EQ(severity_with(5000, 100), Severity::warning);
  EXPECT_EQ(severity_with(500, 3), Severity::error);
}

TEST(Edges, TheRequestOrAnswerAtEitherEndIsNoFault) {
  const std::string write = modbus(2, "06 000A 05DC");  // Its answer is a copy.
  const std::string read = modbus(1, "03 0000 0001");
  const std::string answer = modbus(1, "03 02 1234");
  const Report report =
      analyze(recording_of({write, read, answer, write, write, read, answer, write, write, read}));
  EXPECT_THAT(report.findings, IsEmpty());
  EXPECT_EQ(report.verdict, analyzer::Verdict::healthy);
}

TEST(Effects, MendingACableBlamesNoBystander) {
  const Network hall = network_in("tests/cases/hall-break.toml");
  for (const std::uint64_t seed : {1, 2, 3}) {
    const Report report = analyze(emulate(hall, 40s, {.seed = seed}), {.network = hall});
    ASSERT_THAT(problems(report.findings), ElementsAre("segment-break"));
    EXPECT_THAT(report.findings[0].units, ElementsAre(Unit{7}, Unit{8}, Unit{9}));
    const auto& frames = report.findings[0].frames;
    EXPECT_EQ(std::set(frames.begin(), frames.end()).size(), frames.size());
    EXPECT_THAT(report.findings[0].message, HasSubstr("share a power supply"));
    EXPECT_THAT(report.findings[0].alternatives, ElementsAre(Code::station_lost));
  }
}

/// By shape, with unit 3 kept out for a while although it answers.
Findings when_kept_out(Duration how_long) {
  Network network = network_from("add_wait_ms = 400\n" + uniform_toml(4, 2, 4, 5));
  network.faults = {{.fault = Fault::area_overlap,
                     .at = time_zero + 2s,
                     .until = time_zero + 2s + how_long,
                     .unit = Unit{3}}};
  return analyze(emulate(network, 20s, {.layout = other_layout()}), {.network = network}).findings;
}

TEST(Assumptions, AStationThatNeedsAFewInvitationsIsNoOverlap) {
  EXPECT_THAT(problems(when_kept_out(1400ms)), ElementsAre("station-lost"));
  const Findings findings = when_kept_out(15s);
  ASSERT_THAT(problems(findings), ElementsAre("station-lost", "area-overlap"));
  EXPECT_EQ(findings[1].confidence, Confidence::possible);
  EXPECT_EQ(findings[1].severity(), Severity::warning);
}

TEST(Adapters, TheCauseOfEachSampleIsTheSameThroughAny) {
  for (const char* name :
       {"power-off", "cable-break", "intermittent", "polarity-swapped", "polarity-swapped-at-tap",
        "noise", "terminator-missing", "bias-missing", "wrong-baud", "unit-duplicate"}) {
    const Network network = network_in(fmt::format("captures/{}.toml", name));
    const Recording wire = emulate(network, 10s);
    const Finding exact = analyze(wire, {.network = network}).findings.at(0);
    for (const Adapter adapter : {Adapter::ftdi, Adapter::ch340}) {
      const Finding tapped = analyze(through(adapter, wire), {.network = network}).findings.at(0);
      EXPECT_EQ(tapped.name(), exact.name()) << name;
      EXPECT_EQ(tapped.units, exact.units) << name;
    }
  }
}

TEST(Adapters, AParityErrorThatCannotArriveIsSaidNotToBeChecked) {
  const Network bus = network_from(polled_toml(Protocol::modbus) +
                                   "[[event]]\nfault = 'wrong-format'\nunit = 2\nformat = '8E1'");
  const Recording wire = emulate(bus, 10s);
  for (const Adapter adapter : {Adapter::exact, Adapter::ftdi}) {
    const Report report = analyze(through(adapter, wire));
    ASSERT_THAT(problems(report.findings), ElementsAre("line-settings"));
    EXPECT_THAT(report.findings[0].units, ElementsAre(Unit{2}));
    EXPECT_THAT(unchecked_in(report), Not(Contains("parity")));
  }
  EXPECT_THAT(unchecked_in(analyze(through(Adapter::ch340, wire))), Contains("parity"));
}

TEST(Names, AStationOfUnknownNumberHasItsPossibleUnits) {
  UnitSet units;
  units.insert(Unit{1});
  units.insert(Unit{5});
  EXPECT_EQ(analyzer::station_label(std::nullopt, units, 0), "unit 1 or 5");
  EXPECT_EQ(analyzer::station_label(std::nullopt, {}, 1), "the 2nd sender");
  EXPECT_EQ(analyzer::station_label(Unit{3}, {}, 1), "unit 3");
}

TEST(Modbus, AStandardFunctionWithAVendorsLengthIsSound) {
  const std::vector<Seen> frames =
      decode(recording_of({modbus(9, "03 0010 0001"), modbus(9, "03 02 0001"), modbus(9, "10 01"),
                           modbus(9, "10 0102 0304 0506 07")}));
  ASSERT_EQ(frames.size(), 4);
  EXPECT_EQ(frames[2].dissection.summary,
            "write registers in a form of the vendor's own, 1 byte of data");
  EXPECT_EQ(frames[3].kind, FrameKind::response);
  EXPECT_EQ(frames[3].damage, Damage::none);
}

TEST(Modbus, AnAnswerWhoseFirstBytesHaveAGoodCrcIsOneFrame) {
  const std::string request = modbus(1, "03 0000 0008");
  const std::string answer = modbus(1, "03 10 123456") + std::string(13, '\0');
  Recording recording{{.line = SerialSettings{}, .timestamps = Timestamps::wire}};
  for (int poll = 0; poll < 2000; ++poll, recording.end += 100ms) {
    recording.chunks.add({recording.end, as_bytes(request)});
    const Instant start = recording.end + 10ms;
    recording.chunks.add({start, as_bytes(answer).first(10)});
    recording.chunks.add({start + SerialSettings{}.send_time(10), as_bytes(answer).subspan(10)});
  }
  const Report report = analyze(recording);
  EXPECT_EQ(report.frames, 4000);
  EXPECT_THAT(problems(report.findings), IsEmpty());
}

TEST(Edges, GarbageThatLastsToTheEndIsNoEdge) {
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    Network bus = random_polled_bus(random, Protocol::mewtocol);
    bus.faults = {{.fault = Fault::polarity_swapped, .at = time_zero + 3s}};
    const Report report = analyze(through(Adapter::ftdi, emulate(bus, 6s), 16ms));
    EXPECT_THAT(problems(report.findings), Contains("polarity-swapped")) << seed;
  }
}

TEST(Recognition, AMastersWrongCheckCodeDoesNotMakeABusALink) {
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    Network bus = random_polled_bus(random, Protocol::fxlink);
    bus.faults = {{.fault = Fault::check_bug, .at = time_zero + 3500ms, .bug = CheckBug::swapped}};
    EXPECT_EQ(analyze(emulate(bus, 40s)).protocol, Protocol::fxlink) << seed;
  }
}

}  // namespace
}  // namespace mewlink::testing
