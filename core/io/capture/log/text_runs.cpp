#include "core/io/capture/log/text_runs.h"

#include <algorithm>

#include "core/protocols/check_code.h"
#include "core/text/strings.h"

namespace mewlink::logs {
namespace {

struct Escape {
  Byte byte = 0;
  std::size_t size = 0;
};

bool opens_frame(Byte byte) {
  return byte == ascii::stx || byte == ascii::enq || byte == ascii::ack || byte == ascii::nak;
}

/// As C, Python, Rust and JSON write them.
std::optional<Escape> backslash_escape(std::string_view text) {
  constexpr std::string_view letters = "abfnrtv\\\"'";
  if (const std::size_t simple = letters.find(text[1]); simple != npos) {
    return Escape{static_cast<Byte>("\a\b\f\n\r\t\v\\\"'"[simple]), 2};
  }
  const std::size_t hex_size = text[1] == 'x' ? 2 : 4;
  if ((text[1] == 'x' || text[1] == 'u') && text.size() >= 2 + hex_size) {
    const std::optional<unsigned> code = read_digits(as_bytes(text.substr(2, hex_size)));
    return code && *code <= 0xFF ? std::optional(Escape{static_cast<Byte>(*code), 2 + hex_size})
                                 : std::nullopt;
  }
  const std::string_view octal =
      text.substr(1, 3).substr(0, text.find_first_not_of("01234567", 1) - 1);
  if (octal.empty()) {
    return std::nullopt;
  }
  return Escape{static_cast<Byte>(*read_digits(as_bytes(octal), Radix::octal)), 1 + octal.size()};
}

/// A control character by its name, its code or its picture, or as it is.
std::optional<Escape> escape_at(std::string_view text) {
  if (text[0] == '\\') {
    return text.size() > 1 ? backslash_escape(text) : std::nullopt;
  }
  if (text[0] >= 0 && text[0] < ' ' && text[0] != '\t' && text[0] != '\x1A') {
    return Escape{static_cast<Byte>(text[0]), 1};
  }
  if (text.substr(0, 3) >= "␀" && text.substr(0, 3) <= "␟") {
    return Escape{static_cast<Byte>(text[2] & 0x1F), 3};
  }
  const std::size_t bracket = std::string_view("<[{").find(text[0]);
  const std::size_t close = bracket != npos ? text.substr(0, 5).find(">]}"[bracket]) : npos;
  if (close == npos) {
    return std::nullopt;
  }
  const Bytes named = from_readable("<" + std::string(text.substr(1, close - 1)) + ">");
  return named.size() == 1 ? std::optional(Escape{named[0], close + 1}) : std::nullopt;
}

/// Such as <03>, which may as well be one of a run of numbers.
bool is_bracketed_number(std::string_view text) {
  return text.size() >= 4 && text.find_first_of("<[{") == 0 &&
         all_hex(as_bytes(text.substr(1, 2))) && !is_alphanumeric(text[3]);
}

/// Python shows a byte from 80 to FF in a string as its Latin-1 character.
std::string unescaped(std::string_view text, bool is_quoted) {
  std::string bytes;
  while (!text.empty()) {
    Escape next{static_cast<Byte>(text[0]), 1};
    if ((text[0] == '\xC2' || text[0] == '\xC3') && text.size() > 1) {
      next = {static_cast<Byte>((text[0] & 3) << 6 | (text[1] & 0x3F)), 2};
    } else if (!is_quoted || text[0] == '\\') {
      next = escape_at(text).value_or(next);
    }
    bytes += static_cast<char>(next.byte);
    text.remove_prefix(next.size);
  }
  return bytes;
}

/// A mark and hex digits, as MEWTOCOL and a link's frames begin.
bool has_start_mark(std::string_view text) {
  constexpr std::size_t mewtocol7_sign_at = 7;
  if (text.starts_with(">@") &&
      text.substr(0, mewtocol7_sign_at + 1).find_first_of("#$!") == mewtocol7_sign_at) {
    return true;
  }
  if (text.size() < 4 || text.find_first_of("%<~@") != 0) {
    return false;
  }
  const bool is_mewtocol = (all_hex(as_bytes(text.substr(1, 2))) || text.substr(1, 2) == "**") &&
                           text.find_first_of("#$!") == 3 && text[0] != '~' && text[0] != '@';
  if (is_mewtocol || text.substr(3).starts_with("**&")) {
    return true;
  }
  // Otherwise it may be an address in memory, or a line's number.
  const std::string_view word = text.substr(1, text.substr(1).find_first_of(" \t\\<[\"'"));
  const auto is_of_frame = [](char one) {
    return (one >= '0' && one <= '9') || (one >= 'A' && one <= 'Z') || one == '&';
  };
  const bool is_number = text[0] == '<' && all_hex(as_bytes(word));
  return word.size() >= 5 && !is_number && std::ranges::all_of(word, is_of_frame) &&
         hex_run(as_bytes(word)) + hex_run(as_bytes(word.substr(1))) >= 2;
}

/// Its digits would pass for binary bytes, and then for a Modbus RTU frame with a wrong CRC.
bool is_modbus_ascii(std::string_view text) {
  constexpr std::size_t fewest_digits = 8;
  const std::size_t digits = text[0] == ':' ? hex_run(as_bytes(text.substr(1))) : 0;
  return digits >= fewest_digits && digits % 2 == 0 &&
         check_code(CheckMethod::sum, *parse_hex(text.substr(1, digits))) == 0;
}

Run run_of(std::size_t begin, std::size_t end, std::string bytes) {
  Run run{.begin = begin, .end = end, .form = Form::text, .content = std::move(bytes)};
  const ByteView view = as_bytes(run.content);
  const bool is_ascii_frame = is_modbus_ascii(run.content);
  run.starts_frame =
      is_ascii_frame || has_start_mark(run.content.substr(0, run.content.find('\r')));
  if (run.starts_frame && view.back() >= ' ') {
    run.lacking_end = is_ascii_frame ? "\r\n" : "\r";
  }
  const auto binary = std::ranges::count_if(view, [](Byte byte) {
    return (byte < ' ' || byte > '~') && byte != ascii::cr && byte != ascii::lf && byte != '\t' &&
           byte != 0x1B;
  });
  run.is_evident = run.starts_frame || (opens_frame(view[0]) && view.size() > 2) ||
                   (binary >= 2 && binary * 4 >= std::ssize(view));
  return run;
}

class TextScanner {
 public:
  explicit TextScanner(std::string_view line) : line_(line) {}

  std::vector<Run> runs() {
    for (std::size_t at = 0; at < line_.size();) {
      std::optional<Run> run = quoted(at);
      run = run ? run : marked(at);
      run = run ? run : escaped(at);
      at = run ? run->end : at + 1;
      if (run) {
        runs_.push_back(std::move(*run));
      }
    }
    return std::move(runs_);
  }

 private:
  bool starts_word(std::size_t at) const { return at == 0 || !is_alphanumeric(line_[at - 1]); }

  std::optional<Run> quoted(std::size_t at) {
    const char quote = line_[at];
    const bool has_prefix = at > 0 && line_[at - 1] == 'b' && starts_word(at - 1);
    if ((quote != '"' && quote != '\'') || !(has_prefix || starts_word(at)) || at < quoted_until_) {
      return std::nullopt;
    }
    std::size_t close = at + 1;
    for (; close < line_.size() && line_[close] != quote; ++close) {
      close += line_[close] == '\\' ? 1 : 0;
    }
    quoted_until_ = close + 1;
    if (close >= line_.size() || close == at + 1) {
      return std::nullopt;
    }
    const std::string_view inside = line_.substr(at + 1, close - at - 1);
    std::string bytes = unescaped(inside, true);
    // A whole message of the logger's may be in quotes too.
    const bool has_frame_within =
        inside.find(' ') != npos && !inside.starts_with('\\') && !has_prefix &&
        (inside.find(": ") != npos || bytes.size() * 10 > inside.size() * 9);
    const bool is_hex = inside.size() > 4 && all_hex(as_bytes(inside));
    if (is_hex || (!has_prefix && (bytes.size() == inside.size() || has_frame_within))) {
      return std::nullopt;
    }
    Run run = run_of(at - (has_prefix ? 1 : 0), close + 1, std::move(bytes));
    run.is_evident = run.is_evident || (has_prefix && inside.find("\\x") != npos);
    return run;
  }

  /// Where a frame without spaces ends: after its CR, or at a bracket, a quote or the like.
  std::size_t end_of_word(std::size_t at) const {
    bool has_ended = false;
    for (const std::size_t start = at; at < line_.size();) {
      const std::optional<Escape> escape = escape_at(line_.substr(at));
      const bool is_stop =
          line_[at] <= ' ' || line_.substr(at, 1).find_first_of("[](){}<>\"',;|") == 0;
      if ((has_ended && (!escape || escape->byte != ascii::lf)) ||
          (!escape && is_stop && at > start)) {
        break;
      }
      has_ended = escape && (escape->byte == ascii::cr || escape->byte == ascii::lf);
      at += escape ? escape->size : 1;
    }
    return at;
  }

  std::optional<Run> marked(std::size_t at) const {
    const std::string_view rest = line_.substr(at);
    const bool is_mewtocol = rest.size() > 3 && rest.substr(3, 1).find_first_of("#$!") == 0;
    if (!(starts_word(at) || is_mewtocol || rest.starts_with(">@")) ||
        !(has_start_mark(rest) || is_modbus_ascii(rest))) {
      return std::nullopt;
    }
    const std::size_t end = end_of_word(at);
    return run_of(at, end, unescaped(line_.substr(at, end - at), false));
  }

  /// Whether text with an escape in it begins or goes on here. A Windows path has \n and \r too.
  bool is_telling(std::size_t at, Escape escape) const {
    const std::string_view rest = line_.substr(at + escape.size);
    if (is_bracketed_number(line_.substr(at))) {
      return opens_frame(escape.byte) && starts_word(at) && rest.size() > 3 &&
             all_hex(as_bytes(rest.substr(0, 2))) && rest[2] > ' ' && rest[2] != ':';
    }
    const bool ends_line = escape.byte == ascii::cr || escape.byte == ascii::lf;
    return line_[at] != '\\' || line_[at + 1] == 'x' || line_[at + 1] == 'u' ||
           (ends_line && (rest.empty() || !is_alphanumeric(rest[0])));
  }

  /// A frame that opens with a control character reaches to the one that closes it, spaces and all.
  std::size_t end_of_escaped(std::size_t at) const {
    constexpr std::size_t longest_plain_stretch = 300;
    std::size_t end = end_of_word(at);
    Byte last = 0;
    for (; at < std::min(line_.size(), end + longest_plain_stretch); ++at) {
      const std::optional<Escape> escape = escape_at(line_.substr(at));
      if (at >= end && (last == ascii::etx || last == ascii::cr || last == ascii::lf) &&
          line_[at] == ' ') {
        break;
      }
      if (escape && at >= end && !is_bracketed_number(line_.substr(at))) {
        end = end_of_word(at);
      }
      last = escape && line_.substr(at, 2) != "\\x" ? escape->byte : last;
    }
    return end;
  }

  std::optional<Run> escaped(std::size_t at) const {
    const std::optional<Escape> escape = escape_at(line_.substr(at));
    if (!escape || !is_telling(at, *escape)) {
      return std::nullopt;
    }
    const std::size_t free_from = runs_.empty() ? 0 : runs_.back().end;
    std::size_t begin = at;
    if (!opens_frame(escape->byte)) {
      const std::string_view before = line_.substr(free_from, at - free_from);
      const DirectionHint hint = direction_in(before);
      const std::optional<Run> plain =
          hint ? plain_run_in(line_.substr(0, at), free_from + hint.end) : std::nullopt;
      const bool is_binary = line_.substr(at, 2) == "\\x";
      while (begin > free_from && line_[begin - 1] > ' ' &&
             (!is_binary || is_alphanumeric(line_[begin - 1]))) {
        --begin;
      }
      // A dump's column of characters may name its control characters.
      const bool follows_numbers = plain && parse_hex(plain->content.substr(0, 11)) &&
                                   plain->content.size() > 11 && plain->content[2] == ' ';
      begin = hint && !is_binary && !follows_numbers ? (plain ? plain->begin : at) : begin;
    }
    const std::size_t end = end_of_escaped(at);
    return run_of(begin, end, unescaped(line_.substr(begin, end - begin), false));
  }

  std::string_view line_;
  std::vector<Run> runs_;
  std::size_t quoted_until_ = 0;
};

}  // namespace

std::vector<Run> text_runs_in(std::string_view line) {
  return TextScanner(line).runs();
}

std::optional<Run> plain_run_in(std::string_view line, std::size_t from) {
  while (from < line.size() && line[from] >= '0' && line[from] <= '9') {
    ++from;  // Of TX1.
  }
  while (from < line.size() &&
         (line[from] < 0 || line.substr(from, 1).find_first_of(" \t:])>-=,") == 0)) {
    ++from;
  }
  std::string_view text = line.substr(std::min(from, line.size()));
  while (!text.empty() && text.back() <= ' ') {
    text.remove_suffix(1);
  }
  if (text.empty()) {
    return std::nullopt;
  }
  Run run = run_of(from, from + text.size(), std::string(text));
  run.form = Form::plain;
  run.is_evident = false;
  return run;
}

}  // namespace mewlink::logs
