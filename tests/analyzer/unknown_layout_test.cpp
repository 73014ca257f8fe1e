#include <algorithm>

#include "tests/support/expect.h"
#include "tests/support/foreign_link.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

constexpr int designs = 150;

analyzer::LearnedLayout learn(const Recording& recording, const Network& network,
                              std::span<const analyzer::KnownValue> known) {
  return analyzer::learn_layout({recording.chunks, recording.info}, network, known);
}

/// As if the recording had started in the middle of the first frame.
Recording joined_late(const Recording& whole) {
  Recording late{.info = whole.info, .end = whole.end};
  for (std::size_t i = 0; i < whole.chunks.size(); ++i) {
    Chunk chunk = whole.chunks[i];
    chunk.bytes = chunk.bytes.subspan(i == 0 ? chunk.bytes.size() / 2 : 0);
    late.chunks.add(chunk);
  }
  return late;
}

void expect_shape(const ForeignLink& link, const Recording& recording) {
  const analyzer::Report report = analyze(recording, {.network = link.network});
  ASSERT_EQ(report.protocol, Protocol::w0);
  EXPECT_EQ(report.layout, std::nullopt);
  EXPECT_EQ(report.bad_frames, 0);
  std::vector<std::pair<int, int>> planned;
  std::vector<std::pair<int, int>> seen;
  planned.reserve(link.network.stations.size());
  seen.reserve(report.stations.size());
  for (const Station& station : link.network.stations) {
    planned.emplace_back(number(station.unit), total_words(station.send));
  }
  for (const analyzer::StationReport& station : report.stations) {
    seen.emplace_back(number(station.unit.value_or(Unit{})), station.words.value_or(-1));
  }
  EXPECT_EQ(seen, planned);
  EXPECT_NEAR(to_ms(report.cycle.summary().mean().value_or(0s)) / to_ms(link.mean_cycle), 1, 0.01);
  const bool has_absent = std::ssize(planned) < link.network.max_unit();
  EXPECT_EQ(problems(report.findings),
            std::vector<std::string>(has_absent ? 1 : 0, "unit-missing"));
}

TEST(UnknownLayout, ShapeGivesStationsAndCycleOnTheWireAndThroughUsb) {
  for (int design = 1; design <= designs; ++design) {
    SCOPED_TRACE(design);
    const ForeignLink link = foreign_link(design, 1, 5s);
    expect_shape(link, link.wire);
    expect_shape(link, through_usb(joined_late(link.wire)));
  }
}

void expect_values(const ForeignLink& link, const w0::Layout& layout) {
  std::vector<std::vector<Value>> values;
  int damaged = 0;
  for (const Seen& frame : decode(link.wire, {.layout = layout})) {
    damaged += frame.damage != Damage::none ? 1 : 0;
    if (frame.kind == FrameKind::data && frame.damage == Damage::none) {
      values.push_back(frame.dissection.values);
    }
  }
  EXPECT_TRUE(values == link.values) << w0::to_toml(layout);
  EXPECT_EQ(damaged, link.damaged) << w0::to_toml(layout);
}

TEST(UnknownLayout, ALearnedLayoutReadsEveryValueOfAnotherCapture) {
  for (int design = 1; design <= designs; ++design) {
    SCOPED_TRACE(design);
    const ForeignLink first = foreign_link(design, 1, 5s, 0.01);
    const Recording capture = design % 2 == 0 ? first.wire : through_usb(joined_late(first.wire));
    std::string file;
    EXPECT_EQ(
        error_of([&] { file = w0::to_toml(learn(capture, first.network, first.known).layout); }),
        "no error");
    if (!file.empty()) {
      expect_values(foreign_link(design, 2, 3s, 0.02), w0::parse_layout(file, "learned.toml"));
    }
  }
}

TEST(UnknownLayout, WithoutKnownValuesLearnFindsTheWordsOrRefuses) {
  int learned = 0;
  for (int design = 1; design <= designs; ++design) {
    SCOPED_TRACE(design);
    const ForeignLink link = foreign_link(design, 1, 5s);
    const auto header = [](const analyzer::LearnedLayout& result) {
      return result.layout.format(FrameKind::data).payload_at;
    };
    const std::string error = error_of([&] {
      const analyzer::LearnedLayout result = learn(link.wire, link.network, {});
      EXPECT_EQ(header(result), header(learn(link.wire, link.network, link.known)));
      EXPECT_THAT(result.open, Contains(HasSubstr("byte order of a word is unknown")));
      ++learned;
    });
    EXPECT_THAT(error, ::testing::AnyOf("no error", HasSubstr("--known")));
  }
  EXPECT_GE(learned, designs * 8 / 10);
}

TEST(UnknownLayout, LearnRefusesWhatTheCaptureDoesNotSupport) {
  const ForeignLink link = foreign_link(1, 1, 5s);
  const std::array<analyzer::KnownValue, 1> wrong = {{{{Area::registers, 0}, 0x4321}}};
  EXPECT_THAT(error_of([&] { learn(link.wire, link.network, wrong); }),
              HasSubstr("never sends 0x4321"));
  EXPECT_THAT(error_of([&] { learn(link.wire, uniform_network(2, 30, 60, 5), {}); }),
              HasSubstr("network file"));
  EXPECT_THAT(error_of([&] { learn(foreign_link(1, 1, 1ms).wire, link.network, {}); }),
              HasSubstr("Record for longer"));
  const Network idle = uniform_network(4, 2, 2, 5);
  EXPECT_THAT(error_of([&] { learn(emulate(idle, 3s, {.layout = other_layout()}), idle, {}); }),
              HasSubstr("--known"));
}

TEST(UnknownLayout, ATableAsLongAsADataFrameIsStillATable) {
  // 13 + 2 x 7 = 23 + 4 x 1
  const analyzer::Report report =
      analyze(emulate(uniform_network(7, 0, 1, 2), 2s, {.layout = other_layout()}));
  ASSERT_EQ(report.stations.size(), 7);
  EXPECT_NEAR(to_ms(*report.cycle.median()), 8 * (2 + 27 * 11 / 115.2), 0.01);
  EXPECT_EQ(report.stations[0].unit, std::nullopt);
}

TEST(UnknownLayout, AdditionAttemptsAloneNameNoUnit) {
  const Network network = network_from("max_unit = 4\n" + uniform_toml(3, 2, 4, 5));
  const Findings findings = analyze(emulate(network, 9s, {.layout = other_layout()})).findings;
  ASSERT_THAT(problems(findings), ElementsAre("unit-missing"));
  EXPECT_THAT(findings[0].units, IsEmpty());
}

TEST(UnknownLayout, OtherSizesThatRepeatAreAMismatchWithTheirSequence) {
  std::vector<std::string> frames;
  for (int cycle = 0; cycle < 30; ++cycle) {
    for (const std::size_t size : {40, 64, 52, 18}) {
      frames.push_back("%" + std::string(size - 2, static_cast<char>('0' + cycle % 10)) + "\r");
    }
  }
  const analyzer::Report report = analyze(recording_of(frames));
  EXPECT_THAT(problems(report.findings), ElementsAre("shape-mismatch"));
  ASSERT_TRUE(report.sequence);
  EXPECT_THAT(report.sequence->sizes, ElementsAre(40, 64, 52, 18));
  EXPECT_NEAR(to_ms(report.sequence->period.value_or(0s)), 80 + 174 * 11 / 115.2, 0.01);
}

TEST(UnknownLayout, TextAndNoiseAreNoLink) {
  Random random(1);
  std::vector<std::string> noise;
  for (int burst = 0; burst < 400; ++burst) {
    noise.emplace_back(23 + 4 * random.between(0, 9), '\0');
    std::ranges::generate(noise.back(), [&] { return static_cast<char>(random.next()); });
  }
  EXPECT_EQ(analyze(recording_of(noise)).protocol, Protocol::generic);
  const std::vector<std::string> scale(200, "ST,GS,+0001234.50kg,0000A\r\n");
  EXPECT_EQ(analyze(recording_of(scale)).protocol, Protocol::generic);
}

}  // namespace
}  // namespace mewlink::testing
