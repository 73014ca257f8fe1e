#include "core/io/encoding.h"
#include "core/io/port/drivers.h"
#include "core/io/port/error_marks.h"
#include "core/line/line_detection.h"
#include "core/protocols/check_code.h"
#include "core/text/utf8.h"
#include "tests/support/expect.h"
#include "tests/support/networks.h"

namespace mewlink::testing {
namespace {

TEST(Uart, SendsTheLowestBitFirst) {
  // 'A' with odd parity is 0 10000010 1 1.
  const Edges edges = transmit(as_bytes("A"), time_zero, {1000, {8, Parity::odd}});
  EXPECT_THAT(edges, ElementsAre(time_zero, time_zero + 1ms, time_zero + 2ms, time_zero + 7ms,
                                 time_zero + 8ms, time_zero + 9ms));
}

TEST(Uart, TheWrongParityMarksEveryByte) {
  const Edges edges = transmit(as_bytes("abc"), time_zero, {9600, {8, Parity::odd}});
  const std::vector<UartByte> bytes = receive(edges, {9600, {8, Parity::even}});
  ASSERT_EQ(bytes.size(), 3);
  EXPECT_THAT(bytes, Each(::testing::Field(&UartByte::mark, ErrorMark::parity_error)));
}

TEST(Uart, AGlitchInTheMiddleOfABitIsOutvotedAndCounted) {
  const Instant middle = time_zero + 2500us;
  const std::vector<UartByte> bytes = receive(
      Edges{time_zero, middle - 40us, middle + 40us, time_zero + 9ms}, {1000, {8, Parity::none}});
  ASSERT_EQ(bytes.size(), 1);
  EXPECT_EQ(bytes[0].value, 0);
  EXPECT_EQ(bytes[0].quality.glitches, 1);
}

TEST(LineDetection, FindsRateFormatAndPolarity) {
  const std::string text = "The quick brown fox jumps over 13 lazy dogs.\r\n";
  for (const std::string_view format : {"8N1", "8O1", "8E1", "7E1", "7O1"}) {
    for (const bool inverted : {false, true}) {
      const SerialSettings sent{38400, *parse_format(format)};
      const auto reading = read_trace(
          {!inverted, transmit(as_bytes(text), time_zero + 5ms, sent), time_zero + 30ms}, {});
      ASSERT_TRUE(reading);
      EXPECT_EQ(to_text(reading->settings), to_text(sent));
      EXPECT_EQ(reading->inverted, inverted);
    }
  }
}

TEST(ErrorMarks, AnEscapeMayBeSplitBetweenReads) {
  ErrorMarkDecoder decoder;
  Reception out;
  for (const char byte : from_hex("41 FF FF FF 00 42 FF 00 00")) {
    decoder.decode(as_bytes({&byte, 1}), ErrorMark::parity_error, ErrorMark::line_break, out);
  }
  EXPECT_EQ(to_hex(out.bytes), "41FF4200");
  EXPECT_THAT(out.marks, ElementsAre(ErrorMark::none, ErrorMark::none, ErrorMark::parity_error,
                                     ErrorMark::line_break));
}

TEST(ErrorMarks, AnErrorWithoutAPlaceMarksTheWholeReadOrWaitsForTheNext) {
  LineErrors errors{.parity = true, .overrun = true};
  Reception empty;
  mark_all(errors, empty);
  EXPECT_TRUE(empty.overflowed);
  Reception first{{1, 2}};
  mark_all(errors, first);
  EXPECT_THAT(first.marks, ElementsAre(ErrorMark::parity_error, ErrorMark::parity_error));
  EXPECT_FALSE(first.overflowed);
  Reception second{{3}};
  mark_all(errors, second);
  EXPECT_THAT(second.marks, IsEmpty());
}

TEST(CheckCodes, MatchTheCataloguesCheckValues) {
  const std::vector<std::pair<CheckMethod, unsigned>> values = {
      {CheckMethod::exclusive_or, 0x31}, {CheckMethod::sum, 0xDD},
      {CheckMethod::negated_sum, 0x23},  {CheckMethod::crc_modbus, 0x4B37},
      {CheckMethod::crc_arc, 0xBB3D},    {CheckMethod::crc_ccitt_false, 0x29B1},
      {CheckMethod::crc_xmodem, 0x31C3}, {CheckMethod::crc_kermit, 0x2189},
      {CheckMethod::crc_x25, 0x906E},    {CheckMethod::crc_dnp, 0xEA82},
      {CheckMethod::sum16, 0x01DD},      {CheckMethod::crc8, 0xF4},
      {CheckMethod::crc8_maxim, 0xA1}};
  for (const auto& [method, code] : values) {
    EXPECT_EQ(check_code(method, as_bytes("123456789")), code) << info(method).name;
    std::array<std::uint16_t, 10> prefixes{};
    info(method).compute_prefixes(as_bytes("1234567890"), prefixes);
    EXPECT_EQ(prefixes[8], code) << info(method).name;
  }
}

TEST(CheckCodes, OurQuickModbusCrcIsBoostsAtEveryLength) {
  Random random(1);
  Bytes bytes(40);
  std::ranges::generate(bytes, [&random] { return static_cast<Byte>(random.next()); });
  std::array<std::uint16_t, 40> by_boost{};
  info(CheckMethod::crc_modbus).compute_prefixes(bytes, by_boost);
  for (std::size_t size = 1; size <= bytes.size(); ++size) {
    const ByteView head = ByteView(bytes).first(size);
    EXPECT_EQ(crc_modbus(head), by_boost[size - 1]) << size;
    EXPECT_EQ(crc_modbus(ByteView(bytes).subspan(size), crc_modbus(head)), by_boost.back()) << size;
  }
}

TEST(Text, QuickNumbersAreThoseOfAFormat) {
  for (std::uint64_t power = 1; power < std::uint64_t{1} << 60; power *= 10) {
    for (const std::uint64_t value : {power - 1, power, 7 * power + 3}) {
      for (std::size_t width = 1; width <= 9; ++width) {
        TextBuffer text;
        text.add_number(value, width).add("|", width).add_number(value, width, '0');
        EXPECT_EQ(text.view(), fmt::format("{0:{1}}{2:{1}}{0:0{1}}", value, width, "|"));
      }
    }
  }
}

TEST(Text, ADurationNeedsItsUnit) {
  EXPECT_EQ(parse_duration("1.5 s"), 1500ms);
  EXPECT_EQ(parse_duration("2min"), 120s);
  EXPECT_EQ(parse_duration("50"), std::nullopt);
  EXPECT_EQ(parse_duration("1e99s"), std::nullopt);
}

TEST(Text, ControlCharactersCannotReachATerminal) {
  EXPECT_EQ(printable("Füller\x1B[2J"), "Füller\\x1B[2J");
  EXPECT_EQ(printable("\xC2\x9B\xC0\xAF\xED\xA0\x80"), R"(\xC2\x9B\xC0\xAF\xED\xA0\x80)");
  // By Unicode's annex 11: kanji are wide, half-width katakana narrow, and an accent takes no cell.
  EXPECT_EQ(display_width("充填機"), 6);
  EXPECT_EQ(display_width("ﾗｲﾝ"), 3);
  EXPECT_EQ(display_width("Fu\u0308ller"), 6);
}

TEST(Text, EveryEncodingAndLineEndingGivesTheSameText) {
  for (const std::string_view hex : {"46 C3BC 0A", "EFBBBF 46 C3BC 0D0A", "FFFE 4600 FC00 0D00",
                                     "FEFF 0046 00FC 000A", "46 FC 0D0A"}) {
    EXPECT_EQ(decode_text(from_hex(hex), "file").text, "Fü\n") << hex;
  }
}

}  // namespace
}  // namespace mewlink::testing
