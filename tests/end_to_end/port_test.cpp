// How the commands treat a serial port.

#include <csignal>
#include <thread>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include "core/io/linux/adapter.h"
#include "core/io/linux/lock_file.h"
#include "tests/end_to_end/json.h"
#include "tests/support/terminal.h"

namespace mewlink::testing {
namespace {

namespace fs = std::filesystem;

const std::string exchange = "%01#RCSX00001D\r%01$RC021\r";

TEST(Port, ASecondProgramIsRefusedAndTheFirstUndisturbed) {
  const FreshTerminal line;
  Process tap(mewlink({"tap", line.path(), "--baud", "19200"}));
  ASSERT_TRUE(tap.says("Listening"));
  for (const Words& words : {Words{"tap", line.path()}, {"read", line.path(), "DT0"}}) {
    const Outcome second = run(mewlink(words));
    EXPECT_EQ(second.status, 2);
    EXPECT_THAT(second.err, HasSubstr("in use by another program"));
  }
  EXPECT_EQ(line.baud(), 19200);
  EXPECT_EQ(line.transmitted(), "");
}

TEST(Port, OtherProgramsLocksAreRespected) {
  const FreshTerminal line;
  const Descriptor other(open(line.path().c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  const auto refusal = [&line] {
    return run(mewlink({"tap", line.path(), "--duration", "10ms"})).err;
  };
  ASSERT_EQ(flock(other.get(), LOCK_EX), 0);
  EXPECT_THAT(refusal(), HasSubstr("in use"));
  ASSERT_EQ(flock(other.get(), LOCK_UN), 0);
  ASSERT_EQ(ioctl(other.get(), TIOCEXCL), 0);
  EXPECT_THAT(refusal(), HasSubstr("in use"));
  ASSERT_EQ(ioctl(other.get(), TIOCNXCL), 0);
  EXPECT_THAT(refusal(), HasSubstr("Listening"));
}

TEST(Port, ALockFileCountsWhileItsProgramRuns) {
  const Folder locks;
  locks.write("LCK..ttyTest0", " 999999999\n");
  {
    const LockFile ours("/dev/ttyTest0", true, locks / "");
    EXPECT_EQ(contents_of(locks / "LCK..ttyTest0"), fmt::format("{:10}\n", getpid()));
    EXPECT_THROW(LockFile("/dev/ttyTest0", true, locks / ""), UserError);
  }
  EXPECT_FALSE(fs::exists(locks / "LCK..ttyTest0"));
}

TEST(Port, AnyBaudRateIsTakenAndTheOldSettingsComeBack) {
  const FreshTerminal line;
  const std::string before = line.settings();
  for (const int baud : {14400, 76800, 9600}) {
    Process tap(mewlink({"tap", line.path(), "--baud", std::to_string(baud)}));
    ASSERT_TRUE(tap.says("Listening"));
    EXPECT_EQ(line.baud(), baud);
    tap.interrupt();
    EXPECT_EQ(line.settings(), before);
  }
  Process read(mewlink({"read", line.path(), "DT0", "--timeout", "5min"}));
  ASSERT_TRUE(eventually([&line] { return !line.transmitted().empty(); }));
  EXPECT_EQ(read.interrupt().status, 2);
  EXPECT_EQ(line.settings(), before);
}

TEST(Port, ATapSilencesItFirstAndNeverRaisesRts) {
  const FreshTerminal line;
  const Spy spy;
  Process tap(mewlink({"tap", line.path(), "--duration", "1s"}), "/dev/null", spy.environment());
  ASSERT_TRUE(tap.says("Listening"));
  line.send(exchange + "\x13\x11");
  tap.wait();
  EXPECT_EQ(line.transmitted(), "");
  EXPECT_THAT(spy.calls(), ElementsAre("echo-off", "discard-output", "rts-low", "echo-off",
                                       "rts-low", "echo-on", "rts-low"));
}

TEST(Port, AMasterHasRtsHighOnlyWhileItSends) {
  const FreshTerminal line;
  const Spy spy;
  Process(mewlink({"read", line.path(), "DT0", "--timeout", "20ms", "--retries", "1"}), "/dev/null",
          spy.environment())
      .wait();
  Words rts = spy.calls();
  std::erase_if(rts, [](const std::string& call) { return !call.starts_with("rts"); });
  rts.erase(std::unique(rts.begin(), rts.end()), rts.end());
  EXPECT_THAT(rts, ElementsAre("rts-low", "rts-high", "rts-low", "rts-high", "rts-low"));
}

TEST(Port, TheChipIsKnownByItsDriver) {
  const auto facts_with = [](const std::string& driver) {
    const Folder device;
    fs::create_directory(device / "device");
    fs::create_symlink("../../bus/usb-serial/drivers/" + driver, device / "device/driver");
    const PortFacts facts = adapter_facts(device / "");
    return std::pair(facts.adapter, facts.sees_errors);
  };
  using Facts = std::pair<std::string, std::optional<bool>>;
  EXPECT_EQ(facts_with("ftdi_sio"), Facts("FTDI", true));
  EXPECT_EQ(facts_with("ch341-uart"), Facts("CH340", false));
  EXPECT_EQ(facts_with("mos7840"), Facts("mos7840", std::nullopt));
}

TEST(Port, WithoutErrorReportsNoParityIsFoundAndNoneCounted) {
  const Folder folder;
  Process emulation(
      mewlink({"emulate", source_path("captures/demo.toml"), "--line", "pty:" + folder / "line"}));
  ASSERT_TRUE(emulation.says("Playing"));
  const Json live = json_of(
      {"tap", folder / "line", "--baud", "auto", "--duration", "1s", "-o", folder / "tap.pcap"});
  for (const Json& report : {live, json_of({"analyze", folder / "tap.pcap"})}) {
    EXPECT_TRUE(report["line"]["format"].is_null());
    EXPECT_TRUE(report["counters"]["transmission_errors"].is_null());
    EXPECT_THAT(column(report["not_checked"], "subject"), Contains("parity"));
  }
}

TEST(Port, StrayBytesAndSilenceDoNotSettleTheProtocol) {
  for (const std::string stray : {"\xFE", "\xFE\xFC\xF0\xFE\xE0\xF8\xFE\xFE\xC0\x80\xFC\xFE"}) {
    const FreshTerminal line;
    Process tap(mewlink({"tap", line.path(), "--json"}));
    ASSERT_TRUE(tap.says("Listening"));
    line.send(stray);
    std::this_thread::sleep_for(6s);
    for (int i = 0; i < 20; ++i) {
      line.send(exchange);
      std::this_thread::sleep_for(100ms);
    }
    const Json report = Json::parse(tap.interrupt().out);
    EXPECT_EQ(report["protocol"], "mewtocol");
    EXPECT_THAT(problems_in(report), IsEmpty());
    EXPECT_GE(report["stations"].at(0)["frames"], stray.size() == 1 ? 19 : 8);
  }
}

}  // namespace
}  // namespace mewlink::testing
