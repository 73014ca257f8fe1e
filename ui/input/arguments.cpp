#include "ui/input/arguments.h"

#include <algorithm>

#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "core/io/programs.h"

namespace mewlink::ui {
namespace {

namespace po = boost::program_options;

/// Program_options would take "-5" for an option.
std::vector<po::option> negative_number(std::vector<std::string>& words) {
  if (!words.front().starts_with('-') || !parse_number(words.front())) {
    return {};
  }
  po::option operand;
  operand.value = operand.original_tokens = {words.front()};
  words.erase(words.begin());
  return {operand};
}

std::vector<po::option> parse_words(const Usage& usage, const std::vector<std::string>& words) {
  po::options_description description;
  std::vector<std::string_view> names;
  for (const Option& option : usage.options) {
    const std::string name = option.letter != 0 ? fmt::format("{},{}", option.name, option.letter)
                                                : std::string(option.name);
    description.add_options()(name.c_str(), new po::untyped_value(option.value.empty()));
    names.push_back(option.name);
  }
  try {
    // An abbreviation that works today would break with the next new option.
    const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
    return po::command_line_parser(words)
        .options(description)
        .style(style)
        .extra_style_parser(negative_number)
        .run()
        .options;
  } catch (const po::unknown_option& error) {
    const std::string given = error.get_option_name();
    const std::size_t first = std::min(given.find_first_not_of('-'), given.size());
    fail("{} has no option {}. {}", usage.name, given,
         suggestion(given.substr(first, given.find('=') - first), names));
  } catch (const po::error& error) {
    fail("{}.", error.what());
  }
}

void check_operands(const Usage& usage, std::span<const std::string> given) {
  std::vector<std::string_view> wanted = split(usage.operands, ' ');
  std::erase(wanted, "");
  if (given.size() < wanted.size() && !wanted[given.size()].starts_with('[')) {
    fail("{0} needs {1}, as in: mewlink {0} {2}", usage.name, wanted[given.size()], usage.example);
  }
  if (given.size() > wanted.size() && usage.operands.find("...") == std::string_view::npos) {
    fail("'{}' is one argument too many. See: mewlink {} --help", given[wanted.size()], usage.name);
  }
}

}  // namespace

OptionList operator+(OptionList first, const OptionList& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string help_text(const Usage& usage) {
  std::string text =
      fmt::format("Usage: mewlink {} [OPTIONS]\n\n{}.\n\nOptions:\n",
                  trim(fmt::format("{} {}", usage.name, usage.operands)), usage.summary);
  for (const Option& option : usage.options) {
    const std::string letter = option.letter != 0 ? fmt::format("-{}, ", option.letter) : "";
    text += fmt::format("  {:<25} {}\n",
                        fmt::format("{}--{} {}", letter, option.name, option.value), option.help);
  }
  return text + fmt::format("\nExample:\n  mewlink {} {}\n", usage.name, usage.example);
}

Arguments::Arguments(const Usage& usage, const std::vector<std::string>& words) : words_(words) {
  for (const po::option& given : parse_words(usage, words)) {
    if (given.string_key.empty()) {
      const bool may_be_files = !usage.operands.starts_with("ENDPOINT");
      const std::string& word = given.value.front();
      std::ranges::move(may_be_files ? expand_wildcards(word) : std::vector{word},
                        std::back_inserter(operands_));
      continue;
    }
    const auto option = std::ranges::find(usage.options, given.string_key, &Option::name);
    if (has(option->name) && !option->repeats) {
      fail("--{} is given twice.", option->name);
    }
    values_[given.string_key].push_back(given.value.empty() ? "" : given.value.front());
  }
  check_operands(usage, operands_);
}

std::vector<std::string> Arguments::words_with(std::string_view option,
                                               const std::string& value) const {
  std::vector<std::string> words;
  for (const auto& [name, values] : values_) {
    for (const std::string& one : name != option ? values : std::vector<std::string>()) {
      words.push_back(fmt::format("--{}{}{}", name, one.empty() ? "" : "=", one));
    }
  }
  if (!value.empty()) {
    words.push_back(fmt::format("--{}={}", option, value));
  }
  words.emplace_back("--");
  words.insert(words.end(), operands_.begin(), operands_.end());
  return words;
}

std::span<const std::string> Arguments::all(std::string_view option) const {
  const auto found = values_.find(option);
  return found != values_.end() ? found->second : std::span<const std::string>();
}

std::optional<std::string> Arguments::text(std::string_view option) const {
  return has(option) ? std::optional(all(option).front()) : std::nullopt;
}

std::string Arguments::required(std::string_view option) const {
  if (!has(option)) {
    fail("--{} is needed here. See --help for an example.", option);
  }
  return all(option).front();
}

std::optional<int> Arguments::integer(std::string_view option, int lowest, int highest) const {
  if (!has(option)) {
    return std::nullopt;
  }
  const std::optional<std::int64_t> value = parse_integer(*text(option));
  if (!value || *value < lowest || *value > highest) {
    fail("--{} needs a whole number from {} to {}, not '{}'.", option, lowest, highest,
         *text(option));
  }
  return static_cast<int>(*value);
}

std::optional<Duration> Arguments::duration(std::string_view option) const {
  const std::optional<Duration> value = has(option) ? parse_duration(*text(option)) : std::nullopt;
  if (has(option) && value.value_or(0s) <= 0s) {
    fail("--{} needs a time above zero with its unit, such as 50ms, 10s or 2min, not '{}'.", option,
         *text(option));
  }
  return value;
}

}  // namespace mewlink::ui
