// Whole jobs in the real window, by mouse and keyboard.

#include "tests/end_to_end/json.h"
#include "tests/support/networks.h"
#include "tests/support/screen.h"

namespace mewlink::testing {
namespace {

class Window : public ::testing::Test {
 protected:
  /// In a file dialog that is open.
  bool save_as(const std::string& name, const std::string& then, const char* verb = "Save") const {
    return screen.fill("file", folder / name) && screen.click(verb, then);
  }

  void TearDown() override {
    if (HasFailure()) {
      std::cerr << "The window shows:" << screen.text();
    }
  }

  Folder folder;
  Screen screen;
};

constexpr const char* sheet_with_overlap =
    "Stn\tMachine\tScan (ms)\tLink relays\tLink registers\tCable pos (m)\r\n"
    "1\tInfeed\t5\tWL0-WL3\tLD0-LD7\t0\r\n"
    "2\tFiller\t5\tWL4-WL7\tLD8-LD15\t20\r\n"
    "3\tCapper\t5\tWL7-WL10\tLD16-LD23\t40\r\n";

TEST_F(Window, AWholeCommissioningJob) {
  screen.open({});
  ASSERT_TRUE(screen.click("New plan of a PLC link", "Add station"));
  screen.copy(sheet_with_overlap);
  ASSERT_TRUE(screen.press("ctrl+v", "[name 3] Capper"));
  EXPECT_THAT(screen.text(),
              AllOf(HasSubstr("both send WL7"), HasSubstr("✗ relay_start 3: area-overlap"),
                    HasSubstr("WL start\nSR 42")));
  ASSERT_TRUE(screen.fill("relay_start 3", "8"));
  ASSERT_TRUE(screen.lacks("area-overlap"));

  folder.write("line.toml", "name = 'older'\n");
  ASSERT_TRUE(screen.click("Save…", "Dialog: Save the plan"));
  ASSERT_TRUE(save_as("line.toml", "already exists.\nChoose another name\nReplace\n"));
  EXPECT_EQ(contents_of(folder / "line.toml"), "name = 'older'\n");
  ASSERT_TRUE(screen.click("Replace", "Saved "));
  const std::string plan = contents_of(folder / "line.toml");
  EXPECT_EQ(network_from(plan).stations[2].send.relays.start, 8);

  ASSERT_TRUE(screen.choose("File", "Open…", "Dialog: Open"));
  EXPECT_THAT(screen.text(), HasSubstr("[network] " + folder / "line.toml"));
  ASSERT_TRUE(screen.fill("endpoint", folder / "line"));
  Process plant(mewlink(
      {"emulate",
       folder.write("plant.toml",
                    plan + "[[event]]\nfault = 'power-off'\nunit = 2\nat = '12s'\nuntil = '14s'\n"),
       "--line", "pty:" + folder / "line"}));
  ASSERT_TRUE(plant.says("Playing"));
  ASSERT_TRUE(screen.click("Tap", "Record…"));
  ASSERT_TRUE(screen.click("Record…", "Dialog: Record the line"));
  ASSERT_TRUE(save_as("monday.pcap", "Recording to monday.pcap", "Record"));
  EXPECT_THAT(screen.text(), Not(HasSubstr("EMULATION")));

  ASSERT_TRUE(screen.click("Events", "Save as CSV…"));
  ASSERT_TRUE(screen.shows("station-lost\ncertain\n2\nover\n"));
  ASSERT_TRUE(screen.click("Copy", "on the clipboard"));
  EXPECT_THAT(screen.clipboard(), HasSubstr("\tstation-lost\tcertain\t2\tover\t"));
  ASSERT_TRUE(screen.click("Cable", "▲ 1 dropout"));
  ASSERT_TRUE(screen.click("Stop recording", "The recording is finished"));
  ASSERT_TRUE(screen.click("Stop", "Start again"));

  ASSERT_TRUE(screen.choose("File", "Write report…", "Dialog: Write the report"));
  ASSERT_TRUE(save_as("report", "report.html."));
  EXPECT_THAT(contents_of(folder / "report.html"),
              AllOf(HasSubstr("Unit 2 (Filler) dropped out"), HasSubstr("<td>station-lost</td>"),
                    HasSubstr("Frames that the findings cite")));
  const Json recorded = json_of({"analyze", folder / "monday.pcap"});
  EXPECT_THAT(problems_in(recorded), Contains("station-lost"));

  // The next day.
  screen.open({});
  EXPECT_THAT(screen.text(),
              AllOf(HasSubstr("[endpoint] " + folder / "line"), HasSubstr("line, line.toml")));
}

TEST_F(Window, ATapStopsStartsAgainAndIsSavedBeforeItIsCleared) {
  Process plant(mewlink({"emulate", folder.write("n.toml", uniform_toml(3, 2, 4, 5)), "--line",
                         "pty:" + folder / "line"}));
  ASSERT_TRUE(plant.says("Playing"));
  screen.open({folder / "line"});
  ASSERT_TRUE(screen.shows("Unit 3"));
  ASSERT_TRUE(screen.click("Stop", "Start again"));
  EXPECT_TRUE(eventually([&] {
    return run(mewlink({"tap", folder / "line", "--duration", "1s"})).status < 2;
  })) << "A stopped tap leaves its port free.";
  ASSERT_TRUE(screen.click("Start again", "\nStop\n"));
  ASSERT_TRUE(screen.shows("capture-gap"));
  ASSERT_TRUE(screen.click("Clear", "What the tap has heard is not saved"));
  ASSERT_TRUE(screen.click("Save…", "Dialog: Save the capture"));
  ASSERT_TRUE(screen.fill("file", folder / "kept.pcap"));
  ASSERT_TRUE(screen.press("Return", "Unit 3"));
  ASSERT_TRUE(screen.lacks("Dialog:") && screen.lacks("capture-gap"));
  const Json kept = json_of({"analyze", folder / "kept.pcap"});
  EXPECT_THAT(column(kept["findings"], "code"), Contains("capture-gap"));
  EXPECT_THAT(problems_in(kept), Not(Contains("station-lost")));
}

TEST_F(Window, APlanIsEmulatedOnlyOnRequestAndThenSaysSo) {
  std::string toml = "add_wait_ms = 20\nmax_unit = 4\ntap_position_m = 0\n";
  for (int unit = 1; unit <= 4; ++unit) {
    toml += fmt::format("[[station]]\nunit = {}\nscan_ms = 5\nposition_m = {}\n", unit, 10 * unit);
  }
  screen.open({folder.write("line.toml", toml)});
  ASSERT_TRUE(screen.shows("Cycle up to"));
  EXPECT_THAT(screen.text(), Not(HasSubstr("EMULATION")));
  ASSERT_TRUE(screen.click("Emulate this plan", "EMULATION: this is not a real plant"));
  ASSERT_TRUE(screen.shows("Healthy"));
  ASSERT_TRUE(screen.press("ctrl+5", "Mend all"));
  ASSERT_TRUE(screen.click_at(640, 173, "✂"));
  ASSERT_TRUE(screen.shows("✗ Suspect: 20 to 30 m"));
  ASSERT_TRUE(screen.click("Mend all", "(Mend all)"));
  ASSERT_TRUE(screen.shows("✓ Fault now over: 20 to 30 m"));
  EXPECT_THAT(screen.text(), Not(HasSubstr("Suspect")));
}

TEST_F(Window, ABudgetsSolutionIsOneStepToUndo) {
  screen.open({folder.write(
      "line.toml",
      "max_unit = 16\n" + std::string("[[station]]\nunit = 1\nrelay_size = 4\n[[station]]\nunit = "
                                      "2\nrelay_start = 4\nrelay_size = 4\n"))});
  ASSERT_TRUE(screen.fill("budget", "30"));
  ASSERT_TRUE(screen.click("Apply the changes", "The plan meets it"));
  EXPECT_THAT(screen.text(), HasSubstr("[max_unit] 2\n"));
  ASSERT_TRUE(screen.click("Undo", "[max_unit] 16\n"));
  EXPECT_THAT(screen.text(), HasSubstr("(Undo)"));
  ASSERT_TRUE(screen.fill("scan_ms 1", "2O"));
  ASSERT_TRUE(screen.shows("'2O' does not fit"));
  EXPECT_THAT(screen.text(), HasSubstr("(Undo)"));
}

TEST_F(Window, ALayoutIsLearnedAndThenValuesArePlottedAndExported) {
  const std::string network = folder.write(
      "n.toml",
      uniform_toml(3, 2, 4, 5) +
          "[[event]]\nwrite = 'LD0'\nvalue = 0x1234\n[[event]]\nwrite = 'WL0'\nvalue = 0x00A5\n");
  run(mewlink({"emulate", network, "--layout",
               folder.write("secret.toml", w0::to_toml(other_layout())), "--duration", "10s", "-o",
               folder / "a.pcap"}));
  screen.open({folder / "a.pcap", network});
  ASSERT_TRUE(screen.shows("Not checked: areas"));
  ASSERT_TRUE(screen.choose("Tools", "Learn the frame layout…", "[known]"));
  ASSERT_TRUE(screen.fill("known", "LD0=0x1234, WL0=0xA5"));
  ASSERT_TRUE(screen.click("Learn", "Save and use it…"));
  ASSERT_TRUE(screen.click("Save and use it…", "Dialog: Save the layout"));
  ASSERT_TRUE(save_as("learned.toml", "\"learned\""));
  ASSERT_TRUE(screen.click("Events", "[values]"));
  ASSERT_TRUE(screen.fill("values", "LD0"));
  ASSERT_TRUE(screen.click("Plot", "\nLD0\n4660\n"));
  ASSERT_TRUE(screen.click("Export values…", "Dialog: Export values"));
  ASSERT_TRUE(save_as("values.csv", "Wrote 1 row"));
  EXPECT_THAT(contents_of(folder / "values.csv"), HasSubstr(",4660\r\n"));
}

TEST_F(Window, ACaptureIsComparedWithAnEarlierOne) {
  const std::string healthy = uniform_toml(3, 2, 4, 5);
  for (const auto& [name, events] :
       {std::pair("after", ""),
        {"before", "[[event]]\nfault = 'power-off'\nunit = 2\nat = '2s'\n"}}) {
    run(mewlink({"emulate", folder.write("n.toml", healthy + events), "--duration", "8s", "-o",
                 folder / name + ".pcap"}));
  }
  screen.open({folder / "after.pcap"});
  ASSERT_TRUE(screen.shows("Healthy") && screen.lacks("\nStop\n"));
  ASSERT_TRUE(screen.choose("Tools", "Compare with an earlier file…", "[file]"));
  ASSERT_TRUE(save_as("before.pcap", "✓ station-lost", "Compare"));
  ASSERT_TRUE(screen.click("Write report…", "Dialog: Write the comparison"));
  ASSERT_TRUE(save_as("fixed.html", "Dialog: Before and after"));
  EXPECT_THAT(contents_of(folder / "fixed.html"), HasSubstr("fixed: station-lost"));
}

TEST_F(Window, AProbeWritesOnlyIfTheBoxIsTicked) {
  const std::string port = fmt::format("tcp://127.0.0.1:{}", free_port());
  Process plc(mewlink(
      {"emulate", folder.write("n.toml", uniform_toml(10, 2, 4, 5)), "--serve", "1=" + port}));
  ASSERT_TRUE(plc.says("Serving"));
  for (const bool may_write : {false, true}) {
    screen.open({});
    ASSERT_TRUE(screen.fill("endpoint", port));
    ASSERT_TRUE(!may_write || screen.click("[Probe may write to DT90219]", "DT90219] yes"));
    ASSERT_TRUE(screen.click("Probe", "Unit 10"));
    ASSERT_TRUE(screen.click("Frames", "[filter]"));
    ASSERT_TRUE(screen.fill("filter", "kind == request and address == DT90219"));
    EXPECT_TRUE(screen.shows(may_write ? "\n2 rows\n" : "\n0 rows\n"));
  }
}

}  // namespace
}  // namespace mewlink::testing
