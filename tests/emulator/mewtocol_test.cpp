// The examples are those of the FP3 C-NET Link Unit Technical Manual. It misprints the BCC of the
// replies to SD, WK and RK, which are corrected here by its own rule.

#include "tests/support/asking.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

using Values = std::vector<Value>;

std::string with_bcc(const std::string& text) {
  unsigned bcc = 0;
  for (const char one : text) {
    bcc ^= static_cast<unsigned>(one);
  }
  return fmt::format("{}{:02X}", text, bcc);
}

std::string frame(const std::string& text) {
  return with_bcc(text) + "<CR>";
}

TEST(Mewtocol, ThePlcGivesTheManualsRepliesAndAllOfThemDecode) {
  Bench fp3({}, Model::fp3);
  for (const auto& [address, value] :
       Values{{"XA", 1}, {"DT1105", 0x0063}, {"DT1106", 0x3344}, {"DT1107", 0x000A}}) {
    fp3.set(address, value);
  }
  for (const auto& [command, reply] :
       std::vector<std::pair<std::string, std::string>>{{"RCP3X000AY001FT0005", "RC10020"},
                                                        {"WCP3Y000A0Y001F1T00050", "WC14"},
                                                        {"WCCR00000002630044330A00", "WC14"},
                                                        {"SCY00000030ABCD", "SC10"},
                                                        {"RDD0110501107", "RD630044330A0062"},
                                                        {"WDD0000100003050007150009", "WD13"},
                                                        {"SDL0000000030ABCD", "SD17"},
                                                        {"WS00000002050014002800", "WS04"},
                                                        {"RS00000002", "RS0500140028000B"},
                                                        {"WK00000002050014002800", "WK1C"},
                                                        {"RK00000002", "RK05001400280013"},
                                                        {"MCX0000Y001AT0002", "MC0E"},
                                                        {"MCFFFFF", "MC0E"},
                                                        {"MDWX0000D00010S00002", "MD09"},
                                                        {"MDFFFFF", "MD09"},
                                                        {"WR0005007C800C8003C00", "WR05"},
                                                        {"RR0005007", "RRC800C8003C0070"},
                                                        {"RMR", "RM1F"}}) {
    EXPECT_EQ(fp3.ask("%01#" + command + "**<CR>"), "%01$" + reply + "<CR>") << command;
  }
  EXPECT_EQ(fp3.get("WY30"), 0xCDAB);
  EXPECT_EQ(fp3.get("DT2"), 0x1507);

  const std::vector<Seen> seen = decode(recording_of(fp3.traffic()));
  ASSERT_EQ(seen.size(), 36);
  for (std::size_t i = 0; i < seen.size(); ++i) {
    EXPECT_EQ(seen[i].damage, Damage::none) << seen[i].bytes;
    EXPECT_EQ(seen[i].kind, i % 2 == 0 ? FrameKind::request : FrameKind::response);
  }
  EXPECT_EQ(seen[1].dissection.values, (Values{{"XA", 1}, {"Y1F", 0}, {"T5", 0}}));
  EXPECT_EQ(seen[9].dissection.values,
            (Values{{"DT1105", 0x0063}, {"DT1106", 0x3344}, {"DT1107", 0x000A}}));
}

TEST(Mewtocol, FramesRecordedFromRealPlcsDecode) {
  SKIP_WITHOUT_SHARED();
  for (const auto& row : rows_of(shared_path("frames/mewtocol.tsv"))) {
    const std::vector<Seen> seen = decode(recording_of({row[0] + "\r"}));
    ASSERT_EQ(seen.size(), 1) << row[0];
    EXPECT_EQ(seen[0].damage, Damage::none) << row[0];
    EXPECT_EQ(seen[0].kind == FrameKind::request, row[0][3] == '#');
    EXPECT_EQ(seen[0].kind == FrameKind::error, row[0][3] == '!');
  }
}

TEST(Mewtocol, ABadRequestGetsTheManualsErrorCode) {
  Bench plc({}, Model::fp_xh);
  for (const auto& [request, code] :
       std::vector<std::pair<std::string, std::string>>{{"RT00", "40"},
                                                        {"RDD00000**", "41"},
                                                        {"ZZ**", "42"},
                                                        {"RDQ0000000000**", "60"},
                                                        {"RDD0000500001**", "61"},
                                                        {"RDL0025500256**", "61"},
                                                        {"MG**", "62"},
                                                        {"RP9999999999**", "66"},
                                                        {std::string(300, 'R'), "41"}}) {
    EXPECT_EQ(plc.ask("%01#" + request + "<CR>"), frame("%01!" + code)) << request;
  }
}

TEST(Mewtocol, EEIsAnsweredAsEEAndFFNotAtAll) {
  Bench plc({}, Model::fp_xh, 7);
  EXPECT_EQ(plc.ask("%EE#WDD0030000300640053<CR>"), "%EE$WD12<CR>");
  EXPECT_EQ(plc.ask("%FF#WDD00301003010100**<CR>"), "");
  EXPECT_EQ(plc.ask("%01#WDD00302003020100**<CR>"), "");
  EXPECT_EQ(plc.ask("%07#RDD0030000302**<CR><LF>"), frame("%07$RD640001000000"));
}

TEST(Mewtocol, MonitoringAndIndexRegisters) {
  Bench plc({}, Model::fp3);
  plc.set("Y1A", 1);
  plc.set("DT10", 0xFCA1);
  plc.ask("%01#MCX0000Y001A**<CR>%01#MDD00010**<CR>%01#WDIY0000000003412**<CR>");
  EXPECT_EQ(plc.ask("%01#MG**<CR>"), frame("%01$MGA020204A1FC"));
  EXPECT_EQ(plc.ask("%01#RDID000000000**<CR>"), frame("%01$RD00003412"));
}

TEST(Mewtocol, ALongMessageTakesSeveralFramesEitherWay) {
  Bench plc({}, Model::fp_xh);
  EXPECT_EQ(plc.ask(with_bcc("%01#WDD000000000211112") + "&<CR>"), "%0124&<CR>");
  EXPECT_EQ(plc.ask(frame("%012223333")), "%01$WD13<CR>");
  EXPECT_EQ(plc.get("DT1"), 0x2222);

  plc.set("DT39", 0x0102);
  const std::string first = unescaped(plc.ask("%01#RDD0000000039**<CR>"));
  EXPECT_THAT(first, AllOf(StartsWith("%01$RD111122223333"), ::testing::EndsWith("&\r")));
  EXPECT_LE(first.size(), 118);
  EXPECT_THAT(plc.ask("%0124&<CR>"), ::testing::MatchesRegex("%010+0201..<CR>"));

  const std::vector<Seen> seen = decode(recording_of(plc.traffic()));
  EXPECT_EQ(seen[2].dissection.values.size(), 3);
  ASSERT_EQ(seen.back().dissection.values.size(), 40);
  EXPECT_EQ(seen.back().dissection.values.back(), (Value{"DT39", 0x0102}));
  EXPECT_EQ(unescaped(plc.ask("<01#RDD0000000039**<CR>")).size(), 9 + 4 * 40);
}

TEST(Mewtocol, AbortEndsALongReply) {
  Bench plc({}, Model::fp_xh);
  plc.ask("%01#RDD0000000099**<CR>");
  EXPECT_EQ(plc.ask("%01#RT**<CR>"), frame("%01!43"));
  plc.ask("%01#RDD0000000099**<CR>");
  EXPECT_EQ(plc.ask("%01#AB**<CR>"), "");
  EXPECT_THAT(plc.ask("%01#RT**<CR>"), StartsWith("%01$RT20"));
}

TEST(Mewtocol, AClientThatLeavesThePercentOutOfItsBccIsNamed) {
  std::vector<std::string> traffic;
  for (const std::string command : {"RDD0000000001", "RDD0001000011", "RCSX0000", "RT"}) {
    traffic.push_back("%" + with_bcc("01#" + command) + "\r");
    traffic.emplace_back("%01!4001\r");
  }
  const Findings findings = analyze(recording_of(traffic)).findings;
  ASSERT_THAT(problems(findings), ElementsAre("check-code", "error-response"));
  EXPECT_THAT(findings[0].message, HasSubstr("leaves out the %"));
}

TEST(MewtocolDat, TheManualsReadAndTheOtherThreeCommands) {
  Bench plc({Protocol::mewtocol_dat}, Model::fp_xh);
  const auto ask = [&plc](const std::string& body) {
    const std::string header =
        fmt::format("10 00 {:02X} 00 02 00 02 00 00 00 01 02 ", (body.size() + 1) / 3);
    return to_hex(from_readable(plc.ask(to_readable(as_bytes(from_hex(header + body))))), " ");
  };
  EXPECT_EQ(ask("80 50 09 90 01 01 00 64 00"), "10 00 03 00 02 00 02 00 00 00 02 01 80 D0 FF");
  EXPECT_THAT(ask("80 51 09 90 01 02 00"), ::testing::EndsWith("02 01 80 D1 FF 64 00 00 00"));
  EXPECT_THAT(ask("80 52 01 01 00 0F 01"), ::testing::EndsWith("80 D2 FF"));
  EXPECT_THAT(ask("80 53 01 01 00 0F"), ::testing::EndsWith("80 D3 FF 01"));
  EXPECT_EQ(decode(recording_of(plc.traffic())).at(3).dissection.values,
            (Values{{"DT400", 100}, {"DT401", 0}}));
}

}  // namespace
}  // namespace mewlink::testing
