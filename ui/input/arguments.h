#pragma once

// A command line, read against the description of a command.

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/line/time.h"
#include "core/text/error.h"
#include "core/text/names.h"

namespace mewlink::ui {

struct Option {
  std::string_view name;
  std::string_view value;  ///< What stands for the value in the help. Empty for a flag.
  std::string_view help;
  char letter = 0;
  bool repeats = false;
};

using OptionList = std::vector<Option>;

OptionList operator+(OptionList first, const OptionList& second);

struct Usage {
  std::string_view name;
  std::string_view operands;  ///< Such as "ENDPOINT ADDRESS [COUNT]" or "VALUE...".
  std::string_view summary;
  std::string_view example;  ///< What follows the command's name.
  OptionList options;
};

std::string help_text(const Usage& usage);

class Arguments {
 public:
  /// Throws a UserError for an unknown option, or too few or too many operands.
  Arguments(const Usage& usage, const std::vector<std::string>& words);

  /// As they were typed.
  const std::vector<std::string>& words() const { return words_; }
  const std::vector<std::string>& operands() const { return operands_; }

  /// A command line like this one, but for the option's value. An empty one takes the option out.
  std::vector<std::string> words_with(std::string_view option, const std::string& value) const;

  bool has(std::string_view option) const { return values_.contains(option); }
  std::span<const std::string> all(std::string_view option) const;

  // Each of these is empty if the option was not given, and throws if its value does not fit.
  std::optional<std::string> text(std::string_view option) const;
  std::optional<int> integer(std::string_view option, int lowest, int highest) const;
  std::optional<Duration> duration(std::string_view option) const;

  template <typename Names, typename Row = typename Names::value_type>
  std::optional<decltype(Row::value)> choice(std::string_view option, const Names& names) const {
    const std::optional<std::string> name = text(option);
    const auto value = name ? value_named(names, *name) : std::nullopt;
    if (name && !value) {
      fail("--{} {} is not known. {}", option, *name, suggestion_from(names, *name));
    }
    return value;
  }

  /// Throws unless the option was given.
  std::string required(std::string_view option) const;

 private:
  std::vector<std::string> words_;
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
};

}  // namespace mewlink::ui
