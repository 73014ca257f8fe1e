#include "core/io/encoding.h"
#include "core/network/file/network_file.h"
#include "core/network/rules/rules.h"
#include "core/planning/allocation.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

Network table(const std::string& text) {
  return read_network_text(decode_text(text, "t.csv").text, "t.csv", {});
}

TEST(NetworkTable, EveryWayOfKeepingItGivesTheSameNetwork) {
  const std::string expected = to_toml(network_from(R"(station = [
      {unit = 1, name = "Infeed", scan_ms = 2.5, relay_start = 0, relay_size = 20, register_start = 0, register_size = 40},
      {unit = 3, name = "Filler", scan_ms = 5, relay_start = 20, relay_size = 10, register_start = 40, register_size = 8}])"));
  for (const std::string text :
       {"unit,name,scan_ms,relay_start,relay_size,register_start,register_size\n1,Infeed,2.5,0,20,"
        "0,40\n3,Filler,5,20,10,40,8\n",
        "Packing line;;\r\n\r\nNAME;Unit No.;Scan time (ms);Relay start;Relay size;Register "
        "start;Register size;Notes\r\n"
        "Infeed;1;2,5;0;20;0;40;new\r\n;;;;;;;\r\nFiller;3;5;20;10;40;8;\r\nTotal;;7,5;;30;;48;"
        "\r\n",
        "Unit\tName\tScan\t42\t43\t44\t45\rNo.1\tInfeed\t2.5 ms\tWL0\t20 words\tLD0\t40 "
        "words\rNo.3\tFiller\t5 ms\tWL20\t10 words\tLD40\t8 words\r",
        "System register,No.1,No.3\nName,Infeed,Filler\nScan time "
        "(ms),2.5,5\n42,0,20\n43,20,10\n44,0,40\n45,40,8\n",
        "\xEF\xBB\xBF\"unit\",\"name\",\"scan_ms\",\"relay_start\",\"relay_size\",\"register_"
        "start\",\"register_size\"\n"
        "3,\"Filler\",5,20,10,40,8\n1,\"Infeed\",\"2,5\",0,20,0,40"}) {
    EXPECT_EQ(to_toml(table(text)), expected) << text;
  }
  EXPECT_EQ(to_toml(table(to_csv(network_from(expected)))), expected);
}

TEST(NetworkTable, HeadingsMayTakeSeveralRowsAndBeInOtherLanguages) {
  const std::string expected = to_toml(network_from(R"(station = [
      {unit = 1, name = "A", scan_ms = 2.5, relay_start = 0, relay_size = 20, register_start = 0, register_size = 40, position_m = 0, terminator = true},
      {unit = 3, name = "B", scan_ms = 5, relay_start = 20, relay_size = 10, register_start = 40, register_size = 8, position_m = 35, terminator = false}])"));
  const std::string rows = "1,A,2.5,0,20,0,40,0,yes\n3,B,5,20,10,40,8,35,no\n";
  for (const std::string& text :
       {"Stn,Machine,Scan,Link relay,,Link "
        "register,,Wiring,\n,,ms,Start,Size,Start,Size,Position,Term.\n" +
            rows,
        "Hall B\n,,,Relays,,Registers,,,\n#,Device,Scan time,From,Words,From,Words,Cable "
        "pos,EOL\n" +
            rows,
        "Address,Description,Scan,Relay start,Relay size,Reg. start,Reg. "
        "size,Distance,Terminated\n-,,[ms],WL,words,LD,words,[m],yes/no\n" +
            rows,
        "Node,Name,Scan,WL,,LD,,Position,Terminator\n,,,Start,Size,Start,Size,,\n,,(ms),,(words),,("
        "words),(m),\n" +
            rows,
        "局番,装置名,スキャンタイム(ms),リンクリレー送信開始No.,リンクリレー送信サイズ,"
        "リンクレジスタ送信開始No.,リンクレジスタ送信サイズ,位置（m）,終端抵抗\n" +
            rows,
        "站号,设备名称,扫描时间(毫秒),链接继电器,,链接寄存器,,距离(米),终端电阻\n,,,起始地址,字数,"
        "起始地址,字数,,\n" +
            rows,
        "Stationsnummer,Maschine,Zykluszeit [ms],Koppelmerker Startadresse,Koppelmerker "
        "Größe,Koppelregister Start,Koppelregister Anzahl,Kabelposition,Abschlusswiderstand\n" +
            rows,
        std::string("No.,PLC,Station,Scan (µs),Link relay,,Link "
                    "register,,Pos.,Term\n,,,,From,To,From,To,,\n1,A,1,2500,WL0,WL19,LD0,LD39,0,"
                    "120 Ω\n2,B,3,5000,WL20,WL29,LD40,LD47,35,×\n")}) {
    EXPECT_EQ(error_of([&] { EXPECT_EQ(to_toml(table(text)), expected) << text; }), "no error")
        << text;
  }
}

TEST(NetworkTable, ItSaysHowEachColumnWasRead) {
  std::vector<std::string> warnings;
  std::vector<std::string> notes;
  const Remarks remarks{[&](const std::string& text) { warnings.push_back(text); },
                        [&](const std::string& text) { notes.push_back(text); }};
  read_network_text("Stn,Machine,PLC type,Link relays,\n1,A,FP-X,WL0-WL3,new\n", "t.csv", remarks);
  EXPECT_THAT(
      notes,
      ElementsAre("t.csv: read 'Stn' as unit, 'Machine' as name and 'Link relays' as relay_area.",
                  "t.csv: left out 'PLC type' and column E."));
  read_network_text("unit,Words sent\n1,4\n", "t.csv", remarks);
  EXPECT_THAT(warnings, ElementsAre("t.csv: left out 'Words sent'."));
  EXPECT_THAT(error_of([] {
                table("Kennung,Machine,Scan (ms),Link relays\n1,A,4,WL0-WL3\n2,B,4,WL4-WL7\n");
              }),
              AllOf(HasSubstr("no column of unit numbers"), HasSubstr("'Kennung'")));
  EXPECT_THAT(error_of([] { table("Unit,Name,Scan (ms),Link relays\n"); }),
              HasSubstr("no station under them"));
}

TEST(NetworkTable, APolledBusHasAPollInEachRow) {
  const std::string expected = to_toml(network_from(R"(protocol = "modbus"
      baud = 19200
      format = "8E1"
      station = [{unit = 1, name = "Pump"}, {unit = 2, name = "Fan"}]
      poll = [{unit = 1, read = "400001", count = 10}, {unit = 1, write = "400101"}, {unit = 2, read = "300017", count = 2}])"));
  for (const std::string text :
       {"Protocol: Modbus "
        "RTU\nBaud,19200,,Format,8E1\nUnit,Name,Read,Write,Count\n1,Pump,400001,,10\n1,Pump,,"
        "400101,\n2,Fan,300017,,2\n",
        "Slave ID,Drive,Baud,Format,FC,Start "
        "register,Qty\n1,Pump,19200,8E1,3,0,10\n,,,,06,0x64,1\n2,Fan,19200,8E1,FC4,16,2\n",
        "Baud: 19200\nFormat: "
        "8E1\nStation,Device,R/"
        "W,Address\n1,Pump,R,400001-400010\n1,,W,400101\n2,Fan,R,300017-300018\n",
        "波特率:19200\n格式:8E1\n从站地址,设备名称,功能码,寄存器地址,数量\n1,Pump,03,0,10\n1,Pump,"
        "16,100,1\n2,Fan,04,0010H,2\n"}) {
    EXPECT_EQ(error_of([&] { EXPECT_EQ(to_toml(table(text)), expected) << text; }), "no error")
        << text;
  }
  EXPECT_THAT(problems(check_network(table("Slave,Name,Read\n1,Pump,40001\n1,Fan,40001\n"))),
              Contains("unit-duplicate"));
  EXPECT_THAT(error_of([] { table("Unit,Read,Count\n1,DT100,4\n"); }),
              HasSubstr("names no protocol"));
  EXPECT_EQ(table("Protocol,MEWTOCOL-COM\nUnit,Read\n1,DT100-DT103\n").polls.at(0).count, 4);
  EXPECT_THAT(error_of([] { table("Slave,FC,Register\n1,43,0\n"); }), HasSubstr("cell B2"));
}

TEST(NetworkTable, AnAreaMayBeGivenByItsLastWord) {
  for (const char* text :
       {"Unit,Link relays\n1,WL10-WL39\n", "Unit,Relay start,Relay end\n１,ＷＬ１０,39\n",
        "Unit,WL,Relay start,Relay size\n1号機,any,10,30\n"}) {
    EXPECT_EQ(table(text).stations[0].send.relays, (WordRange{10, 30})) << text;
  }
}

TEST(NetworkTable, AHeadingsUnitIsHeededAndALookAlikeIsNot) {
  for (const char* text : {"Unit,Max. station scan (ms)\n1,5", "Unit,Scan time (µs) max\n1,5000",
                           "Unit,Scan time (seconds)\n1,0.005", "Unit,Scan time (0.1 ms)\n1,50"}) {
    EXPECT_EQ(table(text).stations[0].given_scan, 5ms) << text;
  }
  const Network network = table(
      "Baud: 230400\nNo.,Station,Position (mm),Terminal block,Distance to next "
      "(m)\n1,7,15000,1,500\n");
  EXPECT_EQ(network.baud(), 230400);
  EXPECT_EQ(network.stations[0].unit, Unit{7});
  EXPECT_EQ(network.stations[0].position_m, 15);
  EXPECT_EQ(network.stations[0].block, 0);
}

TEST(NetworkTable, AnUnclearCellIsNamed) {
  EXPECT_THAT(error_of([] { table("unit,name,relay_size\n1,A,4\n,Sump pump,4\n3,C,4\n"); }),
              HasSubstr("cell A3"));
  EXPECT_THAT(error_of([] { table("Unit,Master,1,2\nRelay start,0,5,20\nRelay size,10,10,10\n"); }),
              HasSubstr("cell B1"));
  EXPECT_THAT(error_of([] { table("Unit,Relay size (points)\n1,32\n"); }),
              HasSubstr("counts points"));
  EXPECT_THAT(error_of([] { table("Unit,Start,Size,Start,Size\n1,0,4,0,4\n"); }),
              HasSubstr("means relays or registers"));
  EXPECT_THAT(error_of([] { table("unit,relay_start,relay_size\n1,0,4\n2,LD4,4\n"); }),
              HasSubstr("cell B3"));
  EXPECT_THAT(error_of([] { table("unit,relay_size\n1,4\nsecond,4\n3,4\n"); }),
              HasSubstr("cell A3"));
  EXPECT_THAT(error_of([] { table("a,b\n1,2\n"); }), HasSubstr("Unit No."));
}

TEST(NetworkTable, ANameComesThroughInEveryCodePage) {
  for (const auto& [bytes, name] : {std::pair("F\xFCller", "Füller"),
                                    {"Gr\xF6\xDF"
                                     "e",
                                     "Größe"},
                                    {"\xD6lpumpe", "Ölpumpe"},
                                    {"Ofen 200 \xB0"
                                     "C",
                                     "Ofen 200 °C"},
                                    {"\x8F\x5B\x93\x55\x8B\x40", "充填機"},
                                    {"\x83\x52\x83\x93\x83\x78\x83\x41", "コンベア"},
                                    {"\xB9\xE0\xD7\xB0\xBB\xFA", "灌装机"},
                                    {"A\xCF\xDF", "A线"}}) {
    EXPECT_EQ(table(fmt::format("unit,name\n1,{}\n", bytes)).stations[0].name, name);
  }
}

TEST(NetworkTable, ANameCannotBecomeAFormula) {
  const Network network = network_from("[[station]]\nunit = 1\nname = '=1+1'");
  EXPECT_THAT(to_csv(network), HasSubstr("'=1+1"));
  EXPECT_EQ(table(to_csv(network)).stations[0].name, "=1+1");
}

TEST(Allocate, KeepsGivenStartsAndLeavesSpareRoom) {
  const Network network = allocate(table("unit,relay_start,relay_size\n1,,10\n2,5,10\n3,,3\n"), 2);
  EXPECT_EQ(network.stations[0].send.relays, (WordRange{17, 10}));
  EXPECT_EQ(network.stations[1].send.relays, (WordRange{5, 10}));
  EXPECT_EQ(network.stations[2].send.relays, (WordRange{0, 3}));
  EXPECT_THAT(problems(check_network(network)), IsEmpty());
}

TEST(Allocate, SaysByHowMuchItDoesNotFit) {
  EXPECT_THAT(error_of([] { allocate(table("unit,relay_size\n1,40\n2,30\n"), 0); }),
              HasSubstr("6 words"));
}

}  // namespace
}  // namespace mewlink::testing
