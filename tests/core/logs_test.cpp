#include <fmt/format.h>

#include "core/io/capture/capture_file.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/opening.h"
#include "tests/support/random_log.h"

namespace mewlink::testing {
namespace {

const std::string logged_request = "%01#RCSX00001D\r";
const std::string logged_reply = "%01$RC021\r";

/// Such as "> 0103 < 0183", or the error.
std::string talk_in(const std::string& log) {
  std::string talk;
  const std::string error = error_of([&] { talk = talk_of(opened(log).chunks); });
  return talk.empty() ? error : talk;
}

const std::string one_read = "> 110300640001C745 < 110302A07C0066";
const std::string one_read_undirected = "< 110300640001C745110302A07C0066";

TEST(TextLog, APortAboveADumpWithATextColumnGivesItsDirection) {
  EXPECT_EQ(talk_in("2026-11-03 09:15:20.000000: /dev/ttyUSB0\n"
                    "11 03 00 64 00 01 C7 45                         ...d...E\n"
                    "2026-11-03 09:15:20.100000: /dev/ttyUSB1\n"
                    "11 03 02 A0 7C 00 66                            ....|.f\n"),
            one_read);
}

TEST(TextLog, BytesAreFoundInEveryNotation) {
  for (const std::string log : {
           "TX 11 03 00 64 00 01 C7 45\nRX 11 03 02 A0 7C 00 66\n",
           "tx: 11-03-00-64-00-01-c7-45\nrx: 11-03-02-a0-7c-00-66\n",
           "send {0x11, 0x3, 0x0, 0x64, 0x0, 0x1, 0xc7, 0x45}\nrecv {0x11, 0x3, 0x2, 0xa0, 0x7c, "
           "0x0, 0x66}\n",
           "out 11h 03h 00h 64h 00h 01h C7h 45h\nin 11h 03h 02h A0h 7Ch 00h 66h\n",
           "Request: 16#11 16#03 16#00 16#64 16#00 16#01 16#C7 16#45\nReply: $11 $03 $02 $A0 $7C "
           "$00 $66\n",
           "Query 11 03 0064 0001 C745\nAnswer 11 03 02 **A07C** 0066\n",
           "{\"dir\":\"tx\",\"len\":8,\"data\":\"110300640001c745\"}\n{\"dir\":\"rx\",\"len\":7,"
           "\"data\":\"110302a07c0066\"}\n",
           "TX: 17, 3, 0, 100, 0, 1, 199, 69\nRX: 17, 3, 2, 160, 124, 0, 102\nResponse values: 1, "
           "2, 3, 40\n",
           "sending [17, 3, 0, 100, 0, 1, -57, 69]\nreceived [17, 3, 2, -96, 124, 0, 102]\n",
           "write <Buffer 11 03 00 64 00 01 c7 45>\nread <Buffer 11 03 02 a0 7c 00 66>\n",
           "send b'\\x11\\x03\\x00d\\x00\\x01\\xc7E'\nrecv "
           "bytearray(b'\\x11\\x03\\x02\\xa0|\\x00f')\n",
           "write(3, \"\\21\\3\\0d\\0\\1\\307E\", 8) = 8\nread(3, \"\\21\\3\\2\", 255) = "
           "3\nread(3, \"\\240|\\0f\", 4) = 4\n",
           "TX \\x11\\x03\\x00\\x64\\x00\\x01\\xC7\\x45\nRX \\x11\\x03\\x02\\xA0\\x7C\\x00\\x66\n",
           "Sent 11 3 0 64 0 1 FFFFFFC7 45\nGot 11 3 2 FFFFFFA0 7C 0 66\n",
           "【08:00:01】发送：11 03 00 64 00 01 C7 45\n【08:00:02】接收：11 03 02 A0 7C 00 66\n",
           "08:00:01 送信110300640001C745\n08:00:02 受信110302A07C0066\n",
           "Gesendet (8 Bytes): 11 03 00 64 00 01 C7 45\nEmpfangen (7 Bytes): 11 03 02 A0 7C 00 "
           "66\n",
           "11 03 00 64 00 01 C7 45 (request)\n11 03 02 A0 7C 00 66 (response)\n",
           "TX: 11 03 00 64 00 01 C7 45 RX: 11 03 02 A0 7C 00 66\n",
           "\x1B[0;36m[D][uart:114]: >>> 11:03:00:64:00:01:C7:45\x1B[0m\n[0;36m[D][uart:114]: <<< "
           "11:03:02\x1B[0m\n[D][uart:114]: <<< A0:7C:00:66\n",
       }) {
    EXPECT_EQ(talk_in(log), one_read) << log;
  }
}

TEST(TextLog, CountersLengthsAndOffsetsAreNotBytes) {
  for (const std::string log : {
           "TX 8 11 03 00 64 00 01 C7 45\nRX 7 11 03 02 A0 7C 00 66\n",
           "TX 08 11 03 00 64 00 01 C7 45\nRX 07 11 03 02 A0 7C 00 66\n",
           "sent 11 03 00 64 00 01 C7 45 8 bytes\nreceived 11 03 02 A0 7C 00 66 12 ms\n",
           "12 0.0001 a.exe IRP_MJ_WRITE Serial0 SUCCESS Length 8: 11 03 00 64 00 01 C7 45\n"
           "13 0.0200 a.exe IRP_MJ_READ Serial0 SUCCESS Length 1: 11\n"
           "14 0.0100 a.exe IRP_MJ_READ Serial0 SUCCESS Length 6: 03 02 A0 7C 00 66\n",
           "Tx:000012-11 03 00 64 00 01 C7 45\nRx:000013-11 03 02 A0 7C 00 66\nRx:000014-\n",
           "000000.001 TX   0000  11 03 00 64 00 01 C7 45   ...d...E\n000000.021 RX   0000  11     "
           "                   .\n"
           "000000.022 RX   0001  03 02 A0 7C 00 66         ...|.f\n",
           "I (310) bus: MAC: 24:6F:28:AA:BB:CC\nI (400) bus: Sending 8 bytes:\nI (401) bus: "
           "0x3ffb1234   11 03 00 64 00 01 c7 45  |...d...E|\n"
           "I (420) bus: Received 7 bytes:\nI (421) bus: 0x3ffb1234   11 03 02 a0 7c 00 66  "
           "|....|.f|\n",
           "we added a feed to be dead sure, at 192.168.10.20 on 2026-01-09\nsent a 11 03 00 64 00 "
           "01 C7 45\nreceived 11 03 02 A0 7C 00 66 be it so\n",
           "2026/05/11 13:17:34.792 port write 8\n\n11 03 00 64 00 01 c7 45\n2026/05/11 "
           "13:17:34.821 port read 7\n\n11 03 02 a0\n7c 00 66\n",
           "[RTU]>Tx > 12:00:00:123 - 11  03  00  64  00  01  C7  45\nSys > 12:00:00:130 - "
           "waiting\n[RTU]>Rx > 12:00:00:150 - 11  03  02  A0  7C  00  66\n",
           "no;time;dir;data\n1;12:00:00,100;TX;11;03;00;64;00;01;C7;45\n2;12:00:00,150;RX;11;03;"
           "02;A0;7C;00;66\n",
       }) {
    EXPECT_EQ(talk_in(log), one_read) << log;
  }
}

TEST(TextLog, AStrayByteIsNotTakenForACounter) {
  std::string log;
  for (int poll = 0; poll < 5; ++poll) {
    log += "TX 11 03 00 64 00 01 C7 45\nRX 00 11 03 02 A0 7C 00 66 FF\n";
  }
  EXPECT_THAT(talk_in(log), StartsWith("> 110300640001C745 < 00110302A07C0066FF >"));
  EXPECT_EQ(talk_in("TX: 11 03 00 64 00 01 C7 45\nRX: 00\nRX: 0 bytes\n"),
            "> 110300640001C745 < 00");
  EXPECT_EQ(talk_in("Last request: 11 03 00 64 00 01 c7 45\nbad received frame: 1 bytes: 11\n"),
            "> 110300640001C745 < 11");
}

TEST(TextLog, DamagedRepliesAreKeptWhereNoCheckCodeVouchesForThem) {
  for (const std::string replies :
       {"Modbus received Byte  27 (0X1b)\nModbus received Byte  3 (0X3)\n",
        "Received: Buffer (HEX): [0x1B]\nReceived: Buffer (HEX): [0x03]\n",
        "response buffer <Buffer 1b 03>\n"}) {
    EXPECT_EQ(talk_in("Modbus write: 11.03.00.64.00.01.C7.45 (8)\n" + replies),
              "> 110300640001C745 < 1B03")
        << replies;
  }
}

TEST(TextLog, AFirstByteThatIsShownAgainWithItsFrameCountsOnce) {
  EXPECT_EQ(talk_in("write: 11.03.00.64.00.01.C7.45\nreceived first Byte  253 (0Xfd)\ncheck "
                    "failed: FD.84.57.3F.7F (5)\n"),
            "> 110300640001C745 < FD84573F7F");
}

TEST(TextLog, WhatAProgramWorkedOutIsNoTraffic) {
  EXPECT_EQ(talk_in("RX: 11 83 02 00 00\nInvalid CRC: expected = 0x0000, actual = 0xC134\n"),
            "< 1183020000");
  EXPECT_EQ(talk_in("RX:01 05 00 01 FF 00 DD FA\nbuf <Buffer 01 05 00 01 00 01>\n"),
            "< 01050001FF00DDFA");
  EXPECT_EQ(talk_in("> SEND: b'110300640001c745'\n> RECV: 0x11 0x3 0x2 0xa0 0x7c 0x0 0x66\n> Frame "
                    "- 0x3 0x2 0xa0 0x7c\n"),
            one_read);
}

TEST(TextLog, TheClockIsThatOfTheBytesWhateverCameBefore) {
  const Recording log = opened(
      "2026-01-09T08:00:00.000Z starting\n2026-01-09T08:00:15.000Z TX 11 03 00 64 00 01 C7 45\n");
  EXPECT_EQ(*log.info.start + (log.chunks[0].time - time_zero),
            std::chrono::sys_days(std::chrono::year(2026) / 1 / 9) + 8h + 15s);
}

TEST(TextLog, OneByteALineIsJoined) {
  const std::string bytes = from_hex("110300640001C745110302A07C0066");
  for (const std::string form :
       {"{1:X}", "10:00:00.100 -> {1:02X}", "buf[{0}] = 0x{1:02x}", "receive: {0:3}: {1:02X}",
        "got {1}", "0.{0:03}000,'{1}' (0x{1:02X}),,", "Read 0b{1:08b} (0x{1:02X})"}) {
    std::string log = "started 2 tasks\n";
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      log += fmt::format(fmt::runtime(form + "\n"), i, static_cast<Byte>(bytes[i]));
    }
    EXPECT_EQ(talk_in(log), one_read_undirected) << log;
  }
}

TEST(TextLog, BytesThatAreShownTwiceCountOnce) {
  for (const std::string log : {
           "Writing (expecting 7 bytes back): '\\x11\\x03\\x00d\\x00\\x01ÇE' (11 03 00 64 00 01 C7 "
           "45)\n"
           "Response from instrument: '\\x11\\x03\\x02\\xa0|\\x00f' (11 03 02 A0 7C 00 66) (7 "
           "bytes), time: 41.7 ms\n",
           "SEND: 0x11 0x3 0x0 0x64 0x0 0x1 0xc7 0x45\nsend: b'\\x11\\x03\\x00d\\x00\\x01\\xc7E'\n"
           "recv: 0x11 0x3 0x2 old_data: addr=None\nrecv: 0xa0 0x7c 0x0 0x66 old_data: 0x11 0x3 "
           "0x2 addr=None\n"
           "Processing: 0x11 0x3 0x2 0xa0 0x7c 0x0 0x66\nFrame - 0x3 0x2 0xa0 0x7c\n",
           "Frame built 11 03 00 64 00 01 C7 45\nTX 11 03 00 64 00 01 C7 45\nrx buffer: 11 03\nrx "
           "buffer: 11 03 02 A0\nrx buffer: 11 03 02 A0 7C 00 66\n",
           "[D] Sent packet: @3FFD32E0/6:\n  | 0000: 11 03 00 64 00 01      |...d..   |\n"
           "[D] Raw buffer received: @3FFD2454/7:\n  | 0000: 11 03 02 A0 7C 00 66   |....|.f  |\n"
           "[D] Received packet: @3FFBC880/5:\n  | 0000: 11 03 02 A0 7C         |....|    |\n"
           "[V] Data: @3FFBC880/5:\n  | 0000: 11 03 02 A0 7C         |....|    |\n",
           "TX 11 03 00 64 00 01 C7 45\nfirst byte 11\nRX 03 02 A0 7C 00 66\n",
       }) {
    EXPECT_EQ(talk_in(log), one_read) << log;
  }
}

TEST(TextLog, AnEchoARetryAndTheAnswerToAWriteAreNoCopies) {
  const std::string read = "11 03 00 64 00 01 C7 45";
  const std::string write = "09 06 00 30 00 01 49 4D";
  for (const std::string& log :
       {fmt::format("TX {0}\nRX {0}\n", read), fmt::format("TX {0}\nTX {0}\n", read),
        fmt::format("TX {0}\nretry, TX {0}\n", read),
        fmt::format("panel: {0}\nboiler: {0}\n", write)}) {
    EXPECT_EQ(bytes_in(log).size(), 16) << log;
  }
}

TEST(TextLog, ACrcIsAddedOnlyWhereRequestsWithoutOneAreAnswered) {
  EXPECT_EQ(talk_in("TX 11 03 00 64 00 01\n"), "> 110300640001");
  EXPECT_EQ(talk_in("TX 11 03 00 64 00 01\nRX 11 03 02 A0 7C\n"), one_read);
  EXPECT_EQ(talk_in("TX 11 03 00 64 00 01 C7 45\nRX 11 03 02 A0 7C\n"),
            "> 110300640001C745 < 110302A07C");
}

TEST(TextLog, FramesAreFoundInsideOtherText) {
  const std::string talk =
      fmt::format("> {} < {}", to_hex(as_bytes(logged_request)), to_hex(as_bytes(logged_reply)));
  for (const std::string log :
       {"plc1 INFO sending \"%01#RCSX00001D\" to the PLC\nplc1 INFO reply=%01$RC021, took 12 ms\n",
        "发送%01#RCSX00001D\n接收%01$RC021\n接收 timeout\n",
        "TX %01#RCSX00001D[CR] 25 30 31 23 52 43 53 58 30 30 30 30 31 44 0D\nRX %01$RC021[CR] 25 "
        "30 31 24 52 43 30 32 31 0D\n",
        "C:\\new\\run.exe\nTX: %01#RCSX00001D␍\nRX: %01$R\nRX: C021␍\n"}) {
    EXPECT_EQ(talk_in(log), talk) << log;
  }
  EXPECT_EQ(bytes_in("ask [02]0140C7[03] now\n"), from_hex("02") + "0140C7" + from_hex("03"));
  EXPECT_EQ(bytes_in("TX :110300640001"
                     "87\n"),
            ":11030064000187\r\n");
  EXPECT_EQ(bytes_in("10:00:00.100 [TX] - ID?\n10:00:00.200 [RX] - SCALE 2\n"), "ID?SCALE 2");
}

TEST(TextLog, ATextWithNoTrafficIsRefused) {
  for (const std::string text :
       {"hello", "21 45 10 13\n22 46 10 13\n", "I read 10 20 30 40 registers\n",
        "eth0: flags=4163\n  ether 02:42:ac:11:00:02 txqueuelen 0\n",
        "The bus stops twice a day.\r\nWe added 120 ohms at the end, and a new cable.\r\n",
        "[08:24:49][W][modbus:126]: Modbus CRC Check failed! C071!=00\n[08:24:50][C][wifi:408]: "
        "Local MAC: DC:DA:0C:C5:6E:98\n",
        "2026-01-09 08:15:02 send failed: timeout\r\n2026-01-09 08:15:03 send failed: timeout\r\n",
        "commit 3f2a9c1d4e5b6a7f\nload:0x3fff0018,len:4\nvalues [300, 65, 12, 5]\nvalues [30, 65, "
        "12, 5]\n"}) {
    EXPECT_THAT(talk_in(text), HasSubstr("shows no traffic")) << text;
    EXPECT_EQ(bytes_in(text, {.format = "bin"}), text);
  }
  for (const std::string messages :
       {"ST,GS,+0001.23kg\r\nST,GS,+0001.25kg\r\nUS,GS,+0001.90kg\r\n",
        "$GPZDA,081502.00,09,01,2026,00,00*6B\r\n$GPZDA,081503.00,09,01,2026,00,00*6A\r\n"}) {
    EXPECT_EQ(bytes_in(messages), messages);
  }
}

TEST(TextLog, ItSaysWhatWasTakenAndWarnsOfBytesThatWereNot) {
  const Folder folder;
  const auto source =
      open_capture(folder.write("log",
                                "port open\nTX 11 03 00 64 00 01 C7 45\nRX 11 03 02 A0 7C 00 "
                                "66\nparsed 03 02 A0 7C\ntable DE-AD-12-34-56\n"),
                   {});
  EXPECT_EQ(record(*source).chunks.bytes().size(), 15);
  EXPECT_THAT(source->account(), ElementsAre(HasSubstr("2 lines, such as line 2"),
                                             HasSubstr("repeated bytes of 1 line, such as line 4"),
                                             HasSubstr("line 1: 'port open'")));
  EXPECT_THAT(source->skipped(),
              AllOf(HasSubstr("1 line"), HasSubstr("line 5: 'table DE-AD-12-34-56'")));
}

TEST(TextLog, TrafficIsFoundAfterALongStartAndUnderNewWords) {
  std::string log;
  for (int line = 0; line < 25'000; ++line) {
    log += "waiting\n";
  }
  for (int line = 0; line < 21'000; ++line) {
    log += "TX 11 03 00 64 00 01 C7 45\n";
  }
  EXPECT_EQ(bytes_in(log + "at last, RX 11 03 02 A0 7C 00 66\nparsing 11 03 02 A0 7C\n").size(),
            21'000 * 8 + 7);
}

TEST(TextLog, TimesAreTakenInTheirUsualSpellings) {
  for (const std::string form :
       {"2026-01-09T08:15:02.{}Z", "Jan  9 08:15:02.{} host app[12]:", "app 2026/01/09 08:15:02,{}",
        "[   12.{}000]", "I (7{}) bus:", "1767946502{}", "5{} ms", "AT=08:15:02.{};",
        "2026年1月9日 08:15:02.{}"}) {
    const Recording log =
        opened(fmt::format(fmt::runtime(form + " TX 11 03 00 64 00 01 C7 45\n"), 100) +
               fmt::format(fmt::runtime(form + " RX 11 03 02 A0 7C 00 66\n"), 135));
    ASSERT_EQ(talk_of(log.chunks), one_read) << form;
    EXPECT_EQ(log.chunks[1].time - log.chunks[0].time, 35ms) << form;
  }
}

TEST(TextLog, RandomTrafficComesBackOutOfRandomTemplates) {
  for (int seed = 1; seed <= 1000; ++seed) {
    const RandomLog log = random_log(seed);
    ASSERT_EQ(talk_in(log.text), log.talk) << seed << "\n" << log.text;
  }
}

TEST(TextLog, PastedFramesOpenHoweverTheyAreWritten) {
  for (const std::string text :
       {"%01#RCSX00001D<CR>\n%01$RC021<CR>\n", "%01#RCSX00001D\\r\r\n%01$RC021\\r",
        "%01#RCSX00001D\n%01$RC021\n",
        "09:15:20.100 TX %01#RCSX00001D\n09:15:20.150 RX %01$RC021\n",
        "%01#RCSX00001D\r%01$RC021\r", "b'%01#RCSX00001D\\r'\nb'%01$RC021\\r'\n",
        "2026-11-03 09:15:20,000 DEBUG TX %01#RCSX00001D\\r\n2026-11-03 09:15:20,100 DEBUG RX "
        "%01$RC021\\r\n",
        "09:15:20.000 [TX] - %01#RCSX00001D<CR>\n09:15:20.100 [RX] - %01$RC0\n09:15:20.116 [RX] - "
        "21<CR>\n",
        "[09:15:20.000]发→◇%01#RCSX00001D\r□\r\n[09:15:20.100]收←◆%01$RC0\r\n[09:15:20.116]"
        "收←◆21\r\r\n"}) {
    EXPECT_EQ(bytes_in(text), logged_request + logged_reply) << text;
  }
  for (const std::string text :
       {"01 03 00 0A\n00 01\n", "0103000a0001", "0x01, 0x03, 0x00, 0x0A,\n0x00, 0x01",
        "0000000 0301 0a00 0100\n0000006\n", "0000   01 03 00 0a 00 01   ......\n",
        "1000 01 03 00\n1005 0A 00 01\n", "09:15:20:000 [COM1] - 01 03 00 0A 00 01\n",
        "09:15:20.000 [TX] - 001 003 000 010 000 001\n",
        "Time,Direction,Data\n09:15:20.000,TX,01 03 00 0A 00 01\n",
        "09:15:20.000 [TX] - 00000001 00000011 00000000 00001010 00000000 00000001\n"}) {
    EXPECT_EQ(bytes_in(text), from_hex("01 03 00 0A 00 01")) << text;
  }
}

TEST(TextLog, ControlBytesMayStandInALogAsTheyAre) {
  const std::string frame = from_hex("02") + "0140C7" + from_hex("03");
  EXPECT_EQ(bytes_in("[09:15:20.000]发→◇" + frame + "□\r\n"), frame);
}

TEST(TextLog, ALogThatShowsBytesAsDotsIsRefused) {
  EXPECT_THAT(error_of([] {
                opened("> 2026/11/03 09:15:20.000000  length=15 from=0 to=14\n%01#RCSX00001D\\r");
              }),
              HasSubstr("socat -x"));
}

TEST(TextLog, WholeSecondsGiveNoCycleTime) {
  std::string log;
  const Recording link = emulate(uniform_network(3, 2, 4, 5), 3s);
  for (std::size_t i = 0; i < link.chunks.size(); ++i) {
    const Chunk chunk = link.chunks[i];
    for (const ByteView half : {chunk.bytes.first(9), chunk.bytes.subspan(9)}) {
      log += fmt::format("09:15:0{} {}\n", (chunk.time - time_zero) / 1s, to_hex(half, " "));
    }
  }
  const analyzer::Report report = analyze(opened(log), {.network = uniform_network(3, 2, 4, 5)});
  EXPECT_EQ(report.cycle.summary().count, 0);
  EXPECT_EQ(report.stations.at(1).turnaround.count, 0);
  EXPECT_THAT(problems(report.findings), IsEmpty());
}

TEST(TextLog, TimeAndDirectionAreKeptAcrossMidnight) {
  EXPECT_EQ(opened("11/03/2026 09:00:00 01\n11/06/2026 09:00:00 02\n").chunks[1].time,
            time_zero + 72h);
  const Recording log =
      opened("03.11.2026 23:59:59.900 [TX] - 01 02\n04.11.2026 00:00:00.150 [RX] - 03\n");
  EXPECT_EQ(log.chunks[0].direction, Direction::sent);
  EXPECT_EQ(log.chunks[1].direction, Direction::received);
  EXPECT_EQ(log.chunks[1].time - log.chunks[0].time, 250ms);
  EXPECT_EQ(opened("01 02\n03 04\n").info.timestamps, Timestamps::none);
}

TEST(TextLog, TheFormatCanBeNamed) {
  EXPECT_EQ(bytes_in("0102", {.format = "bin"}), "0102");
  for (const std::string format :
       {"socat", "port-monitor", "jpnevulator", "docklight", "sscom", "modbus-poll", "libmodbus",
        "xxd", "hexdump", "hex", "mewlink-csv"}) {
    EXPECT_EQ(bytes_in("01 02 03 04\n", {.format = format}), from_hex("01020304")) << format;
  }
  EXPECT_EQ(bytes_in("10:00:00.100 TX 0102\n", {.format = "text"}), "0102");
  EXPECT_THAT(error_of([] { opened("0102", {.format = "docklite"}); }), HasSubstr("docklight"));
}

}  // namespace
}  // namespace mewlink::testing
