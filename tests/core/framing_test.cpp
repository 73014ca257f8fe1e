#include "core/protocols/w0/codec.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

std::string with_sum(const std::string& text) {
  unsigned sum = 0;
  for (const char character : text) {
    sum += static_cast<Byte>(character);
  }
  return fmt::format("{}{:02X}\r", text, sum % 256);
}

TEST(ReferenceLayout, AFrameHasTheManualsSizeAndItsWordsLowByteFirst) {
  const std::array<Word, 1> relays = {0x1234};
  Bytes frame;
  w0::encode(w0::reference_layout(), w0::reference_layout().format(FrameKind::data),
             {.kind = FrameKind::data,
              .unit = Unit{2},
              .run = true,
              .block = 0,
              .max_unit = 4,
              .range = PerArea<int>{64, 128},
              .send = SendAreas{{20, 1}, {0, 0}}},
             {relays, {}}, frame);
  EXPECT_EQ(as_text(frame), with_sum("~D0210044080140100003412"));
  EXPECT_EQ(frame.size(), 23 + 4);
}

TEST(ReferenceLayout, DamageCostsOnlyItsOwnFrame) {
  const std::string good = with_sum("~D0210044080140100003412");
  std::string changed = good;
  changed[21] = '5';
  const std::vector<Seen> frames = decode(recording_of({good, changed, good.substr(0, 15), good}),
                                          {.layout = w0::reference_layout()});
  ASSERT_EQ(frames.size(), 4);
  EXPECT_EQ(frames[1].damage, Damage::check);
  EXPECT_THAT(frames[1].dissection.values, IsEmpty());
  EXPECT_EQ(frames[2].damage, Damage::format);
  EXPECT_THAT(frames[3].dissection.values, ElementsAre(Value{"WL20", 0x1234}));
}

TEST(ReferenceLayout, OneHugeChunkGivesEveryFrameAtItsTime) {
  const std::string frame = with_sum("~D0210044080140100003412");
  constexpr std::size_t count = 6000;
  std::string all;
  for (std::size_t i = 0; i < count; ++i) {
    all += frame;
  }
  const Recording recording = recording_of({all});
  std::vector<Instant> starts;
  analyze(recording, {}, [&starts](const Frame& one, const auto& /*syntax*/) {
    EXPECT_TRUE(one.ok());
    starts.push_back(one.start);
  });
  ASSERT_EQ(starts.size(), count);
  EXPECT_NEAR(to_ms(starts.back() - starts.front()),
              to_ms(recording.info.send_time(all.size() - frame.size())), 0.1);
}

TEST(LayoutFile, APatternNeedNotHaveTheManualsSizeButHasALimit) {
  std::string toml = w0::to_toml(w0::reference_layout());
  toml.replace(toml.find("{run:1}"), 7, "{run:2}");
  EXPECT_EQ(w0::parse_layout(toml, "mine.toml").format(FrameKind::data).skeleton.size(), 24);
  toml.replace(toml.find("{run:2}"), 7, "{any:50}");
  EXPECT_THAT(error_of([&] { w0::parse_layout(toml, "mine.toml"); }),
              AllOf(HasSubstr("mine.toml"), HasSubstr("72 bytes"), HasSubstr("1 to 64")));
}

TEST(ModbusFraming, AStrayZeroIsNoPartOfTheFrame) {
  const std::vector<Seen> frames =
      decode(recording_of({from_hex("01 03 0000 0001 840A 00"), from_hex("01 03 02 1234 B533")}));
  ASSERT_EQ(frames.size(), 3);
  EXPECT_EQ(frames[0].bytes.size(), 8);
  EXPECT_EQ(frames[1].kind, FrameKind::junk);
  EXPECT_THAT(frames[2].dissection.values, ElementsAre(Value{"400001", 0x1234}));
}

}  // namespace
}  // namespace mewlink::testing
