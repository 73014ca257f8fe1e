#include "core/network/file/network_file.h"
#include "core/network/polled_bus.h"
#include "core/network/rules/rules.h"
#include "core/planning/plan.h"
#include "emulator/make_emulation.h"
#include "tests/support/asking.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

class PolledBus : public ::testing::TestWithParam<Protocol> {
 protected:
  static Network network(const std::string& more = "") {
    return network_from(polled_toml(GetParam()) + more);
  }

  static Findings findings_with(const std::string& event) {
    return analyze(emulate(network("[[event]]\nat = '2s'\n" + event), 30s), {.network = network()})
        .findings;
  }
};

INSTANTIATE_TEST_SUITE_P(Each, PolledBus,
                         ::testing::Values(Protocol::mewtocol, Protocol::mewtocol_dat,
                                           Protocol::modbus, Protocol::facon, Protocol::fxlink));

TEST_P(PolledBus, IsRecognisedAsItselfAndRunsAtItsPlannedCycle) {
  EXPECT_THAT(problems(check_network(network())), IsEmpty());
  const Recording wire = emulate(network(), 20s);
  for (const Recording& recording : {wire, through_usb(wire)}) {
    const analyzer::Report report = analyze(recording);
    EXPECT_EQ(report.protocol, GetParam());
    EXPECT_EQ(report.stations.size(), 3);
    EXPECT_THAT(problems(report.findings), IsEmpty());
    EXPECT_NEAR(
        to_ms(report.cycle.summary().mean().value_or(0s)) / to_ms(cycle_time(network()).total()), 1,
        0.01);
  }
}

TEST_P(PolledBus, ASavedFileOpensTheSame) {
  EXPECT_EQ(emulate(network_from(to_toml(network())), 2s).chunks.size(),
            emulate(network(), 2s).chunks.size());
}

TEST_P(PolledBus, WiringFaultsAreNamed) {
  const Findings off = findings_with("fault = 'power-off'\nunit = 2");
  ASSERT_THAT(problems(off), ElementsAre("no-response"));
  EXPECT_THAT(off[0].units, ElementsAre(Unit{2}));
  const Findings cut = findings_with("fault = 'cable-break'\nposition_m = 30");
  ASSERT_THAT(problems(cut), ElementsAre("segment-break"));
  EXPECT_THAT(cut[0].units, ElementsAre(Unit{2}, Unit{3}));
  for (const auto& [event, code] : {std::pair("fault = 'noise'", "noise"),
                                    {"fault = 'bias-missing'", "idle-bias"},
                                    {"fault = 'unit-duplicate'\nunit = 3", "unit-duplicate"}}) {
    const std::vector<std::string> found = problems(findings_with(event));
    EXPECT_EQ(found.empty() ? "nothing" : found[0], code);
  }
}

TEST(Recognition, ALinkAndPlainTextAreNoneOfThePolledProtocols) {
  EXPECT_EQ(analyze(emulate(uniform_network(4, 2, 4, 5), 5s)).protocol, Protocol::w0);
  const analyzer::Report text = analyze(emulate(network_from(polled_toml(Protocol::generic)), 5s));
  EXPECT_EQ(text.protocol, Protocol::generic);
  EXPECT_EQ(text.findings.back().code, Code::unrecognised);
}

TEST(PolledPlan, TheFp3ManualsExampleTakes50Milliseconds) {
  EXPECT_EQ(transmission_time({9600, {7, Parity::even}}, 40, 8), 50ms);
}

TEST(PolledPlan, ModbusCountsItsSilentIntervals) {
  const Network network = network_from(
      "protocol = 'modbus'\nbaud = 9600\n[[station]]\nunit = 1\nscan_ms = 0\n[[poll]]\nunit = "
      "1\nread = 'DT0'\ncount = 10");
  EXPECT_NEAR(to_ms(cycle_time(network).total()), (8 + 25 + 2 * 3.5) * 11 / 9.6, 0.01);
}

TEST(PolledCheck, AnFxLineHasItsOwnRules) {
  const Network network = network_from(R"(protocol = "fxlink"
      station = [{unit = 0, position_m = 0, terminator_ohms = 330}, {unit = 1, position_m = 600, terminator_ohms = 110}]
      poll = [{unit = 0, read = "D0"}])");
  EXPECT_THAT(problems(check_network(network)),
              ElementsAre("termination", "cable-too-long", "message-wait-short"));
  EXPECT_THAT(problems(check_network(network_from("protocol = 'fxlink'\n[[station]]\nunit = 16"))),
              ElementsAre("setting-out-of-range"));
}

TEST(Poller, KeepsTheFlagsAndTheEndCodeOfF145AndF146) {
  const Network network = network_from(R"(protocol = "mewtocol"
      timeout_ms = 100
      station = [{unit = 1}, {unit = 9, master = true}]
      poll = [{unit = 1, read = "DT5", local = "DT100"}]
      event = [{unit = 1, write = "DT5", value = 77}, {unit = 1, fault = "power-off", at = "1s"}])");
  const auto emulation = emulator::make_emulation(network, {});
  const auto word_at = [&](Duration time, const char* address) {
    emulation->run_until(time_zero + time);
    record(*emulation);
    return emulation->plc(Unit{9}).get(own_address(Protocol::mewtocol, address));
  };
  EXPECT_EQ(word_at(900ms, "DT100"), 77);
  EXPECT_EQ(word_at(900ms, "R913D"), 0);
  EXPECT_EQ(word_at(2s, "R913D"), 1);
  EXPECT_EQ(word_at(2s, "DT90124"), 0x73);
}

TEST(PolledFindings, ASlaveThatIsMuchSlowerThanPlannedIsNamed) {
  const std::string toml = polled_toml(Protocol::mewtocol);
  Network slow = network_from(toml);
  slow.stations[1].given_scan = 90ms;
  const Findings findings = analyze(emulate(slow, 10s), {.network = network_from(toml)}).findings;
  ASSERT_THAT(problems(findings), ElementsAre("slow-response"));
  EXPECT_THAT(findings[0].units, ElementsAre(Unit{2}));
}

}  // namespace
}  // namespace mewlink::testing
