#include "tests/support/fault_sweep.h"

#include "tests/support/expect.h"

namespace mewlink::testing {
namespace {

// A small sweep, as a guard. The benchmark has the full one, on other seeds.
TEST(FaultSweep, TheRightCauseComesFirstAndAFalseOneSeldom) {
  Score faulty;
  for (const std::string& row : sweep_rows()) {
    const Score score = sweep(row, 1, row == "healthy" ? 100 : 20);
    EXPECT_GE(score.right, score.runs * (row == "healthy" ? 1 : 0.85)) << score.misses;
    if (row != "healthy") {
      faulty += score;
    }
  }
  EXPECT_GE(faulty.right, faulty.runs * 0.95) << faulty.misses;
  EXPECT_GE(faulty.sure, faulty.right * 0.9);
  EXPECT_LE(faulty.false_cause, faulty.runs * 0.01) << faulty.misses;
}

TEST(FaultSweep, FaultsAreFoundOnLinksThatDifferFromTheManual) {
  Score faulty;
  for (const std::string& row : sweep_rows(Buses::odd_links)) {
    const Score score = sweep(row, 1, row == "healthy" ? 40 : 6, Buses::odd_links);
    EXPECT_GE(score.right, score.runs * (row == "healthy" ? 1 : 0.5)) << score.misses;
    if (row != "healthy") {
      faulty += score;
    }
  }
  EXPECT_GE(faulty.right, faulty.runs * 0.85) << faulty.misses;
  EXPECT_LE(faulty.false_cause, faulty.runs * 0.07) << faulty.misses;
}

// An XOR also holds for frames that are cut a few bytes late, whatever became of their end mark.
TEST(FaultSweep, FramesThatLoseTheirEndMarkDoNotPassByShape) {
  for (const int seed : {1003, 1018, 1028}) {
    const Scenario scenario = draw_scenario("released_early", seed);
    EXPECT_THAT(problems(diagnose(scenario).findings), ::testing::Contains("driver-timing"))
        << scenario.description;
  }
}

TEST(FaultSweep, AStationInProgModeGivesNoWarning) {
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const Network plan = random_network(random);
    Network link = plan;
    link.faults = {{.fault = Fault::prog_mode, .at = time_zero + 3s, .unit = Unit{2}}};
    for (const w0::Layout& layout : {w0::reference_layout(), other_layout()}) {
      const Recording heard = emulate(link, 10s, {.layout = layout});
      EXPECT_THAT(problems(analyze(heard, {.network = plan}).findings), IsEmpty()) << seed;
      EXPECT_THAT(problems(analyze(heard).findings), IsEmpty()) << seed;
    }
  }
}

}  // namespace
}  // namespace mewlink::testing
