#include <algorithm>
#include <functional>

#include "core/network/rules/rules.h"
#include "core/planning/plan.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

/// The tables of the FP-XH manual, 4.2.5 and 4.2.6.
Network manual_allocation() {
  return network_from(R"(
      max_unit = 4
      station = [
        {unit = 1, relay_start = 0, relay_size = 20, register_start = 0, register_size = 40},
        {unit = 2, relay_start = 20, relay_size = 20, register_start = 40, register_size = 40},
        {unit = 3, relay_start = 40, relay_size = 24, register_start = 80, register_size = 48},
        {unit = 4}])");
}

std::vector<std::string> problems_after(const std::function<void(Network&)>& change) {
  Network network = manual_allocation();
  change(network);
  return problems(check_network(network));
}

TEST(Check, TheManualsTablesAreClean) {
  EXPECT_THAT(problems(check_network(manual_allocation())), IsEmpty());
}

TEST(Check, AnOverlapIsNamedToTheWordWithItsRemedy) {
  Network network = manual_allocation();
  network.stations[2].send.relays.start = 38;
  const Finding overlap = check_network(network).front();
  EXPECT_EQ(overlap.code, Code::area_overlap);
  EXPECT_EQ(overlap.range, "WL38-WL39");
  EXPECT_THAT(overlap.units, ElementsAre(Unit{2}, Unit{3}));
  EXPECT_THAT(overlap.advice, HasSubstr("system register 42 to 40"));
}

TEST(Check, BlockOneTakesAbsoluteStartsAndHasItsOwnRegisters) {
  const Finding overlap = check_network(network_from(R"(station = [
      {unit = 1, block = 1, register_start = 128, register_size = 10},
      {unit = 2, block = 1, register_start = 9, register_size = 5}])"))
                              .front();
  EXPECT_EQ(overlap.range, "LD137");
  EXPECT_THAT(overlap.advice, HasSubstr("system register 54"));
}

TEST(Check, EachWrongSettingHasItsCode) {
  const std::vector<std::pair<std::string, std::function<void(Network&)>>> cases = {
      {"unit-duplicate", [](Network& n) { n.stations[3].unit = Unit{3}; }},
      {"unit-above-max", [](Network& n) { n.given_max_unit = 3; }},
      {"unit-missing", [](Network& n) { n.given_max_unit = 5; }},
      {"max-unit-mismatch", [](Network& n) { n.stations[1].max_unit = 8; }},
      {"baud-mismatch", [](Network& n) { n.stations[1].baud = fast_link_baud; }},
      {"setting-out-of-range", [](Network& n) { n.given_baud = 9600; }},
      {"setting-out-of-range", [](Network& n) { n.stations[0].range.relays = 65; }},
      {"setting-out-of-range", [](Network& n) { n.stations[0].block = 2; }},
      {"setting-out-of-range", [](Network& n) { n.add_wait = 5ms; }},
      {"send-outside-range", [](Network& n) { n.stations[2].range.relays = 60; }},
      {"receive-range-short", [](Network& n) { n.stations[0].range.registers = 100; }},
      {"add-wait-short", [](Network& n) { n.add_wait = 10ms, n.stations[0].given_scan = 6ms; }},
      {"assurance-timeout-short", [](Network& n) { n.assurance_timeout = 100ms; }},
  };
  for (const auto& [code, change] : cases) {
    const std::vector<std::string> found = problems_after(change);
    EXPECT_EQ(found.empty() ? "nothing" : found.front(), code);
  }
}

TEST(Check, WiringRulesNeedPositions) {
  const auto wired = [](const std::function<void(Network&)>& change) {
    return problems_after([&change](Network& network) {
      for (Station& station : network.stations) {
        station.position_m = 100.0 * number(station.unit);
        station.terminator = station.unit == Unit{1} || station.unit == Unit{4};
      }
      network.cable = "VCTF";
      change(network);
    });
  };
  EXPECT_THAT(wired([](Network&) {}), IsEmpty());
  EXPECT_THAT(wired([](Network& n) { n.stations[3].terminator = false; }),
              ElementsAre("termination"));
  EXPECT_THAT(wired([](Network& n) { n.stations[1].terminator = true; }),
              ElementsAre("termination"));
  EXPECT_THAT(wired([](Network& n) { n.stations[3].position_m = 1400; }),
              ElementsAre("cable-too-long"));
  EXPECT_THAT(wired([](Network& n) { n.stations[2].cable = "CAT5"; }), ElementsAre("cable-mixed"));
  EXPECT_THAT(wired([](Network& n) { n.stations[2].c_net_adapter = true; }), Not(IsEmpty()));
}

TEST(Plan, ReproducesTheManualsSixExamples) {
  const std::vector<std::pair<Network, double>> examples = {
      {uniform_network(16, 4, 8, 1), 130.44},
      {uniform_network(16, 4, 8, 5), 198.44},
      {network_from("max_unit = 16\n" + uniform_toml(15, 4, 8, 5)), 593.43},
      {uniform_network(8, 8, 16, 5), 139.23},
      {uniform_network(2, 32, 64, 5), 94.776},
      {uniform_network(2, 1, 1, 1), 10.584}};
  for (const auto& [network, printed] : examples) {
    EXPECT_NEAR(to_ms(cycle_time(network).total()), printed, printed * 0.006);
  }
}

TEST(Plan, TheFastRateHalvesOnlyTheSendTimes) {
  const Network network = network_from("baud = 230400\n" + uniform_toml(2, 1, 1, 1));
  EXPECT_NEAR(to_ms(cycle_time(network).total()), 3 + (31 + 31 + 17) * 11 / 230.4, 1e-3);
}

TEST(Plan, RanksChangesByWhatTheySaveAndChecksTheBudget) {
  const Plan plan = make_plan(network_from("max_unit = 16\n" + uniform_toml(4, 4, 8, 5)), 100ms);
  ASSERT_GE(plan.advice.size(), 4);
  EXPECT_THAT(plan.advice[0].change, HasSubstr("maximum unit"));
  EXPECT_EQ(plan.advice[0].cycle, cycle_time(uniform_network(4, 4, 8, 5)).total());
  EXPECT_TRUE(std::ranges::is_sorted(plan.advice, {}, &Improvement::cycle));
  EXPECT_THAT(problems(plan.findings), Contains("over-budget"));
  EXPECT_THAT(problems(make_plan(uniform_network(4, 4, 8, 5), 100ms).findings), IsEmpty());
}

TEST(NetworkFile, AMistakeGetsItsLineAndTheNearestKey) {
  const auto error = [](const std::string& toml) { return error_of([&] { network_from(toml); }); };
  EXPECT_THAT(error("[[station]]\nunit = 1\nrelay_sise = 4\n"),
              AllOf(HasSubstr("test.toml"), HasSubstr("3"), HasSubstr("relay_size")));
  EXPECT_THAT(error("[[station]]\nunit = \"one\"\n"), AllOf(HasSubstr("2"), HasSubstr("unit")));
  EXPECT_THAT(error("name = \"empty\"\n"), HasSubstr("no station"));
  EXPECT_THAT(error("version = 2\n"), HasSubstr("version 1"));
  EXPECT_THAT(error("[[station]]\nunit = 1\n[[event]]\nfault = \"power-of\"\nunit = 1\n"),
              HasSubstr("power-off"));
  EXPECT_EQ(error("[[Station]]\nUNIT = 99\n"), "no error");
}

}  // namespace
}  // namespace mewlink::testing
