#include "core/io/capture/log/number_runs.h"

#include <algorithm>

#include "core/text/strings.h"

namespace mewlink::logs {
namespace {

constexpr std::size_t longest_dump_row = 300;
constexpr std::size_t usual_row = 16;
constexpr std::size_t shortest_time = 7;  // 8:15:02

struct Number {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::string_view digits;
  std::string_view prefix;  ///< Or the suffix h.
};

bool is_digit(char one) {
  return one >= '0' && one <= '9';
}

std::size_t digit_run(std::string_view text) {
  return std::ranges::find_if_not(text, is_digit) - text.begin();
}

std::string letters_and_digits(std::string_view text) {
  std::string kept;
  std::ranges::copy_if(text, std::back_inserter(kept), is_alphanumeric);
  return kept;
}

/// The number that `text` starts with, if that is a whole word.
std::optional<Number> number_at(std::string_view text) {
  for (const std::string_view prefix : {"0x", "0X", "0b", "16#", "H", "x", ""}) {
    if (!text.starts_with(prefix)) {
      continue;
    }
    const std::string_view rest = text.substr(prefix.size());
    std::size_t size = hex_run(as_bytes(rest));
    const bool is_glued = prefix == "0x" && size > 1 && rest.substr(size - 1).starts_with("0x");
    size -= is_glued ? 1 : 0;
    const bool has_suffix =
        prefix.empty() && size >= 2 && size < rest.size() && (rest[size] | 0x20) == 'h';
    const std::size_t end = size + (has_suffix ? 1 : 0);
    const bool fits = prefix == "0b"
                          ? size == 8 && read_digits(as_bytes(rest.substr(0, size)), Radix::binary)
                          : size > 0 && (prefix.size() != 1 || size == 2);
    if (fits && (is_glued || end == rest.size() || !is_alphanumeric(rest[end]))) {
      return Number{0, prefix.size() + end, rest.substr(0, size), has_suffix ? "h" : prefix};
    }
  }
  return std::nullopt;
}

/// The size of a date, a fraction or an IP address at the start of `text`, or else 0.
std::size_t other_number_at(std::string_view text) {
  std::vector<std::size_t> widths = {digit_run(text)};
  std::size_t end = widths[0];
  const char mark = end < text.size() ? text[end] : ' ';
  if (end == 0 || (mark != '.' && mark != '-' && mark != '/')) {
    return 0;
  }
  while (end + 1 < text.size() && text[end] == mark && is_hex_digit(text[end + 1]) &&
         widths.size() <= 4) {
    widths.push_back(hex_run(as_bytes(text.substr(end + 1))));
    end += 1 + widths.back();
  }
  const bool is_decimal = std::ranges::all_of(
      text.substr(0, end), [mark](char one) { return one == mark || is_digit(one); });
  const bool is_date = widths.size() == 3 && (widths[0] == 4 || widths[2] == 4);
  const bool are_pairs = std::ranges::count(widths, 2) == std::ssize(widths);
  const bool is_dotted =
      mark == '.' && widths.size() > 1 && widths.size() <= 4 && (!are_pairs || widths.size() == 2);
  return is_decimal && (is_date || is_dotted) ? end : 0;
}

/// What stands between two numbers, if it can be a separator. White space is a single space.
std::optional<std::string> separator_of(std::string_view between) {
  std::string marks;
  for (const char one : between.substr(0, between.find_first_not_of(" \t") == npos ? 0 : 12)) {
    if (std::string_view(" \t\"'$#&%*`").find(one) == npos) {
      marks += one;
    }
  }
  if (marks.empty()) {
    return " ";
  }
  // "Length 8: 01 03" has one run of bytes.
  const bool is_lopsided = (between.front() == ' ') != (between.back() == ' ');
  for (const std::string_view known : {",", ";", "|", "][", "><", "}{", ")(", "],[", "，"}) {
    if (marks == known && between != ") (") {
      return marks;
    }
  }
  return marks.size() == 1 && marks.find_first_of(":-._/") == 0 && !is_lopsided
             ? std::optional(marks)
             : std::nullopt;
}

class NumberScanner {
 public:
  explicit NumberScanner(std::string_view line) : line_(line) {}

  Numbers scan(std::span<const Run> taken) {
    for (std::size_t at = 0; at < line_.size();) {
      if (!taken.empty() && at >= taken.front().begin) {
        end_row();
        at = std::max(at, taken.front().end);
        taken = taken.subspan(1);
      } else if (is_alphanumeric(line_[at])) {
        at = take_word(at, taken.empty() ? line_.size() : taken.front().begin);
      } else {
        ++at;
      }
    }
    end_row();
    return std::move(found_);
  }

 private:
  /// Returns where the word ends.
  std::size_t take_word(std::size_t at, std::size_t limit) {
    const std::string_view rest = line_.substr(at, limit - at);
    const bool goes_on = !row_.empty() && at == row_.back().end + 1 &&
                         line_.substr(at - 1, 1).find_first_of(":.-") == 0 &&
                         row_.back().digits.size() <= 2;
    if (const std::size_t size = goes_on || !is_digit(rest[0]) ? 0 : take_other_number(at, rest)) {
      return at + size;
    }
    const bool is_python_prefix = rest.starts_with("b'") || rest.starts_with("b\"");
    std::optional<Number> number = is_python_prefix ? std::nullopt : number_at(rest);
    if (!number) {
      end_row();
      return at + (std::ranges::find_if_not(rest, is_alphanumeric) - rest.begin());
    }
    number->begin += at;
    number->end += at;
    const bool is_negative = at > 1 && line_[at - 1] == '-' && number->prefix.empty() &&
                             line_.substr(0, at - 1).ends_with(line_[at - 2] == ' ' ? ", " : ",");
    if (is_negative) {
      number->digits = line_.substr(--number->begin, number->digits.size() + 1);
    }
    if (mirrors_row(at)) {
      end_row();
      return line_.size();
    }
    row_.push_back(*number);
    return number->end;
  }

  /// Takes a stamp, a date or a fraction, and returns its size.
  std::size_t take_other_number(std::size_t at, std::string_view text) {
    const std::size_t first_digits = digit_run(text);
    if (first_digits == text.size() || text.substr(first_digits, 1).find_first_of(":.-/") != 0) {
      return 0;
    }
    std::string_view rest = text;
    const std::optional<TimeStamp> stamp = take_time_stamp(rest);
    const bool is_of_day = stamp && stamp->is_of_day &&
                           text.size() - rest.size() >= shortest_time &&
                           (rest.empty() || !is_hex_digit(rest[0]) || stamp->resolution < 1s);
    const std::size_t size = is_of_day ? text.size() - rest.size() : other_number_at(text);
    if (size == 0) {
      return 0;
    }
    end_row();
    const bool is_seconds = stamp && text.size() - rest.size() >= size &&
                            words_in(line_.substr(0, std::min<std::size_t>(at, 40))).size() <= 1;
    if ((is_of_day && (!found_.stamp || !found_.stamp->stamp.is_of_day)) ||
        (is_seconds && !found_.stamp)) {
      found_.stamp = {*stamp, at, at + size};
    }
    // The end of a reply, such as 09:03:04 or 01.25, can look the same.
    const bool are_pairs =
        first_digits == 2 && (size == 5 || size == 8) && !is_digit(text[size - 3]);
    if (are_pairs) {
      Run run{.begin = at,
              .end = at + size,
              .content = std::string(text.substr(0, size)),
              .style = {text[2]}};
      std::ranges::replace(run.content, text[2], ' ');
      if (std::ranges::all_of(run.content, [](char one) { return one == ' ' || is_digit(one); })) {
        found_.runs.push_back(std::move(run));
      }
    }
    return size;
  }

  /// A dump's column of characters can look like hex, so it is known by showing the bytes before
  /// it.
  bool mirrors(std::span<const Number> numbers, std::size_t from) const {
    const std::string_view rest = line_.substr(from);
    const bool is_set_off = rest.starts_with("  ") || rest.starts_with('\t') ||
                            rest.starts_with(" |") ||
                            (rest.starts_with(' ') && numbers.size() >= usual_row);
    if (line_.size() > longest_dump_row || !is_set_off || trim(rest).empty() ||
        numbers.back().digits.size() < 2) {
      return false;
    }
    const std::string shown = letters_and_digits(rest);
    const Run run = run_of(numbers, "");
    return std::ranges::any_of(std::array<std::size_t, 2>{0, 1}, [&](std::size_t skipped) {
      const std::optional<Bytes> bytes = bytes_of(run, {.skipped_first = skipped});
      return bytes && rest.size() > bytes->size() && !bytes->empty() &&
             letters_and_digits(as_text(*bytes)) == shown;
    });
  }

  bool mirrors_row(std::size_t at) const {
    if (row_.empty()) {
      return false;
    }
    const std::string_view between = line_.substr(row_.back().end, at - row_.back().end);
    return (between != " " || row_.size() == usual_row || row_.size() == usual_row + 1) &&
           mirrors(row_, row_.back().end);
  }

  static Run run_of(std::span<const Number> numbers, const std::string& separator) {
    Run run{.begin = numbers.front().begin,
            .end = numbers.back().end,
            .style = lower_case(numbers.back().prefix) + separator};
    for (const Number& number : numbers) {
      run.content += number.digits;
      run.content += ' ';
    }
    run.content.pop_back();
    return run;
  }

  /// What joins a number to the next, if both can be of one run.
  std::optional<std::string> joint_after(std::size_t index, std::size_t run_size) const {
    constexpr std::size_t half_row = 8;
    const Number& first = row_[index];
    const Number& second = row_[index + 1];
    const std::string_view between = line_.substr(first.end, second.begin - first.end);
    const std::optional<std::string> separator = separator_of(between);
    if (!separator || first.prefix != second.prefix) {
      return std::nullopt;
    }
    if (separator == "-" && run_size == half_row && line_[first.begin - 1] == ' ') {
      return " ";
    }
    const std::size_t wider = std::max(first.digits.size(), second.digits.size());
    const bool is_signed = first.digits[0] == '-' || second.digits[0] == '-';

    return wider <= 3 || is_signed || separator == " " ||
                   first.digits.size() == second.digits.size()
               ? separator
               : std::nullopt;
  }

  /// Parts numbers that follow one another into runs with one separator each. Where two meet, as in
  /// "8-01 03 00", the longer gets the number between them.
  void end_row() {
    std::vector<std::optional<std::string>> joints;
    for (std::size_t i = 0, size = 1; i + 1 < row_.size(); ++i) {
      joints.push_back(joint_after(i, size));
      size = i > 0 && joints[i] != joints[i - 1] ? 2 : size + 1;
    }
    const auto stretch_from = [&joints](std::size_t from) {
      std::size_t end = from;
      while (end < joints.size() && joints[end] && joints[end] == joints[from]) {
        ++end;
      }
      return end - from;
    };
    for (std::size_t first = 0; first < row_.size();) {
      std::size_t stretch = stretch_from(first);
      stretch -= stretch > 0 && stretch_from(first + stretch) >= stretch ? 1 : 0;
      const std::span<const Number> numbers = std::span(row_).subspan(first, stretch + 1);
      found_.runs.push_back(run_of(numbers, stretch > 0 ? *joints[first] : ""));
      first += numbers.size();
      found_.runs.back().has_mirror = first == row_.size() && mirrors(numbers, numbers.back().end);
    }
    row_.clear();
  }

  std::string_view line_;
  std::vector<Number> row_;  // Since the last word.
  Numbers found_;
};

}  // namespace

Numbers numbers_in(std::string_view line, std::span<const Run> taken) {
  return NumberScanner(line).scan(taken);
}

}  // namespace mewlink::logs
