// The plant against the plan, and one recording against another.

#include <fmt/format.h>

#include "core/network/file/network_file.h"
#include "core/protocols/w0/layout.h"
#include "tests/end_to_end/json.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

class Verifying : public ::testing::Test {
 protected:
  std::string capture(const std::string& name, const std::string& toml, Words options = {}) {
    options.insert(options.begin(), {"emulate", folder_.write(name + ".toml", toml), "-o",
                                     folder_ / (name + ".pcap")});
    EXPECT_EQ(run(mewlink(options)).status, 0);
    return folder_ / (name + ".pcap");
  }

  static std::string moved_toml() {
    Network network = uniform_network(3, 4, 8, 5);
    network.stations[2].send.relays.start = 40;
    return to_toml(network);
  }

  Folder folder_;
  std::string plan_ = folder_.write(
      "plan.csv",
      "Stn,Machine,Scan (ms),Link relays,Link "
      "registers\n1,<b>,5,WL0-WL3,LD0-LD7\n2,B,5,WL4-WL7,LD8-LD15\n3,C,5,WL8-WL11,LD16-LD23\n");
  std::string healthy_ = uniform_toml(3, 4, 8, 5);
  std::string dropout_ = "[[event]]\nfault = 'power-off'\nunit = 3\nat = '2s'\nuntil = '4s'\n";
};

TEST_F(Verifying, AProbeNamesTheUnitAndTheRegisterOfAMovedArea) {
  Process emulation(mewlink({"emulate", folder_.write("moved.toml", moved_toml()), "--serve",
                             "1=pty:" + folder_ / "one", "--serve", "3=pty:" + folder_ / "three"}));
  ASSERT_TRUE(emulation.says("Serving unit 3"));
  Json probed;
  ASSERT_TRUE(eventually([&] {
    probed = json_of({"probe", folder_ / "one", "--network", plan_, "-o", folder_ / "seen.toml",
                      "--report", folder_ / "probe.html"});
    return problems_in(probed) == Words{"plan-mismatch"};
  })) << probed;
  EXPECT_THAT(probed["findings"][0]["advice"].get<std::string>(),
              HasSubstr("unit 3's system register 42 to 8 (or 52"));
  EXPECT_EQ(probed["stations"][2]["max_unit"], Json());
  EXPECT_THAT(
      contents_of(folder_ / "probe.html"),
      AllOf(HasSubstr("Made 20"), HasSubstr("plan.csv as the network"), Not(HasSubstr("<td><b>"))));
  const Json both = json_of({"probe", folder_ / "one", folder_ / "three", "--network", plan_});
  EXPECT_THAT(both["findings"][0]["advice"].get<std::string>(), HasSubstr("register 42 to 8."));
  EXPECT_EQ(run(mewlink({"compare", plan_, folder_ / "seen.toml"})).status, 1);
  EXPECT_EQ(json_of({"compare", plan_, folder_ / "seen.toml"})["changes"],
            Json::parse(R"([{"unit": 3, "key": "relay_start", "before": 8, "after": 40}])"));
  EXPECT_EQ(run(mewlink({"compare", plan_, plan_})).status, 0);
}

TEST_F(Verifying, AreasThatTheFramesDoNotShowAreNotPassedAsSeen) {
  const std::string layout = folder_.write("layout.toml", w0::to_toml(other_layout()));
  const std::string moved = capture("moved", moved_toml(), {"--layout", layout});
  for (const Words& words : {Words{"analyze", moved, "--network", plan_},
                             {"analyze", moved, "--network", plan_, "--layout", layout}}) {
    const Json report = json_of(words);
    EXPECT_THAT(column(report["not_checked"], "subject"), Contains("areas"));
    EXPECT_EQ(report["stations"][2]["relay_start"], Json());
    EXPECT_THAT(run(mewlink(words)).out, HasSubstr("but the link areas were not checked"));
  }
  EXPECT_THAT(
      run(mewlink({"analyze", moved, "--network", plan_, "--layout", layout, "--report", "-"})).out,
      HasSubstr("Planned, not seen: the frames"));
}

TEST_F(Verifying, CompareShowsWhatARepairFixedAndWhatIsNew) {
  const std::string before = capture("before", healthy_ + dropout_);
  const std::string after = capture("after", healthy_);
  const Json mended = json_of({"compare", before, after, "--report", folder_ / "repair.html"});
  EXPECT_THAT(column(mended["fixed"], "code"), ElementsAre("station-lost"));
  EXPECT_THAT(
      mended["changes"],
      Contains(Json::parse(R"({"unit": 3, "key": "dropout_count", "before": 1, "after": 0})")));
  EXPECT_THAT(
      contents_of(folder_ / "repair.html"),
      AllOf(HasSubstr("fixed: station-lost"), HasSubstr("Before: frames that the findings cite")));
  EXPECT_EQ(run(mewlink({"compare", before, after})).status, 0);
  EXPECT_EQ(run(mewlink({"compare", after, before})).status, 1);
  EXPECT_THAT(column(json_of({"compare", after, before})["new"], "code"),
              ElementsAre("station-lost"));
  EXPECT_THAT(column(json_of({"compare", before, before})["remaining"], "code"),
              ElementsAre("station-lost"));
  EXPECT_THAT(run(mewlink({"compare", before, plan_})).err,
              HasSubstr("two captures or two networks"));
}

TEST_F(Verifying, AFaultIsNotFixedByARecordingThatCannotShowIt) {
  const std::string before = capture("before", healthy_ + dropout_);
  for (const std::string& after : {capture("without", uniform_toml(2, 4, 8, 5)),
                                   folder_.write("noise.bin", std::string(200, '\0'))}) {
    const Json compared = json_of({"compare", before, after});
    EXPECT_THAT(compared["fixed"], IsEmpty());
    EXPECT_THAT(column(compared["unverified"], "code"), ElementsAre("station-lost"));
  }
}

TEST_F(Verifying, SwitchingAFaultyStationOffIsNoRepairThoughUnitsHaveNoNames) {
  const Words by_shape = {"--layout", folder_.write("layout.toml", w0::to_toml(other_layout()))};
  const std::string fault = healthy_ + "[[event]]\nunit = 3\nfault = ";
  const Json compared = json_of({"compare", capture("twins", fault + "'unit-duplicate'", by_shape),
                                 capture("off", fault + "'power-off'", by_shape)});
  EXPECT_THAT(compared["fixed"], IsEmpty());
  EXPECT_THAT(compared["unverified"], Not(IsEmpty()));
}

TEST_F(Verifying, AreasThatOneNetworkDoesNotKnowAreNotChecked) {
  const std::string unseen = folder_.write("unseen.toml", healthy_ + "areas_known = false\n");
  const Json first = json_of({"compare", plan_, unseen})["not_checked"].at(0);
  EXPECT_EQ(first["subject"], "areas");
  EXPECT_THAT(first["why"].get<std::string>(), HasSubstr("unit 3"));
}

TEST_F(Verifying, AReportHoldsTheFramesThatItCitesHoweverEarlyTheyCame) {
  const std::string long_one = capture("long", healthy_ + dropout_, {"--duration", "600s"});
  const Json report = json_of({"analyze", long_one, "--report", folder_ / "long.html"});
  ASSERT_GT(report["frames"], 50'000);
  ASSERT_THAT(report["findings"][0]["frames"], Not(IsEmpty()));
  for (const Json& frame : report["findings"][0]["frames"]) {
    EXPECT_THAT(contents_of(folder_ / "long.html"),
                HasSubstr(fmt::format(R"(<tr><td class="number">{}</td>)", frame.dump())));
  }
}

TEST_F(Verifying, PlanWritesTheNetworkThatMeetsTheBudgetOrNone) {
  EXPECT_THAT(run(mewlink({"plan", plan_, "--budget", "35ms", "-o", folder_ / "fast.toml"})).out,
              HasSubstr("system register 48"));
  EXPECT_EQ(run(mewlink({"plan", folder_ / "fast.toml", "--budget", "35ms"})).status, 0);
  EXPECT_THAT(run(mewlink({"plan", plan_, "--budget", "5ms", "-o", folder_ / "none.toml"})).err,
              HasSubstr("was not written"));
  EXPECT_THAT(run(mewlink({"check", plan_, "--report", "-"})).out,
              HasSubstr("Link areas as planned"));
}

}  // namespace
}  // namespace mewlink::testing
