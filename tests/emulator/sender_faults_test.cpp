// Faults of a sender rather than of the cable. The bytes expected follow from the bit times.

#include "core/network/file/network_file.h"
#include "emulator/polled/check_bugs.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

constexpr std::string_view request = "01 03 00 00 00 01 84 0A";
constexpr std::string_view answer = "01 03 02 00 00 B8 44";

/// One slave at 10,000 bit/s 8N1, so that a bit takes 0.1 ms and a byte 1 ms.
std::string bus_with(const std::string& event) {
  return R"(protocol = 'modbus'
      baud = 10000
      format = '8N1'
      station = [{unit = 1, scan_ms = 5}]
      poll = [{unit = 1, read = 'DT0'}]
      event = [)" +
         event + "]";
}

std::string first_bytes(const std::string& event, std::size_t count) {
  return to_hex(emulate(network_from(bus_with(event)), 1s).chunks.bytes().first(count), " ");
}

TEST(SenderFaults, ADriverReleasedEarlyLosesBytesAndThenReadsAsOnes) {
  EXPECT_EQ(first_bytes("{fault = 'released-early', unit = 1, length = '1ms'}", 15),
            std::string(request) + " 01 03 02 00 00 B8 01");
  // The stop bit and the last four data bits.
  EXPECT_EQ(first_bytes("{fault = 'released-early', length = '500us'}", 8),
            "01 03 00 00 00 01 84 FA");
}

TEST(SenderFaults, ADriverHeldLateTakesTheStartOfTheAnswer) {
  // The slave waits for 3.5 bytes and its scan, which is 8.5 ms.
  EXPECT_EQ(first_bytes("{fault = 'held-late', length = '10450us'}", 13),
            std::string(request) + " 02 00 00 B8 44");
}

TEST(SenderFaults, AnEchoComesBackAsFarAsItIsRead) {
  const Recording heard = emulate(network_from(bus_with("{fault = 'echo', bytes = 7}")), 1s);
  EXPECT_EQ(heard.chunks[0].direction, Direction::sent);
  EXPECT_EQ(heard.chunks[1].direction, Direction::received);
  EXPECT_EQ(to_hex(heard.chunks[1].bytes, " "), request.substr(0, 20));
  EXPECT_EQ(to_hex(heard.chunks[2].bytes, " "), answer);
}

TEST(SenderFaults, ACheckBugSpoilsOnlyTheCode) {
  EXPECT_EQ(first_bytes("{fault = 'check-bug', unit = 1}", 15),
            std::string(request) + " 01 03 02 00 00 44 B8");
  const Bytes with_zero = from_readable("<STX>02421M000008<ETX>");
  EXPECT_EQ(to_readable(emulator::with_bug(CheckBug::no_leading_zero, Protocol::facon, with_zero)),
            "<STX>02421M00008<ETX>");
}

TEST(SenderFaults, ASecondMasterAsksAtItsOwnPace) {
  const Recording heard =
      emulate(network_from(bus_with("{fault = 'second-master', unit = 1, every = '300ms'}")), 20s);
  EXPECT_EQ(analyze(heard).findings.at(0).code, Code::second_master);
}

TEST(SenderFaults, TheirKeysAreCheckedAndSaved) {
  const auto error_with = [](const std::string& event) {
    return error_of([&] { network_from(bus_with(event)); });
  };
  EXPECT_THAT(error_with("{fault = 'held-late'}"), HasSubstr("length"));
  EXPECT_THAT(error_with("{fault = 'echo', share = 0.5}"), HasSubstr("no use"));
  EXPECT_THAT(error_with("{fault = 'wrong-format', unit = 1, format = 'odd'}"), HasSubstr("8E1"));
  EXPECT_THAT(error_with("{fault = 'check-bug', bug = 'no-leading-zero'}"),
              HasSubstr("not written in digits"));
  const Network saved = network_from(to_toml(network_from(bus_with(
      "{fault = 'noise', length = '250us'}, {fault = 'wrong-format', unit = 1, format = '8E1'},"
      "{fault = 'bias-missing', share = 0.25}, {fault = 'echo', bytes = 5}, {fault = 'check-bug', "
      "bug = 'swapped'}"))));
  EXPECT_EQ(saved.faults.at(0).length, 250us);
  EXPECT_EQ(saved.faults.at(1).format, (CharacterFormat{8, Parity::even}));
  EXPECT_EQ(saved.faults.at(2).share, 0.25);
  EXPECT_EQ(saved.faults.at(3).bytes, 5);
  EXPECT_EQ(saved.faults.at(4).bug, CheckBug::swapped);
}

}  // namespace
}  // namespace mewlink::testing
