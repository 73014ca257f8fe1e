// What each view shows, at 1280x720.

#include <fmt/format.h>

#include "tests/support/expect.h"
#include "tests/support/screen.h"

namespace mewlink::testing {
namespace {

using Expected = std::vector<std::pair<const char*, Words>>;

void expect_views(const Words& source, const Expected& expected) {
  const Screen screen;
  for (const auto& [view, parts] : expected) {
    Words words = source;
    words.insert(words.end(), {"--view", view});
    const std::string text = screen.picture_text(words);
    for (const std::string& part : parts) {
      EXPECT_THAT(text, HasSubstr(part)) << view;
    }
  }
}

TEST(Views, OfALinksCaptureWithItsPlanAndTags) {
  const Folder folder;
  expect_views(
      {source_path("captures/demo.pcap"), "--network", source_path("captures/demo.toml"), "--tags",
       folder.write("tags.csv", "Name,Address\nFirst word,WL0\n"), "--values", "First word"},
      {{"overview",
        {"station-lost at unit 3 (over)", "▲ 1 dropout", "● R9062 Assured", "2 levels"}},
       {"frames", {"sends WL0-", "First word=", "link table: units 1 to 5"}},
       {"timing", {"1 Infeed", "✗ Damage", "dashed: the plan"}},
       {"areas", {"\nLD112\n", "First word (WL0) = "}},
       {"wiring", {"\nTap\n", "▲ 1 dropout"}},
       {"planner", {"[name 1] Infeed", "Cycle up to"}},
       {"signal", {"no voltages"}},
       {"events", {"station-lost\ncertain\n3\nover\n", "2020-01-01", "\nFirst word\n"}}});
}

TEST(Views, OfAnEmulatedBus) {
  expect_views({source_path("captures/modbus.toml"), "--duration", "5s"},
               {{"overview", {"EMULATION", "Modbus RTU"}},
                {"frames", {"\nrequest\n", "\nresponse\n"}},
                {"timing", {"\nRequests\n"}},
                {"areas", {"The last value read or written", "400001"}},
                {"wiring", {"Seen on the wire"}},
                {"planner", {"Page: Polls", "[protocol] modbus"}},
                {"events", {"Cycle, ms"}}});
}

TEST(Views, OfALogWithoutTimes) {
  const Folder folder;
  expect_views({folder.write("log", "01 03 00 00 00 01 84 0A\n")},
               {{"overview", {"no-response at unit 1"}},
                {"frames", {"400001"}},
                {"timing", {"no times"}},
                {"areas", {"Choose a word"}},
                {"wiring", {"does not show where stations are"}},
                {"planner", {"Start a plan"}},
                {"events", {"no-response\npossible\n1\ngoing on\n", "no timeline"}}});
}

TEST(Views, OfAProbedPlc) {
  const std::string port = fmt::format("tcp://127.0.0.1:{}", free_port());
  const Folder folder;
  const std::string demo_link = contents_of(source_path("captures/demo.toml"));
  Process plc(
      mewlink({"emulate", folder.write("n.toml", demo_link.substr(0, demo_link.find("[[event]]"))),
               "--serve", "1=" + port}));
  ASSERT_TRUE(plc.says("Serving"));
  expect_views({port, "--probe", "--duration", "500ms"},
               {{"overview", {"Unit 5", "R9064 Assured"}},
                {"frames", {"\nresponse\n"}},
                {"areas", {"\nWL0\n1\n"}},
                {"wiring", {"Unit 5", "no position"}},
                {"planner", {"Edit what the PLC reports"}},
                {"events", {"0 incidents"}}});
}

TEST(Views, OfAScopesRecording) {
  expect_views(
      {source_path("captures/bad-joint.sr"), "--network", source_path("captures/bad-joint.toml")},
      {{"signal", {"Mean edge", "\nEye\n"}}, {"wiring", {"✗ Suspect"}}});
}

TEST(Views, OfAPlanAlone) {
  expect_views({source_path("captures/area-overlap.toml")},
               {{"areas", {"This is the plan"}}, {"wiring", {"as planned"}}});
}

TEST(Views, ABreakBeforeTheLastOf99StationsIsInSightAtOnce) {
  std::string toml = "protocol = 'modbus'\nbaud = 115200\ntimeout_ms = 30\n";
  for (int unit = 1; unit <= 99; ++unit) {
    toml += fmt::format(
        "[[station]]\nunit = {0}\nname = 'VFD-{1} pump'\nscan_ms = 1\nposition_m = {0}\n"
        "[[poll]]\nunit = {0}\nread = '400001'\n",
        unit, 100 + unit);
  }
  const Folder folder;
  expect_views(
      {folder.write("n.toml",
                    toml + "[[event]]\nfault = 'cable-break'\nposition_m = 96.5\nat = '4s'\n"),
       "--duration", "10s"},
      {{"overview", {"✓ 1 VFD-101", "✓ 96 VFD-196", "✗ 99 VFD-199", "Show cable"}},
       {"wiring", {"✗ Suspect: 96 to 97 m", "✗ 99 199\n", "✓ 1 "}},
       {"timing", {"97 VFD-197", "✗ Damage"}}});
}

TEST(Views, ANameInJapaneseOrChineseIsDrawnWithItsOwnGlyphs) {
  const Folder folder;
  const Screen screen;
  const auto picture = [&](const std::string& name) {
    const std::string plan = folder.write("n.toml", "[[station]]\nunit = 1\nname = '" + name + "'");
    return screen.run({"dashboard", plan, "--duration", "1s", "--screenshot", "-"}).out;
  };
  const std::string japanese = picture("充填機");
  EXPECT_TRUE(japanese == picture("充填機"));
  EXPECT_FALSE(japanese == picture("灌装机"));
}

}  // namespace
}  // namespace mewlink::testing
