#include "tests/support/random_log.h"

#include <fmt/format.h>

#include "core/protocols/check_code.h"
#include "tests/support/choosing.h"

namespace mewlink::testing {
namespace {

using Pair = std::pair<std::string, std::string>;

std::string modbus_frame(const std::string& hex) {
  const std::string body = from_hex(hex);
  const unsigned crc = check_code(CheckMethod::crc_modbus, as_bytes(body));
  return body + from_hex(fmt::format("{:02X}{:02X}", crc & 0xFFU, crc >> 8U));
}

std::string mewtocol_frame(const std::string& body) {
  return fmt::format("{}{:02X}\r", body, check_code(CheckMethod::exclusive_or, as_bytes(body)));
}

Pair random_exchange(Random& random, bool is_mewtocol) {
  const int unit = random.between(1, 40);
  const int first = random.between(0, 900);
  const int count = random.between(1, 14);
  std::string words;
  for (int word = 0; word < count; ++word) {
    words += fmt::format("{:04X}",
                         random.chance(0.4) ? random.between(0, 9) : random.between(0, 0xFFFF));
  }
  if (is_mewtocol) {
    return {mewtocol_frame(fmt::format("%{:02}#RDD{:05}{:05}", unit, first, first + count - 1)),
            mewtocol_frame(fmt::format("%{:02}$RD{}", unit, words))};
  }
  if (random.chance(0.2)) {
    const std::string write =
        modbus_frame(fmt::format("{:02X}06{:04X}{}", unit, first, words.substr(0, 4)));
    return {write, write};
  }
  return {modbus_frame(fmt::format("{:02X}03{:04X}{:04X}", unit, first, count)),
          modbus_frame(fmt::format("{:02X}03{:02X}{}", unit, 2 * count, words))};
}

class Logger {
 public:
  Logger(Random& random, bool is_mewtocol)
      : random_(random),
        stamp_(any_of<std::string>(
            random, {"", "", "08:{0:02}:{1:02}.{2:03} ", "[2026-01-09 08:{0:02}:{1:02},{2:03}] ",
                     "09.01.26 08:{0:02}:{1:02} ", "{0}{1:02}.{2:03} ", "Dec 12 08:{0:02}:{1:02} ",
                     "1/9/2026 8:{0:02}:{1:02} AM | "})),
        heading_(any_of<std::string>(random, {"", "", "DEBUG ", "[D][uart:{}] ", "#{} ", "{:05} ",
                                              "<dbg> bus0: ", "COM3 ", "feed.cc:{} face: "})),
        directions_(any_of<Pair>(random, {{"TX", "RX"},
                                          {"send", "recv"},
                                          {">>>", "<<<"},
                                          {"[out]", "[in]"},
                                          {"发送", "接收"},
                                          {"送信", "受信"},
                                          {"Request to slave", "Response from slave"},
                                          {"-->", "<--"},
                                          {"Wrote", "Read"},
                                          {"onDataSent", "onDataReceived"}})),
        joint_(any_of<std::string>(
            random, {" ", ": ", " - ", " ({} bytes): ", "[{}]: ", " len={} data=", "\t"})),
        digits_(any_of<std::string>(random, {"{:02X}", "{:02X}", "{:02x}", "{:X}", "0x{:02X}",
                                             "{:#x}", "[{:02X}]", "{:02X}h", "{}"})),
        separator_(any_of<std::string>(random, {" ", " ", ",", ", ", ":", "-", ".", ""})),
        brackets_(any_of<Pair>(
            random, {{"", ""}, {"", ""}, {"[", "]"}, {"{", "}"}, {"\"", "\""}, {"(", ")"}})),
        ending_(any_of<std::string>(random, {"", "", " ", " ({})", " OK", " took {} ms"})),
        style_(any_of(random, {Style::numbers, Style::numbers, Style::numbers, Style::escaped,
                               Style::dump, is_mewtocol ? Style::text : Style::numbers})),
        splits_(random.chance(0.3)),
        repeats_(random.chance(0.2) && style_ != Style::dump),
        chatters_(random.chance(0.5)),
        line_end_(any_of<std::string>(random, {"\n", "\r\n"})) {
    const bool is_padded = digits_.find("02") != std::string::npos;
    if (!is_padded && (separator_.empty() || separator_ == "." || digits_ == "{}")) {
      separator_ = digits_ == "{}" ? ", " : " ";
    }
    if (digits_[0] == '[' || (digits_.back() == 'h' && separator_.empty())) {
      separator_ = digits_[0] == '[' ? "" : " ";
      brackets_ = {};
    }
  }

  void log(const std::string& frame, Direction direction) {
    const std::string& word = direction == Direction::sent ? directions_.first : directions_.second;
    const std::size_t cut = splits_ && direction == Direction::received && frame.size() > 6
                                ? random_.between(1, static_cast<int>(frame.size()) - 1)
                                : 0;
    for (const std::string& piece : {frame.substr(0, style_ == Style::text ? 0 : cut),
                                     frame.substr(style_ == Style::text ? 0 : cut)}) {
      if (!piece.empty()) {
        write(word + fmt::format(fmt::runtime(joint_), piece.size()) + shown(piece));
      }
    }
    if (repeats_ && direction == Direction::received) {
      write("handling frame: " + shown(frame));
    }
    if (chatters_ && random_.chance(0.5)) {
      write(any_of<std::string>(random_, {"added 12 items to the feed", "level = 21.5 at 10.0.0.12",
                                          "queue 3 of 10, ID 5f3a9c21", "state 0x02 -> 0x03",
                                          "next poll at 2026-01-09", "values: [300, 12, 65]"}));
    }
  }

  const std::string& text() const { return text_; }

 private:
  enum class Style { numbers, escaped, dump, text };

  void write(const std::string& message) {
    milliseconds_ += random_.between(5, 90);
    text_ += fmt::format(fmt::runtime(stamp_), milliseconds_ / 60'000, milliseconds_ / 1000 % 60,
                         milliseconds_ % 1000) +
             fmt::format(fmt::runtime(heading_), ++lines_) + message + line_end_;
  }

  std::string dump_of(const std::string& bytes) const {
    std::string rows;
    for (std::size_t at = 0; at < bytes.size(); at += 16) {
      std::string row = bytes.substr(at, 16);
      const std::string hex = to_hex(as_bytes(row), " ");
      std::ranges::replace_if(
          row, [](char one) { return one < ' ' || one > '~'; }, '.');
      rows += fmt::format("{}  {:04X}{} {:48} {}", line_end_, at, splits_ ? ":" : " ", hex, row);
    }
    return rows;
  }

  std::string shown(const std::string& bytes) const {
    if (style_ == Style::dump) {
      return dump_of(bytes);
    }
    std::vector<std::string> items;
    for (const Byte byte : as_bytes(bytes)) {
      const bool is_plain = byte >= ' ' && byte <= '~' && byte != '\\' && byte != '\'';
      items.push_back(style_ == Style::numbers ? fmt::format(fmt::runtime(digits_), byte)
                      : is_plain               ? std::string(1, static_cast<char>(byte))
                                               : fmt::format("\\x{:02x}", byte));
    }
    const std::string ending = fmt::format(fmt::runtime(ending_), bytes.size());
    if (style_ == Style::escaped) {
      return "b'" + join(items, "") + "'" + ending;
    }
    const std::string inside = style_ == Style::text
                                   ? bytes.substr(0, bytes.size() - 1) + (splits_ ? "<CR>" : "")
                                   : join(items, separator_);
    return brackets_.first + inside + brackets_.second + ending;
  }

  Random& random_;
  std::string stamp_;
  std::string heading_;
  Pair directions_;
  std::string joint_;
  std::string digits_;
  std::string separator_;
  Pair brackets_;
  std::string ending_;
  Style style_;
  bool splits_;
  bool repeats_;
  bool chatters_;
  std::string line_end_;
  std::string text_;
  int milliseconds_ = 0;
  int lines_ = 0;
};

}  // namespace

RandomLog random_log(std::uint64_t seed) {
  Random random(Random(seed).next());
  const bool is_mewtocol = random.chance(0.3);
  Logger logger(random, is_mewtocol);
  ChunkLog chunks;
  for (int exchanges = random.between(2, 12); exchanges > 0; --exchanges) {
    auto [request, reply] = random_exchange(random, is_mewtocol);
    if (!is_mewtocol && !chunks.empty() && random.chance(0.1)) {
      if (random.chance(0.5)) {
        reply.insert(0, 1, '\0');
      } else {
        reply.pop_back();
      }
    }
    for (const auto& [frame, direction] :
         {std::pair(request, Direction::sent), {reply, Direction::received}}) {
      logger.log(frame, direction);
      chunks.add({.bytes = as_bytes(frame), .direction = direction});
    }
  }
  return {logger.text(), talk_of(chunks)};
}

std::string talk_of(const ChunkLog& chunks) {
  std::string talk;
  for (std::size_t i = 0; i < chunks.size(); ++i) {
    if (i == 0 || chunks[i].direction != chunks[i - 1].direction) {
      talk +=
          std::string(i > 0 ? " " : "") + (chunks[i].direction == Direction::sent ? "> " : "< ");
    }
    talk += to_hex(chunks[i].bytes);
  }
  return talk;
}

}  // namespace mewlink::testing
