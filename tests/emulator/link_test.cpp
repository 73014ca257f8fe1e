#include "core/link/special_memory.h"
#include "core/network/cycle_time.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

/// Three stations, with the events of a test.
class Link {
 public:
  explicit Link(const std::string& events, const std::string& settings = "")
      : emulation_(network_from(settings + uniform_toml(3, 2, 4, 5) + events), {}) {}

  /// One station's memory at a later time.
  emulator::LinkMemory& at(Duration time, int unit) {
    emulation_.run_until(time_zero + time);
    record(emulation_);
    return emulation_.station(Unit{unit}).memory();
  }

  Word relays(Duration time, int unit, int word) {
    return at(time, unit).special_relays(word, time_zero + time);
  }

 private:
  emulator::LinkEmulation emulation_;
};

std::string event(const std::string& fault, int unit, const std::string& span) {
  return fmt::format("[[event]]\nfault = '{}'\nunit = {}\n{}\n", fault, unit, span);
}

TEST(LinkEmulation, TheWorstCycleIsTheFormulasAndAFreeOneIsNeverLonger) {
  Random random(1);
  for (int run = 0; run < 20; ++run) {
    Network network = random_network(random);
    if (run % 3 == 0) {
      network.given_max_unit = most_link_units;
    }
    const double planned = to_ms(cycle_time(network).total());
    const analyzer::Summary worst = analyze(emulate(network, 5s)).cycle.summary();
    EXPECT_NEAR(to_ms(worst.min), planned, 0.001);
    EXPECT_NEAR(to_ms(worst.max), planned, 0.001);
    const analyzer::Summary free =
        analyze(emulate(network, 5s, {.timing = emulator::Timing::free})).cycle.summary();
    EXPECT_LE(to_ms(free.max), planned + 0.001);
    EXPECT_LT(free.min, free.max);
  }
}

TEST(LinkEmulation, TheSeedDecidesTheBytes) {
  const Network network = network_from(uniform_toml(3, 2, 4, 5) + "[[event]]\nfault = 'noise'\n");
  const auto bytes = [&](std::uint64_t seed) {
    return to_hex(emulate(network, 2s, {seed}).chunks.bytes());
  };
  EXPECT_TRUE(bytes(7) == bytes(7));
  EXPECT_FALSE(bytes(7) == bytes(8));
}

TEST(LinkEmulation, AWrittenWordReachesTheOthersAndOutlivesItsSender) {
  Link link("[[event]]\nat = '1s'\nwrite = 'LD4'\nvalue = 0x1234\n" +
            event("power-off", 2, "at = '2s'"));
  EXPECT_EQ(link.at(1s, 3).word({Area::registers, 4}), 0);
  EXPECT_EQ(link.at(1050ms, 3).word({Area::registers, 4}), 0x1234);
  EXPECT_EQ(link.at(10s, 3).word({Area::registers, 4}), 0x1234);
}

TEST(LinkEmulation, AWordWrittenOutsideTheSendAreaIsPutRightByItsSender) {
  Link link("[[event]]\nwrite = 'LD4'\nvalue = 0x1234\n");
  link.at(1s, 3).word({Area::registers, 4}) = 7;
  EXPECT_EQ(link.at(1050ms, 3).word({Area::registers, 4}), 0x1234);
}

TEST(LinkEmulation, TheAssuranceRelayWaitsForItsTimeOut) {
  Link link(event("power-off", 2, "at = '1s'\nuntil = '9s'"));
  EXPECT_EQ(link.relays(7s, 1, special::assurance_word(0)), 0b111);
  EXPECT_EQ(link.relays(8s, 1, special::assurance_word(0)), 0b101);
  EXPECT_EQ(link.relays(11s, 1, special::assurance_word(0)), 0b111);
  EXPECT_GT(link.at(11s, 1).special_register(90171), 0);
}

TEST(LinkEmulation, AStationInProgModeStaysAssured) {
  Link link(event("prog-mode", 3, "at = '1s'"));
  EXPECT_EQ(link.relays(2s, 1, special::assurance_word(0)), 0b111);
  EXPECT_EQ(link.relays(2s, 1, special::mode_word(0)), 0b011);
  EXPECT_EQ(link.relays(2s, 1, special::link_error_word), 0);
}

TEST(LinkEmulation, BothStationsOfAnOverlapRaiseTheErrorRelay) {
  Link link(event("area-overlap", 3, "at = '1s'"));
  EXPECT_EQ(link.relays(3s, 2, special::link_error_word), 1);
  EXPECT_EQ(link.relays(3s, 3, special::link_error_word), 1);
  EXPECT_EQ(link.at(3s, 2).special_register(special::overlapping_unit), 3);
}

TEST(LinkEmulation, EachStationKnowsTheOthersSettings) {
  Link link("");
  // Unit 2: ranges 64 and 128, relays 2 and 2, registers 4 and 4, block 0 and 3 units.
  const std::array<Word, 4> expected = {0x8040, 0x0202, 0x0404, 0x0300};
  for (int i = 0; i < 4; ++i) {
    EXPECT_EQ(link.at(1s, 3).special_register(90224 + i), expected[i]);
  }
}

TEST(LinkEmulation, TheNextUnitTakesOverFromALostMaster) {
  const Network network =
      network_from(uniform_toml(3, 2, 4, 5) + event("power-off", 1, "at = '1s'\nuntil = '3s'"));
  std::vector<Unit> masters;
  for (const Seen& frame : decode(emulate(network, 6s))) {
    if (frame.kind == FrameKind::link_table && (masters.empty() || masters.back() != frame.unit)) {
      masters.push_back(*frame.unit);
    }
  }
  EXPECT_THAT(masters, ElementsAre(Unit{1}, Unit{2}, Unit{1}));
}

}  // namespace
}  // namespace mewlink::testing
