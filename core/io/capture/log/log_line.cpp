#include "core/io/capture/log/log_line.h"

#include <algorithm>
#include <map>

#include "core/io/capture/log/text_runs.h"
#include "core/text/strings.h"

namespace mewlink::logs {
namespace {

constexpr std::string_view decimal_digits = "0123456789";
constexpr std::size_t longest_label = 200;
constexpr std::size_t words_in_label = 3;

constexpr std::size_t most_runs = 64;

/// Fewer characters may be a count or a unit number.
constexpr std::size_t shortest_telling_run = 8;

bool is_telling(const Run& run) {
  return run.form == Form::text ||
         (run.form == Form::numbers && run.content.size() >= shortest_telling_run &&
          run.content.find_first_not_of(decimal_digits) != npos &&
          (run.content.size() > shortest_telling_run || run.style.empty()));
}

/// A single letter may be a level, or a byte shown as a character.
std::string last_words_of(std::string_view text) {
  std::vector<std::string_view> words = words_in(text);
  std::erase_if(words,
                [](std::string_view word) { return word.size() == 1 || all_hex(as_bytes(word)); });
  std::string label;
  for (const std::string_view word :
       std::span(words).last(std::min(words.size(), words_in_label))) {
    label += word;
    label += ' ';
  }
  return label;
}

std::string label_of(std::string_view before) {
  const std::size_t last = before.find_last_not_of(" \t\"'");
  const bool is_mark = last != npos && std::ispunct(static_cast<Byte>(before[last])) != 0;
  return last_words_of(before) + (is_mark ? std::string(1, before[last]) : "");
}

/// Whether the words before a run count it, as in "1 bytes: 20" or "len=2: 01 83".
bool is_counted(std::string_view before, const Run& run) {
  const std::string lower = lower_case(before);
  const std::size_t end = lower.find_last_of(decimal_digits) + 1;
  const std::size_t begin = end > 0 ? lower.find_last_not_of(decimal_digits, end - 1) + 1 : 0;
  const std::vector<std::string_view> words = words_in(std::string_view(lower).substr(end));
  const bool says_bytes = words.size() == 1
                              ? words[0].starts_with("byte")
                              : words.empty() && last_words_of(lower).find("len") != npos;
  const std::size_t size = run.content.size();
  return says_bytes && trim(before).ends_with(':') && (size + 1) % 3 == 0 &&
         parse_integer(lower.substr(begin, end - begin)) == (size + 1) / 3;
}

/// Whether the word before a few numbers says that they are bytes, as in "received byte 0x1B".
bool is_called_bytes(std::string_view before, const Run& run) {
  const std::string words = lower_case(last_words_of(before));
  const bool is_named =
      std::ranges::any_of(std::array{"byte ", "buffer ", "buf ", "hex ", "raw ", "char ", "data "},
                          [&words](const char* word) { return words.ends_with(word); });
  const bool is_marked = run.style.starts_with("0x") || before.ends_with("<Buffer ");
  return is_named && is_marked && numbers_of(run)[0].size() <= 2 &&
         run.hint.sureness >= Sureness::role;
}

std::string port_in(std::string_view line) {
  for (const std::string_view start : {"/dev/", "COM"}) {
    if (const std::size_t at = line.substr(0, longest_label).find(start); at != npos) {
      const std::string_view port = line.substr(at, line.find_first_of(" ]):,", at) - at);
      return port.size() > start.size() && decimal_digits.find(port.back()) != npos
                 ? std::string(port)
                 : "";
    }
  }
  return {};
}

/// Milliseconds or seconds as a whole number: "I (1234)", "[1234 ms]", or since 1970.
std::optional<PlacedStamp> ticks_in(std::string_view line) {
  constexpr std::size_t unix_seconds = 10;
  constexpr std::size_t unix_milliseconds = 13;
  const std::size_t begin = line.substr(0, 4).find_first_of(decimal_digits);
  const std::size_t end = std::min(line.find_first_not_of(decimal_digits, begin), line.size());
  if (begin == npos || end == line.size() || end - begin > unix_milliseconds) {
    return std::nullopt;
  }
  const std::string_view before = line.substr(0, begin);
  const std::string_view unit = trim(line.substr(end, 3));
  const bool is_unix = (end - begin == unix_seconds || end - begin == unix_milliseconds) &&
                       line[begin] == '1' && !is_hex_digit(line[end]);
  const bool is_esp_idf = before.size() == 3 && before.ends_with(" (") && line[end] == ')';
  if (!is_esp_idf && (!words_in(before).empty() || !(is_unix || unit.starts_with("ms")))) {
    return std::nullopt;
  }
  const Duration tick = is_unix && end - begin == unix_seconds ? 1s : 1ms;
  const std::int64_t count = parse_integer(line.substr(begin, end - begin)).value_or(0);
  return count < 4'000'000'000s / tick
             ? std::optional(PlacedStamp{{.time = tick * count, .resolution = tick}, begin, end})
             : std::nullopt;
}

DirectionHint direction_by_brackets(std::string_view line, const Run& run) {
  const char bracket = run.begin > 0 && run.end < line.size() && run.form == Form::numbers
                           ? line[run.begin - 1]
                           : ' ';
  if (bracket == '<' && line[run.end] == '>' && run.style != " ") {
    return {Direction::received, Sureness::brackets};
  }
  return bracket == '[' && run.style == "][" ? DirectionHint{Direction::sent, Sureness::brackets}
                                             : DirectionHint{};
}

/// `from` is the end of the line's last long run, which has the words before it to itself.
void add_surroundings(std::string_view line, std::size_t from, const DirectionHint& earlier,
                      Run& run) {
  from = std::max(std::min(from, run.begin), run.begin - std::min(run.begin, longest_label));
  std::string_view before = line.substr(from, run.begin - from);
  const std::string_view after = line.substr(run.end, longest_label);
  run.label = label_of(before);

  const std::vector<std::string_view> next_words =
      run.has_mirror ? std::vector<std::string_view>() : words_in(after);
  run.next_word = next_words.empty() ? "" : lower_case(next_words[0]);
  before.remove_suffix(before.ends_with('<') && after.find('>') != npos ? 1 : 0);
  before.remove_prefix(from > 0 && before.starts_with('>') ? 1 : 0);
  const DirectionHint own = direction_in(before);
  const bool is_bare =
      words_in(before.substr(own.end)).empty() && (own || run.label.find(' ') == npos);
  const bool ends_line = run.has_mirror || after.find_first_of(":=0123456789") == npos;
  run.is_tagged = is_bare && from == 0 && next_words.empty() && ends_line;
  run.hint = own ? own : earlier;
  if (run.form == Form::numbers) {
    run.is_evident =
        is_counted(before, run) || (run.content.size() < shortest_telling_run &&
                                    is_called_bytes(line.substr(from, run.begin - from), run));
  }
  if (!run.hint && !run.has_mirror && next_words.size() <= words_in_label) {
    const DirectionHint behind = direction_in(after);
    run.hint = behind.sureness >= Sureness::role ? behind : run.hint;
  }
  if (const DirectionHint bracketed = direction_by_brackets(line, run); bracketed && (!run.hint)) {
    run.hint = bracketed;
  }
}

/// Numbers in a row with the same words before them, as in "byte 44 44", are told apart by their
/// order.
void add_surroundings(std::string_view line, std::vector<Run>& runs) {
  std::size_t from = 0;
  DirectionHint earlier;
  std::map<std::pair<std::string, Form>, std::size_t> labels;
  for (Run& run : runs) {
    const bool is_plain = run.form == Form::plain;
    add_surroundings(line, is_plain ? 0 : from, earlier, run);
    run.label.append(labels[{run.label, run.form}]++, '+');
    run.label.insert(0, from > 0 && !is_plain ? "+" : "");
    if (is_telling(run) && run.end > from) {
      labels.clear();
      from = run.end;
      earlier = run.hint;
    }
  }
}

}  // namespace

std::string_view without_colours(std::string_view line, std::string& store) {
  store.clear();
  std::size_t copied = 0;
  for (std::size_t at = line.find('['); at != npos; at = line.find('[', at + 1)) {
    const std::size_t end = line.find_first_not_of("0123456789;", at + 1);
    const std::string_view before = line.substr(copied, at - copied);
    std::size_t escape_size = 0;
    for (const std::string_view escape : {"\x1B", "\\033", "\\x1b", "\\e", "␛", "^["}) {
      escape_size = before.ends_with(escape) ? escape.size() : escape_size;
    }
    const bool is_colour =
        end != npos && line[end] == 'm' &&
        (escape_size > 0 || line.substr(at, 3) == "[0m" || line.substr(at + 2, 1) == ";");
    if (is_colour) {
      store += before.substr(0, before.size() - escape_size);
      copied = end + 1;
    }
  }
  return copied == 0 ? line : store.append(line.substr(copied));
}

LogLine LineScanner::scan(std::string_view line) {
  LogLine scanned{.runs = text_runs_in(line), .port = port_in(line), .is_ditto = trim(line) == "*"};
  std::vector<Run>& runs = scanned.runs;
  const std::optional<PlacedStamp> ticks = ticks_in(line);
  if (ticks && (runs.empty() || runs[0].begin >= ticks->end)) {
    runs.insert(runs.begin(), {.begin = ticks->begin, .end = ticks->end});
  }
  Numbers numbers = numbers_in(line, runs);
  std::erase_if(runs, [](const Run& run) { return run.content.empty(); });
  scanned.stamp = numbers.stamp ? numbers.stamp : ticks;
  const auto mirrored = std::ranges::find_if(numbers.runs, &Run::has_mirror);
  std::ranges::move(numbers.runs, std::back_inserter(runs));
  if (mirrored != numbers.runs.end()) {
    std::erase_if(runs, [end = mirrored->end](const Run& run) { return run.begin >= end; });
  }
  scanned.hint = direction_in(line.substr(0, longest_label));
  if (scanned.hint.sureness == Sureness::plain && std::ranges::none_of(runs, is_telling)) {
    if (std::optional<Run> plain = plain_run_in(line, scanned.hint.end)) {
      runs.push_back(std::move(*plain));
    }
  }
  std::ranges::stable_sort(runs, {}, &Run::begin);
  if (runs.size() > most_runs) {
    std::erase_if(runs, [](const Run& run) { return !is_telling(run); });
  }
  add_surroundings(line, runs);

  const std::string_view start = trim(line);
  const std::size_t offset_size = hex_run(as_bytes(start));
  const bool is_offset =
      offset_size >= 4 && offset_size <= 8 &&
      (offset_size == start.size() || start[offset_size] == ' ' || start[offset_size] == ':');
  scanned.offset = is_offset ? start.substr(0, offset_size) : "";

  const std::size_t first_byte =
      line.find_first_not_of(": ", start.begin() - line.begin() + offset_size);
  const auto row = std::ranges::find_if(runs, [&](const Run& run) {
    const bool follows_offset =
        is_offset && run.form == Form::numbers && run.begin <= first_byte && first_byte < run.end;
    return (run.has_mirror || follows_offset) && run.label.find(' ') == npos;
  });
  if (row != runs.end()) {
    row->label.insert(0, heading_ + '\n');
    row->hint = row->hint.sureness > Sureness::arrow || !heading_hint_ ? row->hint : heading_hint_;
    row->is_under_heading = true;
  } else if (!scanned.is_ditto) {
    heading_ = last_words_of(line.substr(0, longest_label));
    heading_hint_ = scanned.hint;
  }
  return scanned;
}

}  // namespace mewlink::logs
