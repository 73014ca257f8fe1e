// Recordings in several files, parts of one, and their clock times. Wireshark's tools cut and merge
// the files.

#include <utility>

#include "core/io/capture/recorder.h"
#include "core/io/system_paths.h"
#include "tests/end_to_end/json.h"
#include "tests/support/adapters.h"

namespace mewlink::testing {
namespace {

namespace fs = std::filesystem;

constexpr WallTime monday =
    std::chrono::sys_days(std::chrono::year(2026) / 12 / 21) + 13h + 31min + 50s;

/// Unit 2 is off from 10 s to 14 s. In Berlin that is from 14:32:00.
class ManyFiles : public ::testing::Test {
 protected:
  void SetUp() override {
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    link_.info.start = monday;
    fs::create_directory(parts());
    write({whole()});
  }

  void TearDown() override { unsetenv("TZ"); }

  std::string whole() const { return folder_ / "whole.pcap"; }
  std::string parts(const std::string& name = "") const { return folder_ / ("parts/" + name); }

  /// The clock may be set at 6 s.
  void write(const Recorder::Settings& settings, std::vector<Instant> triggers = {},
             Duration step = 0s) const {
    Recorder recorder(settings, link_.info, [](const std::string&) {});
    for (std::size_t i = 0; i < link_.chunks.size(); ++i) {
      Chunk chunk = link_.chunks[i];
      chunk.clock_step = chunk.time >= time_zero + 6s ? std::exchange(step, 0s) : 0s;
      recorder.write(chunk);
      if (std::erase_if(triggers, [&chunk](Instant time) { return time <= chunk.time; }) > 0) {
        recorder.trigger(0s);
      }
    }
    recorder.finish(link_.end);
  }

  static std::string refusal(const Words& words) {
    const Outcome outcome = run(mewlink(words));
    EXPECT_EQ(outcome.status, 2);
    return outcome.err;
  }

  Folder folder_;
  Recording link_ = through(
      Adapter::ftdi,
      emulate(network_from("add_wait_ms = 20\n" + uniform_toml(3, 2, 4, 5) +
                           "[[event]]\nfault = 'power-off'\nunit = 2\nat = '10s'\nuntil = '14s'\n"),
              30s),
      4ms);
};

TEST_F(ManyFiles, TheClockTimeIsInEveryOutput) {
  const Json report = json_of({"analyze", whole()});
  EXPECT_EQ(report["started_at"], "2026-12-21T14:31:50.000+01:00");
  for (const Json& holder : {report["findings"].at(0), report["incidents"].at(0),
                             report["stations"][1]["dropouts"].at(0)}) {
    EXPECT_LT(std::chrono::abs(clock_in(holder) - monday - 10s), 50ms);
  }
  EXPECT_THAT(run(mewlink({"analyze", whole()})).out, HasSubstr("dropped out at 14:32:00.0"));
  EXPECT_THAT(run(mewlink({"analyze", whole(), "--report", "-"})).out,
              HasSubstr("2026-12-21 14:32:00.0"));
  EXPECT_THAT(run(mewlink({"decode", whole()})).out, HasSubstr("2026-12-21T14:32:19.9"));
  EXPECT_THAT(run(mewlink({"convert", whole(), "-", "--to", "csv"})).out,
              HasSubstr(",2026-12-21T14:32:19.9"));
}

TEST_F(ManyFiles, ConvertKeepsTheDate) {
  const std::string log =
      folder_.write("log.txt", "2026-07-01 09:15:20.100 TX 01 03 00 00 00 02 C4 0B\n");
  for (const auto& [from, to] :
       {std::pair(log, "a.csv"), {folder_ / "a.csv", "b.pcap"}, {folder_ / "b.pcap", "c.pcap"}}) {
    ASSERT_EQ(run(mewlink({"convert", from, folder_ / to})).status, 0);
  }
  EXPECT_EQ(json_of({"analyze", folder_ / "c.pcap"})["started_at"],
            "2026-07-01T09:15:20.100+02:00");
  EXPECT_THAT(
      run({"tshark", "-r", folder_ / "c.pcap", "-T", "fields", "-e", "frame.time_epoch"}).out,
      HasSubstr("1782890120.1"));
}

TEST_F(ManyFiles, ALogsDateIsTakenOnlyWhereItIsClear) {
  for (const auto& [stamp, clock] :
       {std::pair("2026-11-03T09:15:20.100Z", Json("2026-11-03T10:15:20.100+01:00")),
        {"2026-11-03T09:15:20.100-08:00", "2026-11-03T18:15:20.100+01:00"},
        {"03.11.2026 09:15:20.100", "2026-11-03T09:15:20.100+01:00"},
        {"11/23/2026 9:15:20.100 PM", "2026-11-23T21:15:20.100+01:00"},
        {"03/11/2026 09:15:20.100", nullptr},
        {"09:15:20.100", nullptr}}) {
    const std::string log =
        folder_.write("log.txt", fmt::format("{} TX 01 03 00 00 00 02 C4 0B\n", stamp));
    EXPECT_EQ(frames_of({log}).at(0)["started_at"], clock) << stamp;
  }
}

TEST_F(ManyFiles, RotatedFilesInAnyOrderGiveWhatTheWholeDoes) {
  for (const Duration step : {Duration(0s), Duration(-1h), Duration(2h)}) {
    fs::remove_all(parts());
    fs::create_directory(parts());
    write({whole()}, {}, step);
    write({.path = parts("tap.pcap"), .rotate_time = 4s}, {}, step);
    const Json expected = json_of({"analyze", whole()});
    EXPECT_THAT(problems_in(expected), ElementsAre("station-lost"));
    EXPECT_NEAR(expected["findings"][0]["start_s"], 10, 0.05);
    EXPECT_LT(std::chrono::abs(clock_in(expected["findings"][0]) - monday - 10s - step), 50ms);
    Words backwards = {"analyze"};
    for (const FolderEntry& entry : list_folder(parts())) {
      backwards.insert(backwards.begin() + 1, parts(entry.name));
    }
    for (const Json& report : {json_of({"analyze", parts()}), json_of(backwards)}) {
      EXPECT_EQ(report["frames"], expected["frames"]);
      EXPECT_EQ(report["cycle_ms"]["count"], expected["cycle_ms"]["count"]);
      EXPECT_EQ(report["findings"], expected["findings"]);
    }
  }
}

TEST_F(ManyFiles, EditcapsPiecesJoinUpAndAMissingOneIsAHole) {
  ASSERT_EQ(run({"editcap", "-c", "100", whole(), parts("p.pcapng")}).status, 0);
  folder_.write("parts/notes.txt", "It stopped at 14:32.\n");
  EXPECT_EQ(json_of({"analyze", parts()}), json_of({"analyze", whole()}));
  fs::remove(parts(list_folder(parts()).at(4).name));
  const Json report = json_of({"analyze", parts()});
  EXPECT_THAT(problems_in(report), ElementsAre("station-lost"));
  EXPECT_THAT(column(report["findings"], "code"), Contains("capture-gap"));
  EXPECT_EQ(report["bad_frames"], 0);
}

TEST_F(ManyFiles, TheHolesOfAroundAreNoDropouts) {
  // The first hole is shorter than a second.
  write({.path = parts("tap.pcap"), .around = 1s},
        {time_zero + 2s, time_zero + 4400ms, time_zero + 10s, time_zero + 14s, time_zero + 25s});
  ASSERT_EQ(list_folder(parts()).size(), 5);
  ASSERT_EQ(run(mewlink({"convert", parts(), folder_ / "joined.pcap"})).status, 0);
  ASSERT_EQ(
      run({"sh", "-c", R"(mergecap -w "$0" "$1"*)", folder_ / "merged.pcapng", parts()}).status, 0);
  for (const std::string& recording :
       {parts(), folder_ / "joined.pcap", folder_ / "merged.pcapng"}) {
    const Json report = json_of({"analyze", recording});
    EXPECT_THAT(problems_in(report), ElementsAre("station-lost"));
    EXPECT_THAT(column(report["stations"], "dropout_count"), ElementsAre(0, 1, 0));
    EXPECT_LT(std::chrono::abs(clock_in(report["findings"][0]) - monday - 10s), 50ms);
    EXPECT_LT(report["cycle_ms"]["max"], 100);
    EXPECT_THAT(report["findings"].back()["message"], HasSubstr("4 places"));
  }
}

TEST_F(ManyFiles, FromAndUntilTakeOffsetsAndClockTimes) {
  write({.path = parts("tap.pcap"), .rotate_time = 4s});
  const std::vector<Json> expected = frames_of({whole(), "--from", "10s", "--until", "15s"});
  EXPECT_NEAR(expected.front()["time_s"], 10, 0.02);
  EXPECT_NEAR(expected.back()["time_s"], 15, 0.02);
  for (const auto& [from, until] : {std::pair("10s", "15s"),
                                    {"14:32", "14:32:05"},
                                    {"13:32Z", "15s"},
                                    {"2026-12-21 14:32", "2026-12-21T08:32:05-05:00"},
                                    {"2026-12-21 14:32:00.000 +01:00", "2:32:05 PM"}}) {
    for (const std::string& recording : {whole(), parts()}) {
      EXPECT_EQ(column(frames_of({recording, "--from", from, "--until", until}), "hex"),
                column(expected, "hex"))
          << from;
    }
  }
  const Json later = json_of({"analyze", parts(), "--from", "20s"});
  EXPECT_EQ(later["verdict"], "healthy");
  EXPECT_EQ(later["started_at"], "2026-12-21T14:32:10.000+01:00");
  EXPECT_NEAR(later["duration_s"], 10, 0.1);
  EXPECT_EQ(json_of({"analyze", whole(), "--from", "14:00", "--until", "00:10"}),
            json_of({"analyze", whole()}));
}

TEST_F(ManyFiles, ATimeOfDayMayBeOnTheNextDay) {
  write({.path = parts("tap.pcap")});
  link_.info.start = monday + 23h + 50min;
  write({.path = parts("tuesday.pcap")});
  EXPECT_EQ(json_of({"analyze", parts(), "--from", "14:22"})["started_at"],
            "2026-12-22T14:22:00.000+01:00");
}

TEST_F(ManyFiles, AnHourThatComesTwiceIsTakenInOrder) {
  link_.info.start = std::chrono::sys_days(std::chrono::year(2026) / 10 / 25) + 59min + 50s;
  write({whole()});
  const std::vector<Json> frames =
      frames_of({whole(), "--from", "02:59:55", "--until", "02:00:05"});
  EXPECT_THAT(frames.at(0)["started_at"].get<std::string>(),
              ::testing::ContainsRegex(R"(02:59:55.*\+02:00)"));
  EXPECT_THAT(frames.back()["started_at"].get<std::string>(),
              ::testing::ContainsRegex(R"(02:00:04.*\+01:00)"));
}

TEST_F(ManyFiles, AFileWithLessThanAHeaderIsPassedOver) {
  write({.path = parts("tap.pcap"), .rotate_time = 4s});
  folder_.write("parts/tap-00009.pcap", contents_of(whole()).substr(0, 10));
  EXPECT_EQ(json_of({"analyze", parts()})["frames"], json_of({"analyze", whole()})["frames"]);
  EXPECT_THAT(run(mewlink({"analyze", parts()})).err, HasSubstr("tap-00009.pcap"));
}

TEST_F(ManyFiles, ASlaveThatFallsSilentBehindAStalledReaderIsNoticed) {
  const std::string request = from_hex("01 03 00 00 00 02 C4 0B");
  const std::string exchange = request + from_hex("01 03 04 FF FF 0D 00 FE 87");
  const std::string piled_up = exchange + request + request + request + request + exchange;
  link_ = {{.origin = "tap", .line = SerialSettings{}, .timestamps = Timestamps::read}};
  for (int second = 0; second < 30; second += second == 10 ? 6 : 1) {
    link_.chunks.add({.time = time_zero + 1s * second,
                      .bytes = as_bytes(second == 16 ? piled_up : exchange),
                      .is_late = second == 16});
  }
  write({whole()});
  const Json report = json_of({"analyze", whole()});
  EXPECT_THAT(problems_in(report), ElementsAre("no-response"));
  EXPECT_THAT(report["findings"].dump(), Not(HasSubstr("still silent")));
  EXPECT_THAT(column(report["not_checked"], "subject"), Contains("timing"));
}

TEST_F(ManyFiles, WhatCannotBeOneRecordingIsRefused) {
  EXPECT_THAT(refusal({"analyze", parts()}), HasSubstr("no capture in it"));
  fs::copy(whole(), parts("copy.pcap"));
  EXPECT_THAT(refusal({"analyze", whole(), parts()}), HasSubstr("overlap in time"));
  EXPECT_THAT(refusal({"analyze", whole(), parts(), "--report", parts("copy.pcap")}),
              HasSubstr("also an input"));
  EXPECT_THAT(refusal({"analyze", whole(), "--from", "15:00"}),
              HasSubstr("lies after the recording"));
  EXPECT_THAT(refusal({"analyze", whole(), "--until", "14:00"}), HasSubstr("nothing was recorded"));
  EXPECT_THAT(refusal({"analyze", whole(), "--from", "9s", "--until", "8s"}),
              HasSubstr("must be later"));
  EXPECT_THAT(refusal({"analyze", whole(), "--from", "90"}), HasSubstr("with its unit"));
  const std::string log = folder_.write("log.txt", "0.100 TX 01 03 00 00 00 02 C4 0B\n");
  EXPECT_THAT(refusal({"analyze", log, "--from", "14:32"}), HasSubstr("has no date"));
  EXPECT_THAT(refusal({"analyze", log, whole()}), HasSubstr("cannot be put in order"));
  link_.info.line->baud = 9600;
  link_.info.start = monday + 1h;
  write({.path = parts("slow.pcap")});
  EXPECT_THAT(refusal({"analyze", parts()}), HasSubstr("at 9600 8O1"));
}

TEST_F(ManyFiles, OfTwoSerialLinesTheBusiestIsReadUnlessAnotherIsChosen) {
  const std::string modbus = source_path("captures/modbus.pcap");
  const std::string both = folder_ / "both.pcapng";
  ASSERT_EQ(run({"mergecap", "-I", "none", "-w", both, modbus, whole()}).status, 0);
  EXPECT_THAT(run(mewlink({"analyze", both})).err, HasSubstr("--channel"));
  EXPECT_EQ(json_of({"analyze", both})["findings"], json_of({"analyze", whole()})["findings"]);
  EXPECT_EQ(frames_of({both, "--channel", "0"}), frames_of({modbus}));
  EXPECT_THAT(refusal({"analyze", both, "--channel", "2"}), HasSubstr("has no interface '2'"));
}

TEST_F(ManyFiles, ASnapLengthIsNamedAndNobodyBlamed) {
  for (const std::string length : {"16", "20", "40"}) {
    for (const std::string& file : {whole(), source_path("tests/releases/1/modbus.pcap")}) {
      if (length == "40" && file != whole()) {
        continue;  // No frame is as long.
      }
      ASSERT_EQ(run({"editcap", "-F", "pcap", "-s", length, file, parts("cut.pcap")}).status, 0);
      const Json report = json_of({"analyze", parts("cut.pcap")});
      EXPECT_THAT(column(report["findings"], "message"), Contains(HasSubstr("snap length")));
      EXPECT_THAT(problems_in(report),
                  ::testing::IsSubsetOf({"capture-gap", "station-lost", "no-response"}))
          << length;
    }
  }
}

TEST_F(ManyFiles, TheAdaptersChipIsKeptAndLimitsWhatIsSaid) {
  for (const auto& [chip, sees_errors] : {std::pair("CH340", false), {"FTDI", true}}) {
    link_.info.adapter = chip;
    link_.info.sees_errors = sees_errors;
    write({whole()});
    const Json report = json_of({"analyze", whole()});
    EXPECT_EQ(report["line"]["adapter"], chip);
    EXPECT_EQ(report["counters"]["transmission_errors"], sees_errors ? Json(0) : Json());
    EXPECT_EQ(std::ranges::count(column(report["not_checked"], "subject"), "parity"),
              sees_errors ? 0 : 1);
  }
}

TEST_F(ManyFiles, DoubledFfInATapsFileIsPutDownToTelnet) {
  link_ =
      recording_of(Words(10, from_hex("01 03 00 00 00 02 C4 0B  01 03 04 FFFF FFFF 0D 00 FE 87")));
  link_.info.origin = "tap";
  link_.info.timestamps = Timestamps::read;
  write({whole()});
  const Json report = json_of({"analyze", whole()});
  EXPECT_EQ(report["frames"], 20);
  EXPECT_THAT(problems_in(report), IsEmpty());
  EXPECT_THAT(report["findings"].at(0)["message"], HasSubstr("telnet"));
}

}  // namespace
}  // namespace mewlink::testing
