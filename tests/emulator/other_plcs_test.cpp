// Modbus RTU, FACON, the FX computer link and general-purpose ports.

#include "emulator/plc/general_port.h"
#include "tests/support/asking.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

using Values = std::vector<Value>;

void expect_all_good(const std::vector<std::string>& traffic, Protocol protocol) {
  const Recording recording = recording_of(traffic);
  EXPECT_EQ(analyze(recording).protocol, protocol);
  const std::vector<Seen> seen = decode(recording);
  EXPECT_EQ(seen.size(), traffic.size());
  for (const Seen& frame : seen) {
    EXPECT_EQ(frame.damage, Damage::none) << to_readable(as_bytes(frame.bytes));
  }
}

TEST(Modbus, EachFunctionReachesTheFpXhsOwnMemory) {
  Bench plc({Protocol::modbus}, Model::fp_xh);
  plc.set("X1", 1);
  plc.set("WL3", 0x1234);
  plc.set("LD0", 0x5678);
  for (const auto& [request, answer] : std::vector<std::pair<std::string, std::string>>{
           {"01 05 08 11 FF 00", "01 05 08 11 FF 00"},
           {"01 0F 00 00 00 0A 02 CD 01", "01 0F 00 00 00 0A"},
           {"01 01 00 00 00 0A", "01 01 02 CD 01"},
           {"01 02 00 00 00 03", "01 02 01 02"},
           {"01 06 00 04 00 12", "01 06 00 04 00 12"},
           {"01 16 00 04 00 F2 00 25", "01 16 00 04 00 F2 00 25"},
           {"01 10 00 05 00 01 02 01 02", "01 10 00 05 00 01"},
           {"01 17 00 04 00 03 00 06 00 01 02 00 FF", "01 17 06 00 17 01 02 00 FF"},
           {"01 04 00 03 00 01", "01 04 02 12 34"},
           {"01 04 07 D0 00 01", "01 04 02 56 78"},
           {"01 08 00 00 A5 37", "01 08 00 00 A5 37"},
           {"00 06 00 09 00 07", ""},
           {"01 03 00 09 00 01", "01 03 02 00 07"},
           {"01 2B 0E 01 00", "01 AB 01"},
           {"01 04 00 80 00 01", "01 84 02"},
           {"01 03 00 00 00 00", "01 83 03"}}) {
    EXPECT_EQ(plc.ask_modbus(request), answer) << request;
  }
  EXPECT_EQ(plc.get("R11"), 1);
  expect_all_good(plc.traffic(), Protocol::modbus);
}

TEST(Modbus, ARequestInsideAnotherUnitsDataIsNotCarriedOut) {
  Bench plc({Protocol::modbus}, Model::fp_xh);
  EXPECT_EQ(plc.ask_modbus("02 10 0000 0004 08 01 06 00 07 00 63 78 22"), "");
  EXPECT_EQ(plc.get("DT7"), 0);
  EXPECT_EQ(plc.ask_modbus("01 11"), "01 91 01");
}

TEST(Modbus, ARetriedWriteIsNoAnswerAndAnEchoedOneIsNoRetry) {
  const std::string write = from_hex("01 06 00 64 00 05 08 16");
  const auto report_on = [&write](const std::vector<Direction>& exchange) {
    Recording log;
    for (Instant time; time < time_zero + 5s; time += 300ms) {
      for (Instant at = time; const Direction direction : exchange) {
        log.chunks.add({.time = at += 30ms, .bytes = as_bytes(write), .direction = direction});
      }
    }
    return analyze(log);
  };
  EXPECT_THAT(problems(report_on({Direction::sent}).findings), ElementsAre("no-response"));
  EXPECT_THAT(problems(report_on({Direction::sent, Direction::received}).findings), IsEmpty());
  EXPECT_THAT(
      problems(report_on({Direction::sent, Direction::received, Direction::received}).findings),
      ElementsAre("echo"));
  EXPECT_EQ(report_on({Direction::received}).stations.at(0).assured, std::nullopt);
}

TEST(Facon, ThePlcGivesTheManualsReplies) {
  SKIP_WITHOUT_SHARED();
  Bench plc({Protocol::facon}, Model::fbe);
  for (const auto& [address, value] : Values{{"X51", 1},
                                             {"X53", 1},
                                             {"X54", 1},
                                             {"R12", 0x10A5},
                                             {"R13", 0x7FC4},
                                             {"R14", 1},
                                             {"R1", 0x5C34},
                                             {"DWM0", 0x003547BA}}) {
    plc.set(address, value);
  }
  const auto dialect = make_dialect({Protocol::facon});
  for (const char* disable : {"421Y0010", "421Y0012", "421Y0016"}) {
    plc.ask(to_readable(dialect->command(Unit{1}, disable)[0]));
  }
  std::string answer;
  std::vector<std::string> frames;
  for (const auto& row : rows_of(shared_path("frames/facon.tsv"))) {
    frames.push_back(unescaped(row[0]));
    plc.set("Y9", 1);
    if (row[1].starts_with("reply")) {
      EXPECT_EQ(answer, row[0]);
    } else {
      answer = plc.ask(row[0]);
    }
  }
  EXPECT_EQ(plc.get("DR2"), 0xFF);
  expect_all_good(frames, Protocol::facon);
  expect_all_good(plc.traffic(), Protocol::facon);
}

TEST(Facon, ErrorsAndStationZero) {
  Bench plc({Protocol::facon}, Model::fbe);
  const auto ask = [&plc](int unit, const char* command) {
    return plc.ask(to_readable(make_dialect({Protocol::facon})->command(Unit{unit}, command)[0]));
  };
  EXPECT_EQ(ask(0, "4701R000071234"), "");
  EXPECT_EQ(plc.get("R7"), 0x1234);
  EXPECT_THAT(ask(1, "4601D09999"), StartsWith("<STX>0146A"));
  EXPECT_THAT(ask(1, "4641R00000"), Not(StartsWith("<STX>01460")));  // 64 words at most.
  EXPECT_EQ(plc.ask("<STX>014000<ETX>"), "");
}

TEST(FxLink, ThePlcGivesTheManualsReplies) {
  Bench five({Protocol::fxlink}, Model::fx2c, 5);
  five.set("TN123", 0x7BC9);
  five.set("TN124", 0x1234);
  for (const char* on : {"X41", "X42", "X44"}) {
    five.set(on, 1);
  }
  EXPECT_EQ(five.ask("<ENQ>05FFBRAX00400547"), "<STX>05FF01101<ETX>E7");
  EXPECT_EQ(five.ask("<ENQ>05FFWR0TN1230264"), "<STX>05FF7BC91234<ETX>B3");
  EXPECT_EQ(five.ask("<ENQ>05FFBT003M00501S01000Y00011EC"), "<ACK>05FF");
  EXPECT_EQ(five.get("Y1"), 1);
  EXPECT_EQ(five.ask("<ENQ>05FFRR0C5"), "<ACK>05FF");
  EXPECT_EQ(five.ask("<ENQ>05FFRR0C5"), "<NAK>05FF18");
  expect_all_good(five.traffic(), Protocol::fxlink);

  Bench zero({Protocol::fxlink}, Model::fx2c, 0);
  EXPECT_EQ(zero.ask("<ENQ>00FFBW0M0903050110126"), "<ACK>00FF");
  EXPECT_EQ(zero.ask("<ENQ>00FFWW0M0640022347AB9605"), "<ACK>00FF");
  EXPECT_EQ(zero.ask("<ENQ>00FFWW0D0000021234ACD7F9"), "<ACK>00FF");
  EXPECT_EQ(zero.ask("<ENQ>00FFTT005ABCDE78"), "<STX>00FF05ABCDE<ETX>A3");
  EXPECT_EQ(zero.ask("<ENQ>FFFFGW0117"), "");
  for (const auto& [address, value] :
       Values{{"M904", 1}, {"M640", 1}, {"M643", 0}, {"D1", 0xACD7}, {"M8126", 1}}) {
    EXPECT_EQ(zero.get(address), value) << address;
  }
  expect_all_good(zero.traffic(), Protocol::fxlink);
}

TEST(FxLink, ThePlcAnswersAsARealFx3uDid) {
  SKIP_WITHOUT_SHARED();
  Bench plc({Protocol::fxlink}, Model::fx2c, 0);
  for (const auto& [address, value] : Values{{"D8010", 5},
                                             {"D8000", 0xC8},
                                             {"D8001", 0x6677},
                                             {"D8002", 8},
                                             {"D8003", 0x10},
                                             {"Y0", 1}}) {
    plc.set(address, value);
  }
  std::string request;
  std::string answer;
  std::vector<std::string> frames;
  for (const auto& row : rows_of(shared_path("frames/fxlink.tsv"))) {
    if (row[1] == "ok" || row[1].starts_with("none")) {
      frames.push_back(unescaped(row[0]));
    }
    // That PLC's own program changed M100 to M103, and an FX2C has no R.
    const bool is_comparable =
        request != "<ENQ>00FFBR0M01000826" && !request.starts_with("<ENQ>00FFQR0R");
    if (row[2] == "req") {
      answer = plc.ask(request = row[0]);
      EXPECT_EQ(answer.empty(), row[3].find("no reply") != std::string::npos) << request;
    } else if (is_comparable) {
      EXPECT_EQ(answer, row[0]) << request;
    }
  }
  expect_all_good(frames, Protocol::fxlink);
  plc.wait(1s);
  EXPECT_EQ(plc.get("D8063"), 6306);
}

TEST(FxLink, FormatFourWithoutASumAndTheSmallModelsLimits) {
  Bench plc({.protocol = Protocol::fxlink, .fx_format = 4, .sum_check = false}, Model::fx0n, 2);
  plc.set("CN235", 0x12345678);
  EXPECT_EQ(plc.ask("<ENQ>02FFPC0<CR><LF>"), "<STX>02FF8E<ETX><CR><LF>");
  EXPECT_EQ(plc.ask("<ENQ>02FFWR0CN23501<CR><LF>"), "<STX>02FF12345678<ETX><CR><LF>");
  EXPECT_EQ(plc.ask("<ENQ>02FFWR0D00000E<CR><LF>"), "<NAK>02FF06<CR><LF>");
  EXPECT_EQ(plc.ask("<ENQ>02FFBR0X000801<CR><LF>"), "<NAK>02FF06<CR><LF>");
  EXPECT_EQ(plc.ask("<ENQ>02FEPC0<CR><LF>"), "<NAK>02FE10<CR><LF>");
  EXPECT_THAT(analyze(recording_of(plc.traffic())).variant,
              AllOf(HasSubstr("format 4"), HasSubstr("without")));
}

TEST(GeneralPurpose, AMessageWaitsInTheBufferUntilF159) {
  emulator::Plc plc(Model::fp_xh, Unit{1}, 5ms);
  emulator::GeneralPort port(plc, {true, generic::Terminator::etx});
  const auto word = [&plc](const char* address) {
    return plc.get(own_address(Protocol::generic, address));
  };
  for (const Byte byte : from_readable("noise<STX>ABC<ETX><STX>lost<ETX>")) {
    port.receive(byte, false);
  }
  EXPECT_EQ(word("R9038"), 1);
  EXPECT_EQ(word("DT0"), 3);
  EXPECT_EQ(word("DT1"), 0x4241);
  EXPECT_EQ(to_readable(port.transmit(as_bytes("OK"))), "<STX>OK<ETX>");
  EXPECT_EQ(word("R9038") + word("R9039") + word("DT0"), 0);
  port.finish_transmission();
  EXPECT_EQ(word("R9039"), 1);
}

}  // namespace
}  // namespace mewlink::testing
