#include "core/io/capture/capture_file.h"
#include "core/io/capture/pcap/pcap_writer.h"
#include "core/io/capture/recorder.h"
#include "core/io/system_paths.h"
#include "core/line/uart.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"
#include "tests/support/opening.h"

namespace mewlink::testing {
namespace {

const std::string request = "%01#RCSX00001D\r";
const std::string reply = "%01$RC021\r";

TEST(Saleae, ControlBytesMayStandInATableAsTheyAre) {
  EXPECT_EQ(
      bytes_in(
          "name,type,start_time,duration,data\nA,data,0,0.001,\"%\"\nA,data,0.001,0.001,\"\r\"\n"),
      "%\r");
}

TEST(Saleae, EveryRadixGivesTheSameBytesAndErrorsAreKept) {
  for (const auto& cells : std::vector<std::array<std::string, 4>>{
           {"0x2C", "0x01", "0x31", "0x0D"},
           {"44", "1", "49", "13"},
           {"0b 0010 1100", "0b 0000 0001", "0b 0011 0001", "0b 0000 1101"},
           {"COMMA", "'1'", "1", "\\r"},
           {"COMMA (0x2C)", "'1' (0x01)", "1 (0x31)", "\\r (0x0D)"}}) {
    const Recording table =
        opened(fmt::format("Time [s],Value,Parity Error,Framing "
                           "Error\n-0.001,{},,\n0,{},,\n1e-3,{},,\n0.002,{},Error,\n",
                           cells[0], cells[1], cells[2], cells[3]));
    EXPECT_EQ(to_hex(table.chunks.bytes()), "2C01310D") << cells[0];
    EXPECT_EQ(table.chunks[table.chunks.size() - 1].mark, ErrorMark::parity_error);
  }
}

TEST(Levels, ARawTableAndAVcdGiveTheirBytes) {
  std::string table = "Time [s],Channel 0,Channel 1\n0.000000000,0,1\n";
  std::string vcd = "$timescale 1 ns $end\n$var wire 1 ! RX $end\n$enddefinitions $end\n#0\n1!\n";
  int level = 1;
  for (const Instant edge : transmit(as_bytes(request + reply), time_zero + 5ms, {9600, {}})) {
    level = 1 - level;
    table += fmt::format("{:.9f},0,{}\n", to_seconds(edge), level);
    vcd += fmt::format("#{}\n{}!\n", (edge - time_zero).count(), level);
  }
  EXPECT_EQ(bytes_in(table), request + reply);
  EXPECT_EQ(bytes_in(vcd), request + reply);
}

/// A pcap file with one link type, whose packets are 10 ms apart.
std::string pcap_of(unsigned link_type, const std::vector<std::string>& packets) {
  const auto word = [](std::size_t value) { return from_hex(fmt::format("{:08X}", value)); };
  std::string file = from_hex("A1B2C3D4 0002 0004 00000000 00000000 0000FFFF") + word(link_type);
  for (std::size_t i = 0; i < packets.size(); ++i) {
    file +=
        word(0) + word(i * 10'000) + word(packets[i].size()) + word(packets[i].size()) + packets[i];
  }
  return file;
}

std::string tcp(bool to_plc, unsigned sequence, const std::string& data) {
  const char* ends = to_plc ? "0A000001 0A000002 C000 2386" : "0A000002 0A000001 2386 C000";
  return from_hex(
             fmt::format("4500 {:04X} 0000 4000 4006 0000 {} {:08X} 00000000 5008 FFFF 0000 0000",
                         40 + data.size(), ends, sequence)) +
         data;
}

TEST(Ethernet, TcpDataIsPutBackInOrderUnderEveryLinkType) {
  const std::vector<std::string> segments = {
      tcp(true, 100, request.substr(0, 4)), tcp(true, 109, request.substr(9)),
      tcp(true, 104, request.substr(4, 5)), tcp(true, 104, request.substr(4, 5)),
      tcp(false, 7, reply)};
  for (const auto& [link_type, header] :
       {std::pair(1U, "020000000001 020000000002 0800"),
        {0U, "02000000"},
        {113U, "0000 0001 0006 0200000000010000 0800"},
        {276U, "0800 0000 00000001 0001 00 06 0200000000010000"}}) {
    std::vector<std::string> packets = segments;
    for (std::string& packet : packets) {
      packet.insert(0, from_hex(header));
    }
    const std::vector<Seen> frames = decode(opened(pcap_of(link_type, packets)));
    ASSERT_EQ(frames.size(), 2) << link_type;
    EXPECT_EQ(frames[0].bytes, request);
    EXPECT_THAT(frames[1].dissection.values, ElementsAre(Value{"X0", 0}));
  }
}

TEST(Ethernet, RequestsThatDoNotWaitAreAnsweredInOrder) {
  const Recording capture =
      opened(pcap_of(101, {tcp(true, 1, "%01#RDD0000000000**\r%01#RDD0010000100**\r"),
                           tcp(false, 1, "%01$RD0100**\r"), tcp(false, 14, "%01$RD0200**\r")}));
  const std::vector<Seen> frames = decode(capture);
  EXPECT_THAT(frames.at(2).dissection.values, ElementsAre(Value{"DT0", 1}));
  EXPECT_THAT(frames.at(3).dissection.values, ElementsAre(Value{"DT100", 2}));
  EXPECT_THAT(problems(analyze(capture).findings), IsEmpty());
}

TEST(Pcap, OtherProgramsSerialFilesOpen) {
  EXPECT_EQ(bytes_in(pcap_of(147, {request, reply})), request + reply);
  const std::string header(12, '\0');
  EXPECT_EQ(bytes_in(pcap_of(250, {header + request, header + reply})), request + reply);
}

/// Ten chunks a second for a minute, with a trigger at 30 s. Returns the chunks in each file.
std::vector<std::size_t> recorded(Recorder::Settings settings) {
  const Folder folder;
  settings.path = folder / "tap.pcap";
  Recorder recorder(settings, {}, {});
  for (Instant time; time < time_zero + 1min; time += 100ms) {
    recorder.write({time, as_bytes(request)});
    if (time == time_zero + 30s) {
      recorder.trigger(0s);
    }
  }
  recorder.finish(time_zero + 1min);
  std::vector<std::size_t> counts;
  for (const FolderEntry& entry : list_folder(folder / "")) {
    counts.push_back(record(*open_capture(folder / entry.name, {})).chunks.bytes().size() /
                     request.size());
  }
  return counts;
}

TEST(Recorder, RotatesAndKeepsWhatWasAskedFor) {
  EXPECT_THAT(recorded({}), ElementsAre(600));
  EXPECT_THAT(recorded({.rotate_time = 25s}), ElementsAre(250, 250, 100));
  EXPECT_THAT(recorded({.rotate_time = 25s, .keep = 2}), ElementsAre(250, 100));
  EXPECT_THAT(recorded({.around = 2s}), ElementsAre(41));
  const std::vector<std::size_t> by_size = recorded({.rotate_bytes = 10'000});
  ASSERT_EQ(by_size.size(), 3);
  EXPECT_EQ(by_size[0] + by_size[1] + by_size[2], 600);
}

TEST(Captures, RandomBytesAreNoLog) {
  const Folder folder;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    Random random(seed);
    std::string noise(100'000, '\0');
    std::ranges::generate(noise, [&random] { return static_cast<char>(random.next()); });
    const Recording read = record(*open_capture(folder.write("noise", noise), {}));
    EXPECT_EQ(read.chunks.bytes().size(), noise.size()) << seed;
  }
}

TEST(Captures, ACommandThatNeverEndsIsNoLog) {
  const Folder folder;
  const std::string command = "%01#WD" + std::string(100'000, '0');
  const Recording read = record(*open_capture(folder.write("endless", command), {}));
  EXPECT_EQ(read.info.origin, "bare bytes");
  EXPECT_EQ(read.chunks.bytes().size(), command.size());
}

TEST(Captures, APcapThatIsCutAnywhereGivesItsWholeRecordsAndSaysSo) {
  const Folder folder;
  PcapWriter writer(folder / "a.pcap", {});
  const std::string longest(65'000, 'x');
  for (int i = 0; i < 3; ++i) {
    writer.write({time_zero + i * 1s, as_bytes(longest)});
  }
  writer.write({time_zero + 3s, as_bytes("last")});
  writer.commit();
  const std::string whole = contents_of(folder / "a.pcap");
  constexpr std::size_t last_record = 16 + 12 + 4;
  for (std::size_t missing = 0; missing <= last_record; ++missing) {
    const std::unique_ptr<Source> source =
        open_capture(folder.write("cut.pcap", whole.substr(0, whole.size() - missing)), {});
    EXPECT_EQ(record(*source).chunks.bytes().size(), 3 * longest.size() + (missing == 0 ? 4 : 0));
    EXPECT_EQ(source->cut_reason().empty(), missing % last_record == 0) << missing;
  }
}

}  // namespace
}  // namespace mewlink::testing
