// Oscilloscopes' files, real and emulated.

#include <cmath>

#include "core/line/uart.h"
#include "tests/end_to_end/json.h"

namespace mewlink::testing {
namespace {

std::string bytes_in_file(const std::string& file) {
  return run(mewlink({"convert", file, "-"})).out;
}

bool is_within(const Json& finding, double position_m) {
  const Json& span = finding.at("span_m");
  return span[0] <= position_m && position_m <= span[1] &&
         span[1].get<double>() - span[0].get<double>() <= 40;
}

TEST(Scope, RealRs485RecordingsGiveTheirBytesLevelsAndFloatingLine) {
  SKIP_WITHOUT_SHARED();
  struct Known {
    int number;
    std::string bytes;
    double mark_v;
    double space_v;
    bool floats;
  };
  for (const auto& [number, bytes, mark_v, space_v, floats] : std::vector<Known>{
           {131, "", 2.24, 0, true},
           {133, "\00501000F1\003\r", 2.24, -2.42, true},
           {143, "\005212D08A A0999420200200110132000000      80\003\r", 2.22, -2.44, true},
           {164, "\00501000F1\003\r", 2.23, -2.42, false},
           {184, "\00201000T24WHT018136000010000000100000060000000007200000000062\003\r", 2.32,
            -2.50, true}}) {
    const std::string file = shared_path(fmt::format("scope/real/scope_{}.csv", number));
    SCOPED_TRACE(file);
    EXPECT_EQ(bytes_in_file(file), bytes);
    const Json report = json_of({"analyze", file});
    const Json& signal = report["line"]["signal"];
    EXPECT_NEAR(signal["mark_v"], mark_v, 0.1);
    EXPECT_NEAR(bytes.empty() ? 0 : signal["space_v"].get<double>(), space_v, 0.1);
    EXPECT_EQ(problems_in(report), floats ? Words{"idle-bias"} : Words());
  }
}

TEST(Scope, RealLogicLevelRecordingsGiveTheirBytes) {
  SKIP_WITHOUT_SHARED();
  EXPECT_THAT(bytes_in_file(shared_path("scope/real/keysight-uart-115200.bin")),
              AllOf(HasSubstr("PicoRV32 RISC-V RV32I CPU"), ::testing::SizeIs(266)));
  EXPECT_EQ(to_hex(as_bytes(bytes_in_file(shared_path("scope/real/rigol-ds1054z-ch2-uart.csv")))),
            "02010CC18C03");
  EXPECT_THAT(to_hex(as_bytes(bytes_in_file(shared_path("scope/real/uart_analog_10700_8n2.sr")))),
              HasSubstr("1B001B001A001A00"));
}

TEST(Scope, EveryMakersFileGivesItsChannelsAndSampleRate) {
  SKIP_WITHOUT_SHARED();
  for (const Words& known :
       std::vector<Words>{{"digilent.csv", "Channel 2", "558.659 kS/s"},
                          {"hantek-dso5000.csv", "CH1", "5 MS/s"},
                          {"keysight-1ch.csv", "'1'", "100 kS/s"},
                          {"keysight-2ch.bin", "'2'", "2 GS/s"},
                          {"owon-hds242.csv", "CH1", "12.5 MS/s"},
                          {"owon-vds1022-kline.csv", "CH1", "250 kS/s"},
                          {"picoscope-comma.csv", "Channel B", "390.625 kS/s"},
                          {"picoscope-kline-semicolon.csv", "Channel B", "399.361 kS/s"},
                          {"picoscope-tab.txt", "Kanal B", "381.47 S/s"},
                          {"rigol-dho824.bin", "CH2", "2.5 MS/s"},
                          {"rigol-ds1054z.csv", "CH4", "2 GS/s"},
                          {"rigol-ds1102e.csv", "CH2", "500 kS/s"},
                          {"rigol-mso5000.bin", "CH4", "200 kS/s"},
                          {"rs-in-s.csv", "C3", "8.33333 kS/s"},
                          {"siglent-sds1204xe.csv", "CH4", "500 MS/s"},
                          {"tek-i2c-ch1.isf", "Ch1", "50 MS/s"},
                          {"tek-tbs1052c.csv", "CH1", "1.25 kS/s"},
                          {"tek-tbs1052c.isf", "Ch1", "1.25 kS/s"},
                          {"tek-tds.csv", "CH1", "250 S/s"}}) {
    const Outcome outcome = run(mewlink({"analyze", shared_path("scope/formats/" + known[0])}));
    EXPECT_THAT(outcome.out + outcome.err, AllOf(HasSubstr(known[1]), HasSubstr("at " + known[2])))
        << known[0];
    const bool is_serial =
        known[0].find("kline") != std::string::npos || known[0].starts_with("hantek");
    EXPECT_EQ(outcome.err.find("no serial signal") == std::string::npos, is_serial) << known[0];
  }
}

TEST(Scope, TheSimulatedLinesGiveWhatTheirIndexSays) {
  SKIP_WITHOUT_SHARED();
  std::istringstream index(contents_of(shared_path("scope/simulated/INDEX.tsv")));
  std::string line;
  std::getline(index, line);
  while (std::getline(index, line)) {
    SCOPED_TRACE(line);
    const std::vector<std::string_view> row = split(line, '\t');
    const std::string stem =
        shared_path("scope/simulated/") + std::string(row[0].substr(0, row[0].find('.')));
    const Json report = json_of({"analyze", stem + ".sr", "--network", stem + ".toml"});
    EXPECT_EQ(report["protocol"], row[1]);
    EXPECT_EQ(report["frames"].dump(), row[2]);
    EXPECT_EQ(problems_in(report), row[3] == "none" ? Words() : Words{std::string(row[3])});
    if (row[4].ends_with(" m")) {
      EXPECT_TRUE(is_within(report["findings"].at(0), std::stod(std::string(row[4]))));
    } else if (row[4].starts_with("unit")) {
      EXPECT_EQ(report["findings"].at(0)["units"].at(0).dump(), row[4].substr(5));
    }
  }
}

TEST(Scope, ATableReadsTheSameHoweverItIsWritten) {
  const std::string request = "%01#RCSX00001D\r";
  const Edges edges = transmit(as_bytes(request), time_zero + 2ms, {9600, {8, Parity::none}});
  using Row = std::function<std::string(int, double)>;
  const std::vector<std::pair<std::string, Row>> layouts = {
      {"Time [s],Channel 0\n",
       [](int n, double v) { return fmt::format("{:.9f},{:.3f}\n", n * 1e-5, v); }},
      {"\xEF\xBB\xBFZeit;Kanal A\r\n(ms);(mV)\r\n\r\n",
       [](int n, double v) {
         return fmt::format("{},{:02};{:.0f},0\r\n", n / 100, n % 100, v * 1000);
       }},
      {"X,CH1,Start,Increment,\nSequence,Volt,-1e-03,1.0e-05\n",
       [](int n, double v) { return fmt::format("{},{:.2e},\n", n, v); }},
      {"CH1V,t0 =-1.0e-03, tInc = 1.0e-05,\n",
       [](int /*n*/, double v) { return fmt::format("{:+.3e},,\n", v); }},
      {"TIME,CH1\n", [](int n, double v) { return fmt::format("{:.4f},\"{}\"\n", n * 1e-5, v); }}};
  for (const auto& [heading, row] : layouts) {
    std::string table = heading;
    for (int n = 0; n < 2200; ++n) {
      table +=
          row(n, (std::ranges::upper_bound(edges, time_zero + 10us * n) - edges.begin()) % 2 == 0
                     ? 2.5
                     : -2.25);
    }
    const Folder folder;
    EXPECT_EQ(bytes_in_file(folder.write("t.csv", table)), request) << heading;
    const Json line = json_of({"analyze", folder / "t.csv"})["line"];
    EXPECT_EQ(line["baud"], 9600) << heading;
    EXPECT_EQ(line["signal"]["space_v"], -2.25) << heading;
  }
}

TEST(Scope, EmulatedFaultsAreFoundInTheEmulatedVoltage) {
  const std::string sample = contents_of(source_path("captures/bad-joint.toml"));
  for (const auto& [event, code, position_m] :
       std::vector<std::tuple<std::string, std::string, double>>{
           {"'terminator-missing'", "termination", 240},
           {"'terminator-extra'\nunit = 4", "termination", 60},
           {"'long-stub'\nunit = 2", "reflection", 160},
           {"'cable-break'\nposition_m = 200", "segment-break", 200},
           {"'weak-driver'\nunit = 3", "weak-signal", -1},
           {"'bias-missing'\nshare = 0.0001", "idle-bias", -1},
           {"'common-mode'", "common-mode", -1},
           {"'prog-mode'\nunit = 2", "", -1}}) {
    SCOPED_TRACE(event);
    const Folder folder;
    const std::string network =
        folder.write("n.toml", sample.substr(0, sample.find("fault =")) + "fault = " + event);
    ASSERT_EQ(run(mewlink({"emulate", network, "--analog", "10MHz", "--duration", "60ms", "-o",
                           folder / "v.sr"}))
                  .status,
              0);
    const Json report = json_of({"analyze", folder / "v.sr", "--network", network});
    const Words found = problems_in(report);
    ASSERT_EQ(found.empty() ? "" : found[0], code);
    EXPECT_TRUE(position_m < 0 || is_within(report["findings"][0], position_m));
    EXPECT_GT(report["stations"].at(0)["signal"]["margin_v"], 1);
  }
}

TEST(Scope, SigrokOpensTheSampleAndTheReportDrawsIt) {
  const std::string sample = source_path("captures/bad-joint");
  EXPECT_THAT(run({"sigrok-cli", "-i", sample + ".sr", "--show"}).out,
              AllOf(HasSubstr("10000000"), HasSubstr("CH1: analog")));
  EXPECT_THAT(
      run(mewlink({"analyze", sample + ".sr", "--network", sample + ".toml", "--report", "-"})).out,
      AllOf(HasSubstr("bad joint"), HasSubstr("Suspect"), HasSubstr("Eye diagram"),
            HasSubstr("Mean edge of unit 4")));
  EXPECT_THAT(run(mewlink({"analyze", sample + ".sr", "--channel", "CH1-CH2"})).err,
              HasSubstr("has no channel 'CH1-CH2'"));
}

}  // namespace
}  // namespace mewlink::testing
