// A tap on a running emulation, and what can go wrong in a long recording.

#include <csignal>
#include <thread>

#include "core/io/clock.h"
#include "core/io/system_paths.h"
#include "tests/end_to_end/json.h"
#include "tests/support/networks.h"
#include "tests/support/terminal.h"

namespace mewlink::testing {
namespace {

const std::string demo_file = source_path("captures/demo.toml");

TEST(LiveLine, ATapSeesAStationDropOutAndRejoin) {
  const Folder folder;
  const std::string network = folder.write(
      "n.toml", "add_wait_ms = 20\n" + uniform_toml(3, 2, 4, 5) +
                    "[[event]]\nfault = 'power-off'\nunit = 2\nat = '4s'\nuntil = '6s'\n");
  Process emulation(mewlink({"emulate", network, "--line", "pty:" + folder / "line"}));
  ASSERT_TRUE(emulation.says("Playing"));
  Process tap(
      mewlink({"tap", folder / "line", "--baud", "auto", "--json", "-o", folder / "tap.pcap"}));
  ASSERT_TRUE(tap.says("unit 2 dropped out"));
  ASSERT_TRUE(tap.says("unit 2 is back"));
  const Outcome outcome = tap.interrupt();
  EXPECT_EQ(outcome.status, 1);
  const Json live = Json::parse(outcome.out);
  EXPECT_THAT(problems_in(live), ElementsAre("station-lost"));
  EXPECT_EQ(json_of({"analyze", folder / "tap.pcap"})["frames"], live["frames"]);
}

TEST(LiveLine, ATapReadsASerialServer) {
  const std::string port = std::to_string(free_port());
  Process emulation(mewlink({"emulate", demo_file, "--line", "tcp://:" + port}));
  ASSERT_TRUE(emulation.says("Playing"));
  const Json report = json_of({"tap", "tcp://127.0.0.1:" + port, "--duration", "2s"});
  EXPECT_EQ(column(report["stations"], "words"), Json({24, 52, 18, 24, 26}));
}

TEST(LiveLine, ATapReadsALinkOverUdp) {
  const std::string endpoint = fmt::format("udp://127.0.0.1:{}", free_port());
  const Process emulation(mewlink({"emulate", demo_file, "--line", endpoint}));
  EXPECT_EQ(column(json_of({"tap", endpoint, "--duration", "2s"})["stations"], "unit"),
            Json({1, 2, 3, 4, 5}));
}

TEST(LiveLine, ATapOnTheLoopbackInterfaceSeesMewtocol) {
  const std::string port = std::to_string(free_port());
  Process server(mewlink({"serve", "tcp://:" + port}));
  Process tap(mewlink({"tap", "net:lo", "--port", port, "--json"}));
  ASSERT_TRUE(server.says("Serving") && tap.says("lo"));
  if (tap.so_far().err.find("cap_net_raw") != std::string::npos) {
    GTEST_SKIP() << "this user may not capture packets";
  }
  for (int i = 0; i < 3; ++i) {
    json_of({"read", "tcp://:" + port, "DT0"});
  }
  const Json report = Json::parse(tap.interrupt().out);
  EXPECT_EQ(report["protocol"], "mewtocol");
  EXPECT_GE(report["frames"], 4);
}

TEST(LongRecording, AKilledTapLeavesAReadableFile) {
  const Folder folder;
  Process emulation(mewlink({"emulate", demo_file, "--line", "pty:" + folder / "line"}));
  ASSERT_TRUE(emulation.says("Playing"));
  Process tap(mewlink({"tap", folder / "line", "-o", folder / "tap.pcap"}));
  ASSERT_TRUE(tap.says("unit 3 dropped out"));
  tap.signal(SIGKILL);
  tap.wait();
  EXPECT_EQ(json_of({"analyze", folder / "tap.pcap"})["stations"].size(), 5);
}

TEST(LongRecording, AnUnpluggedPortIsReopenedAndTheGapRecorded) {
  const Folder folder;
  const Words emulate = mewlink({"emulate", folder.write("n.toml", uniform_toml(3, 2, 4, 5)),
                                 "--line", "pty:" + folder / "line"});
  const auto grows = [&folder] {
    const std::size_t before = contents_of(folder / "tap.pcap").size();
    return eventually([&] { return contents_of(folder / "tap.pcap").size() > before + 20'000; });
  };
  Process first(emulate);
  ASSERT_TRUE(first.says("Playing"));
  Process tap(mewlink({"tap", folder / "line", "-o", folder / "tap.pcap", "--json"}));
  ASSERT_TRUE(grows());
  first.interrupt();
  ASSERT_TRUE(tap.says("port was disconnected"));
  const Process second(emulate);
  ASSERT_TRUE(grows());
  EXPECT_THAT(problems_in(Json::parse(tap.interrupt().out)), Contains("capture-gap"));
  EXPECT_THAT(problems_in(json_of({"analyze", folder / "tap.pcap"})), Contains("capture-gap"));
}

TEST(LongRecording, WhenNoMoreFitsTheErrorSaysSoAndTheFileStays) {
  const Folder folder;
  Process emulation(mewlink({"emulate", demo_file, "--line", "pty:" + folder / "line"}));
  ASSERT_TRUE(emulation.says("Playing"));
  const Outcome outcome = run({"sh", "-c", R"(trap '' XFSZ; ulimit -f 40; exec "$@")", "sh",
                               program_path(), "tap", folder / "line", "-o", folder / "tap.pcap"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("cannot write " + folder / "tap.pcap"));
  EXPECT_GT(json_of({"analyze", folder / "tap.pcap"})["frames"], 5);
}

/// A healthy link on a pseudo-terminal, for a tap to record.
class LongTap : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_TRUE(emulation_.says("Playing")); }

  Words tap_words() const { return mewlink({"tap", folder_ / "line", "-o", capture_, "--json"}); }

  bool records_more() const {
    const std::size_t before = contents_of(capture_).size();
    return eventually([&] { return contents_of(capture_).size() > before + 20'000; });
  }

  Folder folder_;
  std::string capture_ = folder_ / "tap.pcap";
  Process emulation_{mewlink({"emulate", folder_.write("n.toml", uniform_toml(3, 2, 4, 5)),
                              "--line", "pty:" + folder_ / "line"})};
};

TEST_F(LongTap, AnOlderRecordingIsMovedAside) {
  folder_.write("tap.pcap", "yesterday");
  const Words briefly = mewlink({"tap", folder_ / "line", "-o", capture_, "--duration", "10ms"});
  ASSERT_EQ(run({"touch", "-d", "2026-12-20 14:32:05", capture_}).status, 0);
  EXPECT_THAT(run(briefly).err, HasSubstr("is now " + folder_ / "tap.2026-12-20_143205.pcap"));
  ASSERT_EQ(run({"touch", "-d", "2026-12-20 14:32:05", capture_}).status, 0);
  const std::string second = contents_of(capture_);
  run(briefly);
  EXPECT_EQ(contents_of(folder_ / "tap.2026-12-20_143205.pcap"), "yesterday");
  EXPECT_EQ(contents_of(folder_ / "tap.2026-12-20_143205_2.pcap"), second);
}

TEST_F(LongTap, UnderNohupItOutlivesAHangUp) {
  Words words = tap_words();
  words.insert(words.begin(), "nohup");
  Process tap(words);
  ASSERT_TRUE(tap.says("Listening"));
  tap.signal(SIGHUP);
  EXPECT_TRUE(records_more() && records_more());
  EXPECT_EQ(tap.so_far().out, "");
}

TEST_F(LongTap, StepsOfTheClockMoveTheDatesAndNoInterval) {
  const Spy spy;
  Process tap(tap_words(), "/dev/null", spy.environment());
  for (const std::chrono::seconds shift : {3600s, -7200s}) {
    ASSERT_TRUE(records_more());
    spy.shift_clocks(shift, 0s);
  }
  ASSERT_TRUE(records_more());
  const Json live = Json::parse(tap.interrupt().out);
  for (const Json& report : {live, json_of({"analyze", capture_})}) {
    EXPECT_THAT(problems_in(report), IsEmpty());
    EXPECT_LT(report["duration_s"], 600);
  }
  const std::vector<Json> frames = frames_of({capture_});
  EXPECT_LT(std::chrono::abs(clock_in(frames.front()) - wall_time()), 10min);
  EXPECT_LT(std::chrono::abs(clock_in(frames[frames.size() / 2]) - wall_time() - 1h), 10min);
  EXPECT_LT(std::chrono::abs(clock_in(frames.back()) - wall_time() + 2h), 10min);
}

TEST_F(LongTap, ASuspendIsAGapAfterWhichTheClockIsRight) {
  const Spy spy;
  Process tap(tap_words(), "/dev/null", spy.environment());
  ASSERT_TRUE(records_more());
  spy.shift_clocks(8h, 8h);
  ASSERT_TRUE(records_more());
  EXPECT_THAT(problems_in(Json::parse(tap.interrupt().out)), ElementsAre("capture-gap"));
  EXPECT_LT(std::chrono::abs(clock_in(frames_of({capture_}).back()) - wall_time() - 8h), 10min);
}

TEST_F(LongTap, AStalledReaderBlamesNoStation) {
  Process tap(tap_words());
  for (const Duration stall : {150ms, 3000ms}) {
    ASSERT_TRUE(records_more());
    tap.signal(SIGSTOP);
    std::this_thread::sleep_for(stall);
    tap.signal(SIGCONT);
  }
  ASSERT_TRUE(records_more());
  const Json live = Json::parse(tap.interrupt().out);
  for (const Json& report : {live, json_of({"analyze", capture_})}) {
    EXPECT_THAT(problems_in(report), ElementsAre("capture-gap"));
    EXPECT_GE(report["cycle_ms"]["min"], 0);
    EXPECT_LT(report["cycle_ms"]["max"], 1000);
  }
}

TEST(LongRecording, OneCommandOverRotatedFilesGivesTheClockTimeOfADropout) {
  const Folder folder;
  const Folder files;
  const std::string network = folder.write(
      "n.toml", "add_wait_ms = 20\n" + uniform_toml(3, 2, 4, 5) +
                    "[[event]]\nfault = 'power-off'\nunit = 2\nat = '4s'\nuntil = '6s'\n");
  const WallTime before = wall_time();
  Process emulation(mewlink({"emulate", network, "--line", "pty:" + folder / "line"}));
  ASSERT_TRUE(emulation.says("Playing"));
  Process tap(mewlink({"tap", folder / "line", "-o", files / "week.pcap", "--rotate-time", "1s"}));
  ASSERT_TRUE(tap.says("unit 2 dropped out"));
  const WallTime after = wall_time();
  ASSERT_TRUE(tap.says("unit 2 is back"));
  const std::string live = tap.interrupt().err;
  const Json report = json_of({"analyze", files / ""});
  EXPECT_GT(list_folder(files / "").size(), 2);
  ASSERT_THAT(column(report["findings"], "code"), ElementsAre("station-lost"));
  const WallTime dropout = clock_in(report["findings"][0]);
  EXPECT_TRUE(dropout > before + 3900ms && dropout < after);
  EXPECT_THAT(live, HasSubstr(to_text(dropout).substr(0, std::size("2026-12-21 14:32"))));
}

}  // namespace
}  // namespace mewlink::testing
