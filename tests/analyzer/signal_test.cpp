#include <cmath>

#include "core/line/uart.h"
#include "core/planning/planned_circuit.h"
#include "tests/support/expect.h"
#include "tests/support/spice_lines.h"

namespace mewlink::testing {
namespace {

TEST(LineModel, AgreesWithNgspice) {
  const Circuit sound{.cable = {108, 0.7, 0.12},
                      .drops = {{0}, {80, 2}, {190}, {300}, {80}},
                      .terminators = {{0, 120}, {300, 120}},
                      .bias = Bias{0, 560}};
  std::vector<Circuit> circuits(5, sound);
  circuits[1].terminators.pop_back();
  circuits[2].terminators.push_back({190, 120});
  circuits[3].joints = {{130, 150}};
  circuits[4].drops[2].stub_m = 60;
  const std::vector<Driver> drivers = {{0, 20, 120ns}, {2, 40, 120ns}};
  const Seconds ramp = 120ns * std::sqrt(12);  // It has the same deviation.
  for (const Circuit& circuit : circuits) {
    const std::vector<Curve> theirs = spice_steps(circuit, 4, drivers, std::array{ramp, ramp});
    const std::vector<Curve> ours = step_responses(circuit, 4, drivers, 40us, 2048);
    EXPECT_NEAR(idle_volts(circuit)[4], theirs.back().volts.back(), 0.002);
    for (std::size_t i = 0; i < drivers.size(); ++i) {
      const Drop& drop = circuit.drops[drivers[i].drop];
      const Seconds arrival =
          ramp / 2 + circuit.cable.delay(std::abs(drop.position_m - 80) + drop.stub_m);
      constexpr int points = 400;
      double squares = 0;
      for (int point = 0; point < points; ++point) {
        const Seconds time = 400ns + point * 50ns;
        const double error = ours[i].at(time) - theirs[i].at(time + arrival);
        // Their edges are straight and ours are rounded, which shows where an echo is steep.
        ASSERT_LT(std::abs(error), 0.05) << &circuit - circuits.data() << " at " << time / 1us;
        squares += error * error;
      }
      EXPECT_LT(std::sqrt(squares / points), 0.01) << &circuit - circuits.data();
    }
  }
}

class SpiceLines : public ::testing::TestWithParam<std::string_view> {};
INSTANTIATE_TEST_SUITE_P(Each, SpiceLines, ::testing::ValuesIn(spice_faults));

TEST_P(SpiceLines, TheRightCauseComesFirstWithItsPlace) {
  for (int seed = 1; seed <= 3; ++seed) {
    EXPECT_EQ(miss_on(spice_line(GetParam(), seed)), "");
  }
}

TEST(Signal, WithoutPositionsTheKindAndADistanceAreGiven) {
  for (const std::string_view fault : {"sound", "one_open_end", "extra_terminator"}) {
    const SpiceLine line = spice_line(fault, 2);
    const analyzer::Report report = analyze_volts({line.volts}, line.sample_time);
    ASSERT_EQ(has_problems(report.findings), line.cause.has_value()) << fault;
    if (line.cause) {
      EXPECT_EQ(report.findings[0].code, line.cause) << fault;
      std::vector<double> distances;
      distances.reserve(line.network.stations.size());
      for (const Station& station : line.network.stations) {
        distances.push_back(std::abs(*station.position_m - *line.position_m));
      }
      EXPECT_THAT(distances, Contains(::testing::DoubleNear(report.signal->echo->distance_m, 20)))
          << fault;
    }
  }
}

const std::string exchange = "%01#RCSX00001D\r%01$RC021\r";

/// The exchange at 9600 8N1, with the driver on from 2 ms before it to its end.
std::vector<float> volts_of(double mark, double space, double idle, Seconds sample_time,
                            Duration quiet = 10ms) {
  const SerialSettings line{9600, {8, Parity::none}};
  const Edges edges = transmit(as_bytes(exchange), time_zero + quiet, line);
  const Duration end = quiet + line.send_time(exchange.size());
  Random random(1);
  std::vector<float> volts;
  while (sample_time * volts.size() < end + 10ms) {
    const Duration time = rounded(sample_time * volts.size());
    const bool is_mark =
        (std::ranges::upper_bound(edges, time_zero + time) - edges.begin()) % 2 == 0;
    const double driven = is_mark ? mark : space;
    volts.push_back(static_cast<float>((time < quiet - 2ms || time > end ? idle : driven) +
                                       0.02 * random.scatter()));
  }
  return volts;
}

TEST(Signal, EveryKindOfLineDecodesDownToFourSamplesABit) {
  struct Line {
    double mark;
    double space;
    double idle;
    std::vector<std::string> problems;
  };
  for (const auto& [mark, space, idle, faults] :
       std::vector<Line>{{2.2, -2.4, 0.3, {}},
                         {2.2, -2.4, -0.09, {"idle-bias"}},
                         {0.6, -0.5, 0.25, {"weak-signal"}},
                         {-2.2, 2.4, -0.3, {"polarity-swapped"}},
                         {3.3, 0, 3.3, {}},
                         {3.6, 1.2, 2.5, {}},
                         {-9, 8, -9, {}}}) {
    for (const Seconds sample_time : {Seconds(26us), Seconds(1us)}) {
      SCOPED_TRACE(fmt::format("{} V, every {} us", mark, sample_time / 1us));
      const analyzer::Report report =
          analyze_volts({volts_of(mark, space, idle, sample_time)}, sample_time);
      EXPECT_EQ(report.protocol, Protocol::mewtocol);
      EXPECT_EQ(report.bytes, exchange.size());
      EXPECT_EQ(problems(report.findings), faults);
      EXPECT_NEAR(report.signal->line.mark_v.value_or(0), mark, 0.05);
      EXPECT_NEAR(report.signal->line.space_v.value_or(9), space, 0.05);
      EXPECT_THAT(report.not_checked,
                  Contains(::testing::Field(&analyzer::Unchecked::subject, "termination")));
    }
  }
}

TEST(Signal, APairIsFoundEitherWayRoundAndItsCommonModeJudged) {
  for (const auto& [middle, faults] :
       {std::pair(2.5, std::vector<std::string>()), {-9.0, {"common-mode"}}}) {
    const std::vector<float> a = volts_of(middle + 1, middle - 1, middle + 0.15, 5us);
    const std::vector<float> b = volts_of(middle - 1, middle + 1, middle - 0.15, 5us);
    const analyzer::Report report = analyze_volts({std::vector<float>(a.size()), b, a}, 5us);
    EXPECT_EQ(report.source.channel, "CH3-CH2");
    EXPECT_EQ(problems(report.findings), faults);
    EXPECT_NEAR(report.signal->common_mode_v.value_or(0), middle, 0.1);
  }
}

TEST(Signal, BytesAfterALongQuietStartAreFound) {
  const analyzer::Report report = analyze_volts({volts_of(2, -2, 0.3, 1us, 9s)}, 1us);
  EXPECT_EQ(report.frames, 2);
}

/// Two stations, whose terminators are on.
Network two_stations(int length_m, const std::string& keys) {
  return network_from(
      fmt::format("{}\nstation = [{{unit = 1, position_m = 0, terminator = true}}, {{unit = 2, "
                  "position_m = {}, terminator = true}}]",
                  keys, length_m));
}

TEST(SignalPlan, MarginAndIdleLevelAreThoseOfOhmsLawOnAShortLine) {
  const SignalPlan plan = plan_signal(two_stations(5, "bias_ohms = 560")).value();
  EXPECT_NEAR(plan.idle_v.value_or(0), 5 * 60.0 / (60 + 1120), 0.003);
  EXPECT_NEAR(plan.worst.volts, 1.5 - 0.2 - 0.05, 0.08);
  EXPECT_THAT(plan.findings, IsEmpty());
}

TEST(SignalPlan, BiasIsJudgedOnlyWhereTheFileDescribesIt) {
  EXPECT_THAT(plan_signal(two_stations(100, ""))->findings, IsEmpty());
  EXPECT_THAT(problems(plan_signal(two_stations(100, "bias_ohms = 0"))->findings),
              ElementsAre("idle-bias"));
  EXPECT_THAT(problems(plan_signal(two_stations(100, "bias_ohms = 4700"))->findings),
              ElementsAre("idle-bias"));
}

TEST(SignalPlan, ALongThinCableLosesItsMarginAndMoreSoWhenFaster) {
  const SignalPlan plan = plan_signal(two_stations(1200, "cable_loop_ohms_per_km = 600")).value();
  EXPECT_THAT(problems(plan.findings), ElementsAre("weak-signal"));
  EXPECT_EQ(plan.faster->baud, 230400);
  EXPECT_LT(plan.faster->volts, plan.worst.volts);
}

TEST(EmulatedLine, BitErrorsFollowFromMarginAndNoise) {
  const auto bad_frames = [](const std::string& noise, const std::string& event) {
    return analyze(emulate(network_from(noise + "\n" + uniform_toml(3, 2, 4, 5) + event), 5s))
        .bad_frames;
  };
  const std::string weak = "[[event]]\nfault = 'weak-driver'\nunit = 2\nvolts = 0.8";
  EXPECT_EQ(bad_frames("", "[[event]]\nfault = 'terminator-missing'"), 0);
  EXPECT_EQ(bad_frames("", weak), 0);
  EXPECT_EQ(bad_frames("noise_v = 0.2", ""), 0);
  EXPECT_GT(bad_frames("noise_v = 0.2", weak), 0);
}

}  // namespace
}  // namespace mewlink::testing
