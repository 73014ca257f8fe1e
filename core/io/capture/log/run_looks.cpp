#include "core/io/capture/log/run_looks.h"

#include <algorithm>

#include "core/io/capture/log/directions.h"
#include "core/text/strings.h"

namespace mewlink::logs {

bool has_word(std::string_view label, std::string_view choices) {
  const std::string lower = lower_case(label);
  const std::vector<std::string_view> wanted = split(choices, ' ');
  return std::ranges::any_of(words_in(lower), [&wanted](std::string_view word) {
    return std::ranges::count(wanted, word) > 0;
  });
}

bool names_identity(const Run& run) {
  const std::vector<std::string_view> words = words_in(run.label);
  return run.label.ends_with('@') ||
         (!words.empty() &&
          has_word(
              words.back(),
              "mac bssid id uid uuid guid sn ip hash sha key token version "
              "commit address addr ieee values registers expected actual calculated computed"));
}

bool is_long(const Run& run, ByteView bytes) {
  if (run.form != Form::numbers || run.is_evident) {
    return run.is_evident;
  }
  const bool is_one_number = run.content.find(' ') == std::string::npos;
  const bool may_be_count =
      is_one_number &&
      (run.style == "0x" || run.content.find_first_not_of("0123456789") == std::string::npos) &&
      !run.content.starts_with('0');
  const bool are_words = run.content.find_first_of("0123456789") == std::string::npos &&
                         run.content.find_first_of("abcde") != std::string::npos;
  const bool may_be_address = is_one_number && run.style == "0x" && bytes.size() == shortest_frame;
  return bytes.size() >= shortest_frame && !may_be_count && !are_words && !may_be_address;
}

std::string style_of(const Run& run) {
  return run.form == Form::numbers ? run.style : "text";
}

bool is_unpadded(const Run& run) {
  return run.form == Form::numbers &&
         std::ranges::any_of(numbers_of(run), [](std::string_view one) { return one.size() == 1; });
}

bool shows_hex(const Run& run) {
  return run.style.starts_with("0x") ||
         std::ranges::any_of(numbers_of(run), [](std::string_view number) {
           return (number.size() > 1 && number[0] == '0') ||
                  number.find_first_not_of("-0123456789") != std::string_view::npos;
         });
}

bool is_short_word(const Run& run) {
  return run.form == Form::numbers && !run.hint && run.content.size() <= 2 * shortest_frame &&
         run.content.find(' ') == std::string::npos && !run.is_tagged;
}

bool may_be_mac_address(const Run& run) {
  constexpr std::size_t size = 6;
  return run.style == ":" && !run.is_tagged && numbers_of(run).size() == size;
}

}  // namespace mewlink::logs
