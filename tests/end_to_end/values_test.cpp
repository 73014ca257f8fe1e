// Tags, `export`, and values in `decode`.

#include "core/protocols/check_code.h"
#include "core/text/csv.h"
#include "tests/end_to_end/json.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

using ::testing::EndsWith;
using Rows = std::vector<Words>;

/// Modbus frames as a log, a second apart, each with its CRC added.
std::string modbus_log(const Words& frames) {
  std::string log;
  for (int second = 10; const std::string& frame : frames) {
    const std::string bytes = from_hex(frame);
    const unsigned crc = check_code(CheckMethod::crc_modbus, as_bytes(bytes));
    log += fmt::format("2026-03-01 08:00:{}.000 {} {:02X} {:02X}\n", second++, frame, crc & 0xFF,
                       crc >> 8);
  }
  return log;
}

class Export : public ::testing::Test {
 protected:
  Outcome export_with(Words words) const {
    words.insert(words.begin(), {"export", "-o", folder / "out.csv"});
    return run(mewlink(words));
  }

  /// Without the two columns of times.
  Rows values(const Words& words, char separator = ',') const {
    const Outcome outcome = export_with(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    const std::string csv = contents_of(folder / "out.csv");
    Rows rows;
    for (const std::string_view line : split(csv, '\n')) {
      if (std::string_view rest = trim(line); !rest.empty()) {
        const Words cells = take_csv_record(rest, separator);
        rows.emplace_back(cells.begin() + 2, cells.end());
      }
    }
    return rows;
  }

  std::string link_capture(const std::string& more = "") const {
    const std::string network =
        folder.write("n.toml", uniform_toml(2, 2, 4, 5) +
                                   "[[event]]\nwrite = 'LD4'\npattern = 'counter'\nevery = "
                                   "'1s'\n[[event]]\nwrite = 'WL1'\nvalue = 0x8004\n" +
                                   more);
    run(mewlink({"emulate", network, "--duration", "3500ms", "-o", folder / "a.pcap"}));
    return folder / "a.pcap";
  }

  Folder folder;
};

TEST_F(Export, TypesAndWordOrdersGiveTheValuesOfIeee754AndTwosComplement) {
  // 0x3FC00000 is 1.5.
  const std::string log =
      folder.write("log", modbus_log({"01 03 00 00 00 04", "01 03 08 00 00 3F C0 FF FE FF FF"}));
  const std::string tags = folder.write("tags.toml",
                                        "[[tag]]\nname = 'Swapped'\naddress = '400001'\ntype = "
                                        "'u32'\nword_order = 'high-word-first'\nscale = 0.5\n");
  EXPECT_EQ(values({log, "--tags", tags, "--values",
                    "400001:f32,DT2:i16,40003:i32,400003:u32,400003.0,400003.F,swapped"}),
            (Rows{{"400001", "DT2", "40003", "400003", "400003.0", "400003.F", "Swapped"},
                  {"1.5", "-2", "-2", "4294967294", "0", "1", "8160"}}));
}

TEST_F(Export, ARefusedWriteChangesNothingAndEachUnitHasItsColumn) {
  const std::string log =
      folder.write("log", modbus_log({"01 03 00 00 00 01", "01 03 02 00 05", "02 03 00 00 00 01",
                                      "02 03 02 00 09", "01 10 00 00 00 01 02 00 63", "01 90 02",
                                      "02 10 00 00 00 01 02 00 07", "02 10 00 00 00 01"}));
  EXPECT_EQ(values({log, "--values", "400001"}),
            (Rows{{"400001@1", "400001@2"}, {"5", ""}, {"5", "9"}, {"5", "7"}}));
  EXPECT_EQ(values({log, "--values", "400001@2"}), (Rows{{"400001@2"}, {"9"}, {"7"}}));
}

TEST_F(Export, ARowAtEachChangeOrAtEachInterval) {
  const std::string capture = link_capture();
  EXPECT_EQ(values({capture, "--values", "LD4"}), (Rows{{"LD4"}, {"0"}, {"1"}, {"2"}, {"3"}}));
  EXPECT_EQ(values({capture, "--values", "LD4,L12,L1F,L10", "--every", "700ms", "--from", "1s",
                    "--until", "3s"}),
            (Rows{{"LD4", "L12", "L1F", "L10"},
                  {"1", "1", "1", "0"},
                  {"2", "1", "1", "0"},
                  {"2", "1", "1", "0"}}));
  EXPECT_THAT(contents_of(folder / "out.csv"),
              AllOf(StartsWith("\xEF\xBB\xBFtime_s,clock,LD4,"), HasSubstr("\r\n1.400000,20")));
}

TEST_F(Export, TheTimeBetweenFilesGetsNoRows) {
  const std::string capture = link_capture();
  run(mewlink({"convert", capture, folder / "first.pcap", "--until", "1050ms"}));
  run(mewlink({"convert", capture, folder / "last.pcap", "--from", "2950ms"}));
  const Rows rows =
      values({folder / "first.pcap", folder / "last.pcap", "--values", "WL1", "--every", "500ms"});
  EXPECT_LE(rows.size(), 1 + 4);
  EXPECT_GE(rows.size(), 1 + 3);
}

TEST_F(Export, NamesStayTextAndAGermanExcelGetsDecimalCommas) {
  const std::string capture =
      link_capture("[[tag]]\nname = '=Füllstand; \"oben\"'\naddress = 'LD4'\nscale = 0.1\n");
  EXPECT_EQ(values({capture, "--network", folder / "n.toml", "--separator", "semicolon"}, ';'),
            (Rows{{"'=Füllstand; \"oben\""}, {"0"}, {"0,1"}, {"0,2"}, {"0,3"}}));
}

TEST_F(Export, AListMayBeAnyProgramsAndMayStandForTheNetwork) {
  const std::string capture = link_capture();
  for (const char* list : {"Name,Address,Type\nCount,LD4,u16\n",
                           "Global variables\nClass;Identifier;FP address;IEC "
                           "address;Type;Unit\nVAR_GLOBAL;Count;DLD4;%MD8.4;DINT;pcs\n",
                           "アドレス\t名称\nＬＤ４\tCount\n"}) {
    for (const char* option : {"--tags", "--network"}) {
      EXPECT_EQ(values({capture, option, folder.write("list.csv", list)}).back(), Words{"3"})
          << list << option;
    }
  }
  EXPECT_EQ(values({capture, "--tags", folder.write("list.csv", "LD4,Count\n")}).front(),
            Words{"Count"});
}

TEST_F(Export, EveryColumnThatChangesAValueIsUsedOrNamed) {
  const Words words = {link_capture(), "--tags",
                       folder.write("list.csv",
                                    "Name,Address,Bit,Type,Divisor,Offset,Raw "
                                    "high\nA,LD4,,Word[Signed],2,-40,4000\nA,WL1,2,BOOL,,,\n")};
  const Rows rows = values(words);
  EXPECT_EQ(rows.front(), (Words{"A", "A (2)"}));
  EXPECT_EQ(rows.back(), (Words{"-38.5", "1"}));
  EXPECT_THAT(export_with(words).err, HasSubstr("left out 'Raw high'"));
}

TEST_F(Export, AWorkbookHoldsStationsAndTags) {
  const std::string capture = link_capture();
  const std::string script = R"(
import openpyxl, sys
book = openpyxl.Workbook()
for row in [["Unit", "Relay start", "Relay size", "Register start", "Register size"], [1, 0, 2, 0, 4], [2, 2, 2, 4, 4]]:
    book.active.append(row)
tags = book.create_sheet("Tags")
for row in [["Tag", "Address", "Scale"]] + [[f"Spare {n}", f"DT{n}"] for n in range(2500)] + [["Count", "LD4", 2.5]]:
    tags.append(row)
book.save(sys.argv[1]))";
  ASSERT_EQ(run({"/usr/bin/python3", "-c", script, folder / "plant.xlsx"}).status, 0);
  EXPECT_EQ(values({capture, "--network", folder / "plant.xlsx", "--values", "Count"}).back(),
            Words{"7.5"});
}

TEST_F(Export, WhatCannotBeExportedIsNamedAndTheOlderFileStays) {
  const std::string capture = link_capture();
  folder.write("out.csv", "older");
  run(mewlink({"emulate", folder / "n.toml", "--layout",
               folder.write("l.toml", w0::to_toml(other_layout())), "-o", folder / "shape.pcap"}));
  for (const auto& [words, complaint] : std::vector<std::pair<Words, std::string>>{
           {{capture}, "which values"},
           {{capture, "--values", "LD100"}, "no value of LD100"},
           {{capture, "--values", "LX4"}, "'LX4' is not an address"},
           {{capture, "--values", "LD4:f64"}, "'f64' is not a type"},
           {{capture, "--values", "LD4:bit"}, "LD4.0"},
           {{folder / "shape.pcap", "--values", "LD4"}, "layout"}}) {
    const Outcome outcome = export_with(words);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(complaint));
  }
  EXPECT_EQ(contents_of(folder / "out.csv"), "older");
  EXPECT_THAT(export_with({capture, "--values", "LD4,LD100"}).err, HasSubstr("no value of LD100"));
}

TEST_F(Export, DecodeShowsWhatTheFilterNames) {
  const std::string capture =
      link_capture("[[tag]]\nname = 'Tank level'\naddress = 'LD4'\nscale = 0.1\n");
  EXPECT_THAT(run(mewlink({"decode", capture, "--filter", "address == LD7"})).out,
              EndsWith("| LD7=0\n"));
  const std::vector<Json> frames =
      frames_of({capture, "--network", folder / "n.toml", "--filter", "\"tank level\" == 0.3"});
  ASSERT_FALSE(frames.empty());
  EXPECT_THAT(column(frames, "tags"), Each(Json({{"Tank level", 0.3}})));
}

}  // namespace
}  // namespace mewlink::testing
