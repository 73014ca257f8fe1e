#include <map>

#include "tests/end_to_end/json.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

const std::string demo = source_path("captures/demo.toml");

void expect_refusal(const Words& words, const std::string& cause) {
  const Outcome outcome = run(mewlink(words));
  EXPECT_EQ(outcome.status, 2) << words[0];
  EXPECT_THAT(outcome.err, HasSubstr(cause));
  EXPECT_EQ(outcome.out, "");
}

TEST(CommandLine, WithoutADisplayTheDemoIsAReport) {
  const Outcome outcome = run(mewlink({"demo"}));
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("station-lost"), HasSubstr("real PLCs do not send")));
}

TEST(CommandLine, WithoutTheDashboardsProgramTheDemoIsAReport) {
  const Folder folder;
  std::filesystem::copy(program_path(), folder / "mewlink");
  const Outcome outcome =
      Process({folder / "mewlink", "demo"}, "/dev/null", {"DISPLAY=:none"}).wait();
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("mewlink-dashboard"));
  EXPECT_THAT(outcome.out, HasSubstr("station-lost"));
}

TEST(CommandLine, TheExitStatusTellsOfErrors) {
  EXPECT_EQ(run(mewlink({"check", demo})).status, 0);
  EXPECT_EQ(run(mewlink({"check", "-"}), demo).status, 0);
  EXPECT_EQ(run(mewlink({"plan", demo, "--budget", "50ms"})).status, 1);
}

TEST(CommandLine, BadInputNamesItsCause) {
  const Folder folder;
  expect_refusal({"chek", demo}, "check");
  expect_refusal({"check"}, "NETWORK");
  expect_refusal({"check", folder / "absent.toml"}, "absent.toml");
  expect_refusal({"plan", demo, "--budgt", "5ms"}, "budget");
  expect_refusal({"plan", demo, "--budget", "50"}, "50ms");
  expect_refusal({"analyze", folder.write("empty", "")}, "is empty");
  expect_refusal({"analyze", demo}, "not a capture");
  expect_refusal({"emulate", demo, "-o", demo}, "overwritten");
  expect_refusal({"emulate", demo, "--line", folder.write("ttyS9", "")}, "--may-disturb-plcs");
  expect_refusal({"tap", folder / "ttyUSB9"}, "ttyUSB9");
}

TEST(CommandLine, PlanAndCaptureAgreeOnTheCycle) {
  const Folder folder;
  ASSERT_EQ(run(mewlink({"emulate", demo, "--duration", "2s", "-o", folder / "a.pcap"})).status, 0);
  const Json report = json_of({"analyze", folder / "a.pcap", "--network", demo});
  EXPECT_NEAR(report["cycle_ms"]["mean"], json_of({"plan", demo})["cycle_ms"], 0.01);
  EXPECT_EQ(column(report["stations"], "unit"), Json({1, 2, 3, 4, 5}));
  EXPECT_EQ(report["layout"], "reference");
  EXPECT_THAT(problems_in(report), IsEmpty());
  EXPECT_EQ(frames_of({folder / "a.pcap", "--filter", "unit == 2"}).at(0)["values"]["LD16"], 750);
}

TEST(CommandLine, ACutCaptureIsAnalyzedUpToTheCut) {
  const Folder folder;
  const std::string whole = run(mewlink({"emulate", demo, "--duration", "2s", "-o", "-"})).out;
  const Outcome outcome = run(mewlink({"analyze", "-", "--json"}),
                              folder.write("cut", whole.substr(0, whole.size() - 9)));
  EXPECT_THAT(outcome.err, HasSubstr("cut off"));
  EXPECT_THAT(problems_in(Json::parse(outcome.out)), ElementsAre("capture-gap"));
  EXPECT_GT(Json::parse(outcome.out)["frames"], 100);
}

TEST(CommandLine, AFailureLeavesTheOlderFileAlone) {
  const Folder folder;
  const std::string output = folder.write("old.pcap", "precious");
  EXPECT_EQ(run(mewlink({"tap", folder / "ttyUSB9", "-o", output})).status, 2);
  Process endless(mewlink({"emulate", demo, "--line", "pty:" + folder / "line", "-o", output}));
  ASSERT_TRUE(endless.says("Playing"));
  EXPECT_EQ(contents_of(output), "precious");
}

TEST(CommandLine, ANameCannotDriveTheTerminal) {
  const Folder folder;
  const std::string file =
      folder.write("n.toml", "[[station]]\nunit = 1\nrelay_size = 1\nname = \"a\\u001B[2J\"\n");
  for (const char* command : {"check", "plan", "emulate"}) {
    EXPECT_THAT(run(mewlink({command, file})).out,
                AllOf(HasSubstr("a\\x1B[2J"), Not(HasSubstr("\x1B"))));
  }
}

TEST(CommandLine, EverySampleShowsTheFaultThatItIsNamedAfter) {
  for (const auto& [name, code] :
       std::map<std::string, std::string>{{"power-off", "station-lost"},
                                          {"cable-break", "segment-break"},
                                          {"intermittent", "station-errors"},
                                          {"polarity-swapped", "polarity-swapped"},
                                          {"polarity-swapped-at-tap", "polarity-swapped"},
                                          {"noise", "noise"},
                                          {"terminator-missing", "noise"},
                                          {"terminator-extra", "noise"},
                                          {"bias-missing", "idle-bias"},
                                          {"wrong-baud", "line-settings"},
                                          {"unit-duplicate", "unit-duplicate"},
                                          {"area-overlap", "area-overlap"},
                                          {"lost-token", "link-error"}}) {
    const std::string sample = source_path("captures/" + name);
    const Words found =
        problems_in(json_of({"analyze", sample + ".pcap", "--network", sample + ".toml"}));
    EXPECT_EQ(found.empty() ? "nothing" : found[0], code) << name;
  }
}

TEST(CommandLine, TheManualsLayoutIsEmulatedAndRead) {
  const Folder folder;
  const std::string page = contents_of(source_path("docs/layouts.md"));
  const std::size_t start = page.find("version = 1");
  const std::string layout =
      folder.write("l.toml", page.substr(start, page.find("```", start) - start));
  const Json report = json_of({"emulate", demo, "--layout", layout, "--duration", "1s"});
  EXPECT_EQ(report["layout"], "example");
  EXPECT_EQ(report["stations"][1]["values"]["LD16"], 750);
}

TEST(CommandLine, EveryCommandsHelpHasAnExample) {
  const std::string overview = run(mewlink({"--help"})).out;
  int commands = 0;
  for (const std::string_view line : split(overview, '\n')) {
    if (line.starts_with("  ")) {
      const std::string name(split(trim(line), ' ')[0]);
      EXPECT_THAT(run(mewlink({name, "--help"})).out, HasSubstr("Example:\n  mewlink " + name));
      ++commands;
    }
  }
  EXPECT_EQ(commands, 20);
}

TEST(CommandLine, InstalledItRunsFromAnywhere) {
  const Folder folder;
  ASSERT_EQ(run({"cmake", "--install", program_path(""), "--prefix", folder / "usr"}).status, 0);
  EXPECT_THAT(run({folder / "usr/bin/mewlink", "analyze",
                   folder / "usr/share/mewlink/captures/cable-break.pcap"})
                  .out,
              HasSubstr("segment-break"));
  EXPECT_THAT(run({"zcat", folder / "usr/share/man/man1/mewlink.1.gz"}).out,
              HasSubstr(".SS probe"));
  const std::string completion = R"(source "$0"/share/bash-completion/completions/mewlink
      COMP_WORDS=(mewlink plan --bu) COMP_CWORD=2; _mewlink "$0"/bin/mewlink --bu plan; echo "${COMPREPLY[@]}")";
  EXPECT_EQ(run({"bash", "-c", completion, folder / "usr"}).out, "--budget\n");
}

}  // namespace
}  // namespace mewlink::testing
