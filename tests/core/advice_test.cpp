// Advice must be safe to follow, and the rules must be the manuals'.

#include <fmt/format.h>

#include "core/network/file/network_file.h"
#include "core/network/rules/rules.h"
#include "core/planning/plan.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

std::string advice_for(const Network& network) {
  std::string all;
  for (const Improvement& one : make_plan(network).advice) {
    all += one.change + "\n";
  }
  return all;
}

Network two_stations(const std::string& keys, int metres) {
  return network_from(fmt::format(R"({}
      station = [{{unit = 1, scan_ms = 5, relay_size = 10, position_m = 0, terminator = true}},
                 {{unit = 2, scan_ms = 5, relay_start = 10, relay_size = 10, position_m = {}, terminator = true}}])",
                                  keys, metres));
}

Network fx_bus(const std::string& keys) {
  return network_from("protocol = 'fxlink'\n" + keys +
                      "\nstation = [{unit = 0, scan_ms = 5}]\npoll = [{unit = 0, read = 'D0'}]");
}

std::vector<std::string> objections_to(const Network& network) {
  return problems(check_network(network));
}

TEST(Advice, NoRateIsAdvisedThatTheCableOrTheMediumWouldNotTake) {
  EXPECT_THAT(advice_for(two_stations("", 50)), HasSubstr("230400"));
  EXPECT_THAT(advice_for(two_stations("", 1100)), Not(HasSubstr("230400")));
  EXPECT_THAT(advice_for(two_stations("medium = 'ethernet'", 50)), Not(HasSubstr("230400")));
}

TEST(Advice, EachMediumHasItsLimits) {
  EXPECT_THAT(objections_to(two_stations("medium = 'rs232c'", 3)), IsEmpty());
  EXPECT_THAT(objections_to(two_stations("medium = 'rs232c'", 4)), ElementsAre("cable-too-long"));
  EXPECT_THAT(objections_to(two_stations("medium = 'rs422'", 400)), IsEmpty());
  EXPECT_THAT(objections_to(two_stations("medium = 'rs422'", 401)), ElementsAre("cable-too-long"));
  EXPECT_THAT(objections_to(two_stations("medium = 'ethernet'\nbaud = 230400", 5000)),
              ElementsAre("setting-out-of-range"));
  EXPECT_THAT(objections_to(network_from("medium = 'rs232c'\n" + uniform_toml(3, 1, 1, 5))),
              ElementsAre("setting-out-of-range"));
  EXPECT_EQ(network_from(to_toml(two_stations("medium = 'rs422'", 1))).medium, Medium::rs422);
}

TEST(Advice, OnePairNeedsAMessageWaitOfOver70Milliseconds) {
  EXPECT_THAT(objections_to(fx_bus("wire_pairs = 1\nmessage_wait_ms = 70")),
              ElementsAre("message-wait-short"));
  EXPECT_THAT(objections_to(fx_bus("wire_pairs = 1\nmessage_wait_ms = 80")), IsEmpty());
  EXPECT_THAT(objections_to(network_from(to_toml(fx_bus("")))), IsEmpty());
  EXPECT_THAT(advice_for(fx_bus("wire_pairs = 1\nmessage_wait_ms = 100")),
              HasSubstr("message wait to 80 ms"));
  EXPECT_THAT(advice_for(fx_bus("wire_pairs = 2\nmessage_wait_ms = 100")),
              HasSubstr("message wait to 0 ms"));
}

TEST(Advice, AWaitIsNotCalledSafeOnAssumedScans) {
  EXPECT_THAT(advice_for(network_from("max_unit = 3\nstation = [{unit = 1}, {unit = 2}]")),
              AllOf(HasSubstr("must look up first"), Not(HasSubstr("safe"))));
}

TEST(Budget, NoBudgetIsMetByLeavingAStationLockedOut) {
  Network network = uniform_network(4, 10, 10, 5);
  network.given_max_unit = 3;
  const Solution solution = make_plan(network, 50ms).solution.value();
  EXPECT_TRUE(solution.meets_budget);
  EXPECT_THAT(solution.changes.at(0), HasSubstr("raise the maximum unit to 4"));
  EXPECT_THAT(objections_to(solution.network), IsEmpty());
}

TEST(Budget, SettingsComeBeforeRenumberingAndTrimmingComesLast) {
  // Units 1, 2 and 4 take 15 + 5 ms of scans, and 3 x 103 + 19 bytes of 0.0955 ms: 51.3 ms.
  Network network = uniform_network(3, 10, 10, 5);
  network.stations[2].unit = Unit{4};
  network.given_max_unit = 16;
  const auto solution = [&network](Duration budget) {
    return *make_plan(network, budget).solution;
  };
  EXPECT_THAT(solution(500ms).changes, IsEmpty());
  EXPECT_THAT(solution(70ms).changes, ElementsAre(HasSubstr("addition wait")));
  EXPECT_THAT(solution(53ms).changes, ElementsAre(HasSubstr("addition wait"), HasSubstr("230400")));
  EXPECT_THAT(
      solution(36ms).changes,
      ElementsAre(AllOf(HasSubstr("switched off"), HasSubstr("4 as 3")), HasSubstr("230400")));
  EXPECT_THAT(solution(35ms).changes,
              ElementsAre(HasSubstr("4 as 3"), HasSubstr("230400"), HasSubstr("register 43 to 9"),
                          ::testing::_, ::testing::_, ::testing::_));
  const Plan hopeless = make_plan(network, 20ms);
  EXPECT_FALSE(hopeless.solution->meets_budget);
  EXPECT_NEAR(to_ms(hopeless.solution->cycle), 20 + (3 * 31 + 19) * 11 / 230.4, 0.01);
  EXPECT_THAT(
      hopeless.findings,
      Contains(::testing::Field(&Finding::advice, HasSubstr("least possible cycle is 25.35 ms"))));
}

TEST(Budget, ASolutionMeetsItAndCheckObjectsToNothingNew) {
  Random random(1);
  for (int run = 0; run < 40; ++run) {
    Network network = random_network(random);
    network.given_max_unit = random.between(network.max_unit(), most_link_units);
    const Duration budget = random.between(20ms, 200ms);
    const Solution solution = *make_plan(network, budget).solution;
    const Network saved = network_from(to_toml(solution.network));
    EXPECT_EQ(cycle_time(saved).total() <= budget, solution.meets_budget);
    EXPECT_THAT(objections_to(saved), ::testing::IsSubsetOf(objections_to(network)));
  }
}

TEST(Rules, AUnitAboveTheMaximumIsNotInTheCycle) {
  Network network = uniform_network(3, 10, 0, 5);
  network.given_max_unit = 2;
  EXPECT_EQ(cycle_time(network).total(), cycle_time(uniform_network(2, 10, 0, 5)).total());
}

Network polled(const std::string& keys, const std::string& stations, const std::string& poll) {
  return network_from(
      fmt::format("{}\nstation = [{}]\npoll = [{{unit = 2, {}}}]", keys, stations, poll));
}

TEST(Rules, ACNetHasTwoRatesAndCharactersOfTenBits) {
  for (const auto& [line, count] : {std::pair("baud = 19200\nformat = '7E1'", 0),
                                    {"baud = 2400\nformat = '8N1'", 1},
                                    {"baud = 2400\nformat = '8O1'", 2}}) {
    EXPECT_EQ(objections_to(polled(std::string("protocol = 'mewtocol'\n") + line,
                                   "{unit = 2, model = 'fp3'}", "read = 'DT0'"))
                  .size(),
              count)
        << line;
  }
}

TEST(Rules, APlcCannotPollSpecialRegistersAndAComputerCan) {
  for (const std::string poll : {"read = 'DT90140'", "read = 'WR906'"}) {
    EXPECT_THAT(objections_to(
                    polled("protocol = 'mewtocol'", "{unit = 1, master = true}, {unit = 2}", poll)),
                ElementsAre("setting-out-of-range"));
    EXPECT_THAT(objections_to(polled("protocol = 'mewtocol'", "{unit = 2}", poll)), IsEmpty());
  }
}

TEST(Rules, AnFpXhReads127WordsAtOnceAndHasAUnitNumberUpTo99) {
  const std::string modbus = "protocol = 'modbus'";
  const std::string poll = "read = 'DT0', count = 127";
  EXPECT_EQ(
      cycle_time(polled(modbus, "{unit = 1, master = true}, {unit = 2}", poll)).stations[0].bytes,
      8 + 5 + 254);
  EXPECT_EQ(cycle_time(polled(modbus, "{unit = 2}", poll)).stations[0].bytes, 2 * (8 + 5) + 254);
  EXPECT_THAT(objections_to(polled(modbus, "{unit = 2}, {unit = 150, model = 'fp-xh'}", poll)),
              ElementsAre("setting-out-of-range"));
  EXPECT_THAT(objections_to(polled(modbus, "{unit = 2}, {unit = 150}", poll)), IsEmpty());
}

TEST(Rules, ModbusIsSilentFor1750MicrosecondsAtHighRatesButAmongFpXhs) {
  const auto waits = [](const std::string& model) {
    return to_ms(
        cycle_time(
            polled("protocol = 'modbus'\nbaud = 115200",
                   "{unit = 1, master = true, scan_ms = 0}, {unit = 2, scan_ms = 0" + model + "}",
                   "read = 'DT0'"))
            .stations[0]
            .scan);
  };
  EXPECT_NEAR(waits(""), 2 * 1.75, 0.001);
  EXPECT_NEAR(waits(", model = 'fp-xh'"), 2 * 3.5 * 11 / 115.2, 0.001);
}

}  // namespace
}  // namespace mewlink::testing
