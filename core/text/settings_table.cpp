#include "core/text/settings_table.h"

#include <algorithm>
#include <cmath>
#include <sstream>

#include <toml++/toml.h>

#include "core/text/error.h"

namespace mewlink {

/// Copies toml++'s tree into ours, which keeps that library out of the header.
struct SettingsImport {
  std::string source;

  SettingsTable table(const toml::table& from, const std::string& heading) const {
    SettingsTable to(source, heading, std::max(1, static_cast<int>(from.source().begin.line)));
    for (const auto& [key, node] : from) {
      SettingsTable::Entry added = entry(key, node);
      if (to.has(added.key)) {
        fail("{}:{}: '{}' is given twice, in different letter case. Keep one.", source, added.line,
             added.key);
      }
      to.entries_.push_back(std::move(added));
    }
    std::ranges::stable_sort(to.entries_, {}, &SettingsTable::Entry::line);
    return to;
  }

  SettingsTable::Entry entry(const toml::key& key, const toml::node& node) const {
    SettingsTable::Entry to{.key = lower_case(key.str()),
                            .line = static_cast<int>(key.source().begin.line),
                            .written = "a list or a date"};
    if (node.is_boolean()) {
      to.value = node.value_or(false);
      to.written = node.value_or(false) ? "true" : "false";
    } else if (node.is_number()) {
      const double number = node.is_integer() ? static_cast<double>(node.as_integer()->get())
                                              : node.as_floating_point()->get();
      to.value = number;
      to.written = fmt::format("{}", number);
    } else if (node.is_string()) {
      to.value = node.as_string()->get();
      to.written = "the text " + toml_string(node.as_string()->get());
    } else if (node.is_table()) {
      to.value = std::vector{table(*node.as_table(), "[" + to.key + "]")};
      to.written = "a table";
    } else if (node.is_array_of_tables() || (node.is_array() && node.as_array()->empty())) {
      std::vector<SettingsTable> tables;
      for (const toml::node& element : *node.as_array()) {
        tables.push_back(table(*element.as_table(), "[[" + to.key + "]]"));
      }
      to.value = std::move(tables);
      to.written = "a list of tables";
    }
    return to;
  }
};

SettingsTable SettingsTable::parse(std::string_view toml, const std::string& source) {
  try {
    return SettingsImport{source}.table(toml::parse(toml), "");
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(toml, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    constexpr std::size_t most_shown = 80;
    fail("{}:{}: this is not valid TOML: '{}'. {}.", source, line,
         trim(lines[line - 1]).substr(0, most_shown), error.description());
  }
}

void SettingsTable::allow_only(const std::vector<std::string_view>& keys) const {
  for (const Entry& entry : entries_) {
    if (std::ranges::find(keys, entry.key) == keys.end()) {
      fail("{}:{}: unknown key '{}'{}. {}", source_, entry.line, entry.key,
           heading_.empty() ? "" : " in " + heading_, suggestion(entry.key, keys));
    }
  }
}

void SettingsTable::add(std::string key, Setting value, int line, std::string written) {
  entries_.push_back({std::move(key), line, std::move(written), std::move(value)});
}

void SettingsTable::require(std::string_view key) const {
  if (!has(key)) {
    fail("{}:{}: {} needs '{}'.", source_, line_, heading_.empty() ? "the file" : heading_, key);
  }
}

const SettingsTable::Entry* SettingsTable::find(std::string_view key) const {
  const auto entry = std::ranges::find(entries_, key, &Entry::key);
  return entry == entries_.end() ? nullptr : &*entry;
}

template <typename Value>
const Value* SettingsTable::typed(std::string_view key, std::string_view expected) const {
  const Entry* entry = find(key);
  if (entry == nullptr) {
    return nullptr;
  }
  if (!std::holds_alternative<Value>(entry->value)) {
    reject(key, fmt::format("expected {}, but found {}.", expected, entry->written));
  }
  return &std::get<Value>(entry->value);
}

std::optional<int> SettingsTable::integer(std::string_view key) const {
  constexpr double largest = 1e9;
  const auto* value = typed<double>(key, "a whole number");
  if (value == nullptr) {
    return std::nullopt;
  }
  if (*value != std::floor(*value) || std::abs(*value) > largest) {
    reject(key, fmt::format("expected a whole number of at most 9 digits, but found {}.", *value));
  }
  return static_cast<int>(*value);
}

std::optional<double> SettingsTable::number(std::string_view key) const {
  constexpr double largest = 1e9;
  const auto* value = typed<double>(key, "a number");
  if (value != nullptr && (std::isnan(*value) || std::abs(*value) > largest)) {
    reject(key, fmt::format("expected a number of at most 9 digits, but found {}.", *value));
  }
  return value != nullptr ? std::optional(*value) : std::nullopt;
}

std::optional<double> SettingsTable::number(std::string_view key, double least, double most) const {
  const std::optional<double> value = number(key);
  if (value && (std::isnan(*value) || *value < least || *value > most)) {
    reject(key, fmt::format("must be {:g} to {:g}.", least, most));
  }
  return value;
}

std::optional<bool> SettingsTable::boolean(std::string_view key) const {
  const auto* value = typed<bool>(key, "true or false");
  return value != nullptr ? std::optional(*value) : std::nullopt;
}

std::optional<std::string> SettingsTable::text(std::string_view key) const {
  const auto* value = typed<std::string>(key, "text in quotes");
  return value != nullptr ? std::optional(*value) : std::nullopt;
}

std::span<const SettingsTable> SettingsTable::tables(std::string_view key) const {
  const auto* value = typed<std::vector<SettingsTable>>(key, fmt::format("a [[{}]] table", key));
  return value != nullptr ? *value : std::span<const SettingsTable>{};
}

void SettingsTable::reject(std::string_view key, std::string_view complaint) const {
  const Entry* entry = find(key);
  fail("{}:{}: {}: {}", source_, entry != nullptr ? entry->line : line_, key, complaint);
}

std::string toml_string(std::string_view text) {
  const toml::value<std::string> value{std::string(text)};
  std::ostringstream written;
  written << toml::toml_formatter(value, toml::format_flags::allow_unicode_strings);
  return written.str();
}

}  // namespace mewlink
