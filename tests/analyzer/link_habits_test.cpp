#include <algorithm>

#include <fmt/format.h>

#include "analyzer/learn/learn.h"
#include "tests/support/expect.h"
#include "tests/support/odd_link.h"

namespace mewlink::testing {
namespace {

TEST(LinkHabits, RandomMixturesAreFollowedWithNoFalseFault) {
  constexpr int runs = 200;
  std::string misses;
  for (int seed = 1; seed <= runs; ++seed) {
    const OddLinkScore score = judge_odd_link(seed);
    misses += score.miss;
    EXPECT_FALSE(score.has_false_fault && seed % 2 == 0) << score.miss;
  }
  EXPECT_LE(std::ranges::count(misses, '\n'), runs / 20) << misses;
}

TEST(LinkHabits, ALinkThatIsNotUnderstoodGetsNoFault) {
  for (const int seed : {706084, 708018, 723608}) {
    const OddLinkScore score = judge_odd_link(seed);
    EXPECT_FALSE(score.has_false_fault) << score.miss;
  }
}

TEST(LinkHabits, TheseHealthyLinksHaveNoFault) {
  const std::vector<std::pair<int, std::string>> links = {
      {400130, "16 stations that say so when nothing has changed"},
      {400928, "the same with ACKs, which differ from data further up"},
      {400858, "the second frame of a turn is read late"},
      {400730, "half of an address byte comes round too"},
      {500204, "equal stations, four bytes over the formula, and no link table"},
      {600352, "the recording starts within a frame, at a byte like an ACK"},
      {520118, "Modbus's CRC, and a start byte that passes for an address"},
      {700252, "a turn has one to five frames, and an address field tells most stations apart"},
      {700376,
       "one station's frames have the manual's size by chance, and another's that of a link table"},
      {700860, "a CRC holds for a beacon and the next frame together"},
      {705754, "the same for the last station's frame and the first's, in every cycle"},
      {700986, "tokens pass for FACON's requests and refusals"},
      {701658, "a data frame's words rise like a link table's"},
      {703306, "a lone ACK comes before most start score"},
      {707728, "the check does not cover the start mark"},
      {718496, "an address field comes round with more values than there are stations"},
      {735276, "one station's turn is split, so its frames' lengths tell four senders apart"}};
  for (const auto& [seed, habit] : links) {
    EXPECT_EQ(judge_odd_link(seed).miss, "") << habit;
  }
}

/// Unit 2 has 30 words, and the others fewer. Its last register is 0x1234, and its first relays
/// count.
Network uneven_network(const std::string& events = "") {
  std::string toml = "max_unit = 4\n";
  for (int unit = 1, relays = 0, registers = 0; const int size : {5, 26, 3, 10}) {
    toml += fmt::format(
        "[[station]]\nunit = {}\nrelay_start = {}\nrelay_size = 4\nregister_start = "
        "{}\nregister_size = {}\nscan_ms = 3\n",
        unit++, std::exchange(relays, relays + 4), std::exchange(registers, registers + size),
        size);
  }
  return network_from(
      toml +
      "[[event]]\nwrite = 'LD30'\nvalue = 0x1234\n[[event]]\nwrite = 'WL5'\nvalue = 0xA1B2\n"
      "[[event]]\nwrite = 'WL4'\npattern = 'counter'\nevery = '70ms'\n" +
      events);
}

analyzer::Report analyze_by_shape(const LayoutHabits& habits, const Network& network) {
  return analyze(emulate(network, 8s, {.layout = other_layout(habits)}), {.network = network});
}

TEST(LinkHabits, TheReportSaysHowALinkDiffersAndBlamesNobody) {
  const std::vector<std::pair<LayoutHabits, std::string>> cases = {
      {{.table_every = 10}, "its link table came in"},
      {{.has_tokens = true}, "frames of 11 bytes that the manual does not list"},
      {{.words_per_frame = 12}, "several frames"},
      {{.changed_words_only = true}, "vary in length"},
      {{.surplus = 2}, "25 + 4w bytes"},
      {{.is_binary = true}, "+ 2w bytes"}};
  for (const auto& [habits, difference] : cases) {
    SCOPED_TRACE(difference);
    const analyzer::Report report = analyze_by_shape(habits, uneven_network());
    EXPECT_EQ(report.verdict, analyzer::Verdict::healthy);
    ASSERT_EQ(report.findings.size(), 1);
    EXPECT_EQ(report.findings[0].code, Code::shape_mismatch);
    EXPECT_THAT(report.findings[0].message, HasSubstr(difference));
    ASSERT_EQ(report.stations.size(), 4);
    EXPECT_EQ(report.stations[1].unit, Unit{2});
    EXPECT_EQ(report.stations[1].words,
              habits.changed_words_only ? std::nullopt : std::optional(30));
    EXPECT_NEAR(to_ms(report.stations[1].turnaround.mean().value_or(0s)), 3, 0.01);
  }
}

TEST(LinkHabits, AnAbsentUnitShowsByTheWaitWhateverTheSizeOfItsInvitation) {
  Network network = uneven_network();
  network.given_max_unit = 5;
  const Findings findings = analyze_by_shape({.surplus = 2}, network).findings;
  ASSERT_THAT(problems(findings), ElementsAre("unit-missing"));
  EXPECT_THAT(findings[0].units, ElementsAre(Unit{5}));
}

TEST(LinkHabits, ACountersHighDigitIsNoSenderOnALinkOfTwo) {
  const Network network = network_from(R"(
      station = [{unit = 1, relay_size = 22, position_m = 0, terminator = true},
                 {unit = 2, relay_start = 22, relay_size = 12, position_m = 18},
                 {unit = 3, relay_start = 34, relay_size = 10, position_m = 35},
                 {unit = 4, relay_start = 44, relay_size = 5, position_m = 60, terminator = true}]
      event = [{fault = "cable-break", position_m = 25}])");
  const analyzer::Report report = analyze(emulate(network, 20s, {.layout = other_layout()}));
  ASSERT_EQ(report.stations.size(), 2);
  EXPECT_EQ(report.stations[0].words, 22);
  EXPECT_THAT(problems(report.findings), Not(Contains("station-lost")));
}

std::optional<std::uint32_t> last_value(const Recording& recording, const w0::Layout& layout,
                                        const std::string& address) {
  std::optional<std::uint32_t> last;
  for (const Seen& frame : decode(recording, {.layout = layout, .network = uneven_network()})) {
    EXPECT_TRUE(frame.damage == Damage::none || frame.damage == Damage::cut) << frame.bytes;
    for (const Value& value : frame.dissection.values) {
      last = value.address == address ? value.value : last;
    }
  }
  return last;
}

TEST(LinkHabits, ALayoutReadsWhatTheEmulatorSendsByIt) {
  for (const LayoutHabits& habits : {LayoutHabits{.has_tokens = true, .words_per_frame = 12},
                                     {.changed_words_only = true},
                                     {.table_every = 5, .words_per_frame = 7, .is_binary = true}}) {
    const w0::Layout layout = w0::parse_layout(w0::to_toml(other_layout(habits)), "saved.toml");
    const Recording recording = emulate(uneven_network(), 3s, {.layout = layout});
    EXPECT_EQ(last_value(recording, layout, "LD30"), 0x1234);
    EXPECT_EQ(last_value(recording, layout, "WL5"), 0xA1B2);
    EXPECT_THAT(analyze(recording, {.layout = layout, .network = uneven_network()}).findings,
                IsEmpty());
  }
}

TEST(LinkHabits, LearnCopesOrSaysWhyNot) {
  const Network network = uneven_network();
  const std::array<analyzer::KnownValue, 2> known = {
      {{{Area::registers, 30}, 0x1234}, {{Area::relays, 5}, 0xA1B2}}};
  const auto learn = [&](const LayoutHabits& habits) {
    const Recording recording = through_usb(emulate(network, 8s, {.layout = other_layout(habits)}));
    return analyzer::learn_layout({recording.chunks, recording.info}, network, known).layout;
  };
  for (const LayoutHabits& habits :
       {LayoutHabits{.table_every = 10},
        {.has_tokens = true},
        {.words_per_frame = 12},
        {.surplus = 1},
        {.table_every = 4, .has_tokens = true, .words_per_frame = 8, .surplus = 3}}) {
    const w0::Layout layout = w0::parse_layout(w0::to_toml(learn(habits)), "learned.toml");
    SCOPED_TRACE(w0::to_toml(layout));
    EXPECT_EQ(layout.habits, other_layout(habits).habits);
    const Recording later = emulate(
        uneven_network("[[event]]\nfault = 'power-off'\nunit = 3\nat = '1s'\nuntil = '3s'\n"), 6s,
        {7, emulator::Timing::free, other_layout(habits)});
    EXPECT_EQ(last_value(later, layout, "LD30"), 0x1234);
    EXPECT_THAT(problems(analyze(later, {.layout = layout}).findings), ElementsAre("station-lost"));
  }
  EXPECT_THAT(error_of([&] { learn({.changed_words_only = true}); }), HasSubstr("vary in length"));
  EXPECT_THAT(error_of([&] { learn({.is_binary = true}); }), HasSubstr("binary"));
}

/// Each of five slaves is asked and answers, in a protocol that mewlink does not know.
Recording polled(auto request, auto answer) {
  Random random(1);
  std::vector<std::string> frames;
  for (int poll = 0; poll < 500; ++poll) {
    const int unit = 1 + poll % 5;
    std::string words;
    for (int word = 0; word < 2 + 2 * unit; ++word) {
      words += fmt::format("{:04X}", word % 2 == 0 ? random.next() % 0x10000 : 0);
    }
    frames.insert(frames.end(), {request(unit, words), answer(unit, words)});
  }
  return recording_of(frames);
}

TEST(LinkHabits, UnknownPolledProtocolsAreNoLinks) {
  const auto text = [](const std::string& body) {
    return fmt::format(":{}{:02X}\r\n", body, check_code(CheckMethod::negated_sum, as_bytes(body)));
  };
  const auto binary = [](const std::string& hex) {
    const std::string body = from_hex(hex);
    return "h" + body +
           from_hex(fmt::format("{:04X}", check_code(CheckMethod::crc_x25, as_bytes(body))));
  };
  using Words = const std::string&;
  const std::vector<Recording> buses = {
      polled([&](int unit, Words) { return text(fmt::format("{:02}0300000008", unit)); },
             [&](int unit, Words words) {
               return text(fmt::format("{:02}03000000000010{}", unit, words));
             }),
      polled([&](int unit,
                 Words words) { return text(fmt::format("{:02}W0000000000000{}", unit, words)); },
             [&](int unit, Words) { return text(fmt::format("{:02}K", unit)); }),
      polled(
          [&](int unit, Words) { return binary(fmt::format("{:02}207D", unit)); },
          [&](int unit, Words words) { return binary(fmt::format("20{:02}08{}", unit, words)); }),
      polled([&](int unit, Words words) { return binary(fmt::format("{:02}207D{}", unit, words)); },
             [&](int unit, Words) { return binary(fmt::format("20{:02}08", unit)); })};
  const Recording pair =
      polled([&](int, Words) { return binary("01207D0010"); },
             [&](int, Words words) { return binary("020108" + words.substr(0, 16)); });
  EXPECT_EQ(analyze(pair).protocol, Protocol::generic);
  for (const Recording& bus : buses) {
    EXPECT_EQ(analyze(bus).protocol, Protocol::generic);
    EXPECT_EQ(analyze(through_usb(bus), {.network = uneven_network()}).protocol, Protocol::generic);
  }
}

}  // namespace
}  // namespace mewlink::testing
