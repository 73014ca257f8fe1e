#include <algorithm>

#include "core/network/differences.h"
#include "core/network/file/network_file.h"
#include "tests/support/expect.h"
#include "tests/support/manual_plc.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

/// Three units, each with 4 relay words and 8 registers.
ManualPlc plc_of(int unit) {
  ManualPlc plc{.unit = unit};
  for (int other = 1; other <= 3; ++other) {
    plc.link[other] = {64, 128, 4 * (other - 1), 4, 8 * (other - 1), 8, 0, 3};
  }
  return plc;
}

analyzer::Probed probe(std::vector<ManualPlc> plcs, const std::optional<Network>& plan = {}) {
  std::vector<analyzer::LinkReadings> all;
  std::ranges::transform(plcs, std::back_inserter(all),
                         [](ManualPlc& plc) { return analyzer::read_link(plc.ask(), false); });
  return analyzer::interpret(all, plan ? &*plan : nullptr);
}

std::vector<std::string> unchecked(const analyzer::Probed& probed) {
  std::vector<std::string> subjects;
  std::ranges::transform(probed.report.not_checked, std::back_inserter(subjects),
                         &analyzer::Unchecked::subject);
  return subjects;
}

TEST(ProbeByManual, AHealthyLinkMatchesItsPlanButForWhatOnePlcCannotKnow) {
  Network plan = uniform_network(3, 4, 8, 5);
  plan.add_wait = 50ms;
  const analyzer::Probed probed = probe({plc_of(2)}, plan);
  EXPECT_THAT(problems(probed.report.findings), IsEmpty());
  EXPECT_EQ(probed.status.family, "FP-XH");
  EXPECT_THAT(unchecked(probed), ElementsAre("max-unit", "termination"));
  const Differences differences =
      differences_between(plan, network_from(to_toml(*probe({plc_of(2)}).network)));
  EXPECT_THAT(differences.changes, IsEmpty());
  EXPECT_THAT(differences.unknown_keys,
              AllOf(Contains("block"), Contains("add_wait_ms"), Contains("scan_ms")));
}

TEST(ProbeByManual, AMovedAreaIsNamedWithTheRegistersOfBothBlocks) {
  for (const int own_block : {0, 1}) {
    ManualPlc plc = plc_of(1);
    plc.link[1][6] = own_block;
    plc.link[3][2] = 40;
    Network plan = uniform_network(3, 4, 8, 5);
    plan.stations[0].block = own_block;
    const Findings findings = probe({plc}, plan).report.findings;
    ASSERT_THAT(problems(findings), ElementsAre("plan-mismatch"));
    EXPECT_THAT(findings[0].units, ElementsAre(Unit{3}));
    EXPECT_THAT(findings[0].message,
                HasSubstr(own_block == 0 ? "sends WL40-WL43 where the plan has WL8-WL11"
                                         : "sends WL104-WL107"));
    EXPECT_THAT(findings[0].advice,
                HasSubstr("register 42 to 8 (or 52 to 72, if it uses block 1)"));
  }
}

TEST(ProbeByManual, SeveralPlcsShowTheirOwnBlocksAndMaximumUnits) {
  std::vector<ManualPlc> plcs = {plc_of(1), plc_of(2), plc_of(3)};
  for (ManualPlc& plc : plcs) {
    plc.link[3] = {64, 128, 6, 4, 16, 8, 1, 16};
  }
  EXPECT_THAT(problems(probe({plcs[0]}).report.findings), ElementsAre("area-overlap"));
  const analyzer::Probed probed = probe(plcs);
  ASSERT_THAT(problems(probed.report.findings), ElementsAre("max-unit-mismatch", "area-overlap"));
  EXPECT_THAT(probed.report.findings[1].advice, HasSubstr("unit 3's system register 52 to 72."));
  EXPECT_THAT(unchecked(probed), ElementsAre("termination"));
}

TEST(ProbeByManual, AdviceForABlockOrASharedSettingIsWhole) {
  ManualPlc plc = plc_of(1);
  plc.link[1][6] = 1;
  Network plan = uniform_network(3, 4, 8, 5);
  const std::string advice = probe({plc}, plan).report.findings.at(0).advice;
  for (const char* change : {"40 to 64", "41 to 128", "42 to 0", "43 to 4", "44 to 0", "45 to 8",
                             "46 to 0", "47 to 3"}) {
    EXPECT_THAT(advice, HasSubstr(change));
  }
  plan.given_baud = 230400;
  EXPECT_THAT(probe({plc_of(1)}, plan).report.findings.at(0).advice,
              AllOf(HasSubstr("48 to 230400"), HasSubstr("every station")));
}

TEST(ProbeByManual, APlcThatHearsNobodyAccusesNobodyElse) {
  ManualPlc alone = plc_of(3);
  alone.lost = {1, 2};
  ManualPlc other = plc_of(1);
  other.lost = {3};
  for (const auto& plcs : {std::vector{alone}, {alone, other}, {other, alone}}) {
    const Findings findings = probe(plcs, uniform_network(3, 4, 8, 5)).report.findings;
    ASSERT_THAT(problems(findings), ElementsAre("station-lost"));
    EXPECT_THAT(findings[0].units, ElementsAre(Unit{3}));
  }
}

TEST(ProbeByManual, APlcWithNoPortInLinkModeIsToldOnlyThat) {
  ManualPlc plc = plc_of(1);
  plc.is_in_link_mode = false;
  plc.link[1][7] = 16;
  const analyzer::Probed probed = probe({plc}, uniform_network(3, 4, 8, 5));
  ASSERT_EQ(probed.report.findings.size(), 1);
  EXPECT_EQ(probed.report.findings[0].code, Code::link_mode_off);
  EXPECT_THAT(unchecked(probed), IsEmpty());
}

TEST(ProbeByManual, PortErrorsAreShownAndALostUnitHasNoMode) {
  ManualPlc plc = plc_of(1);
  plc.port_errors = 0x0600;
  plc.lost = {3};
  const analyzer::Probed probed = probe({plc});
  EXPECT_THAT(*probed.port_errors, ElementsAre("COM1 framing error", "COM1 parity error"));
  EXPECT_THAT(problems(probed.report.findings), ElementsAre("station-lost"));
  EXPECT_EQ(probed.report.stations[1].run, true);
  EXPECT_EQ(probed.report.stations[2].run, std::nullopt);
}

TEST(ProbeByManual, AnAbsentUnitMayBeSwitchedOff) {
  ManualPlc plc = plc_of(1);
  plc.link.erase(3);
  const Findings findings = probe({plc}).report.findings;
  ASSERT_THAT(problems(findings), ElementsAre("unit-missing"));
  EXPECT_THAT(findings[0].advice,
              StartsWith("First make sure that unit 3 is not just switched off"));
}

TEST(ProbeByManual, WhatIsAssumedWithoutSystemRegistersIsSaid) {
  ManualPlc plc = plc_of(1);
  plc.refuses_system_registers = true;
  plc.extended_status.clear();
  const analyzer::Probed probed = probe({plc});
  EXPECT_EQ(probed.network->max_unit(), 3);
  EXPECT_THAT(
      probed.report.findings,
      Contains(::testing::Field(&Finding::message, HasSubstr("a baud rate of 115200 is assumed"))));
}

TEST(ProbeByManual, ThePageIsPutBackThoughAWriteIsLost) {
  ManualPlc plc = plc_of(1);
  plc.link[1][7] = 9;
  plc.writes_to_ignore = 2;
  analyzer::read_link(plc.ask(), true);
  EXPECT_EQ(plc.writes, 4);
  EXPECT_EQ(plc.page, 0);
}

TEST(ProbeByManual, AnFp7IsRecognisedAndNotMisread) {
  ManualPlc plc = plc_of(1);
  plc.status = "0000000100000000";
  plc.extended_status.clear();
  EXPECT_THAT(error_of([&] { probe({plc}); }), HasSubstr("cannot read an FP7's link"));
}

}  // namespace
}  // namespace mewlink::testing
