// A TOML table as a user wrote it. Every complaint names the file and the line.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/text/names.h"

namespace mewlink {

class SettingsTable {
 public:
  /// Keys are read in any letter case. `source` names the file in errors.
  static SettingsTable parse(std::string_view toml, const std::string& source);

  /// An empty table, to be filled from another kind of file. `line` is for errors.
  SettingsTable(std::string source, std::string heading, int line)
      : source_(std::move(source)), heading_(std::move(heading)), line_(line) {}
  using Setting =
      std::variant<std::monostate, bool, double, std::string, std::vector<SettingsTable>>;
  /// `written` is how errors quote the value.
  void add(std::string key, Setting value, int line, std::string written);

  /// Fails on the first key that is not one of `keys`, and suggests the nearest.
  void allow_only(const std::vector<std::string_view>& keys) const;

  /// Fails unless the table has `key`.
  void require(std::string_view key) const;

  bool has(std::string_view key) const { return find(key) != nullptr; }

  // Each of these is empty if the key is absent, and fails if it holds another type.
  std::optional<int> integer(std::string_view key) const;
  std::optional<double> number(std::string_view key) const;
  std::optional<double> number(std::string_view key, double least, double most) const;
  std::optional<bool> boolean(std::string_view key) const;
  std::optional<std::string> text(std::string_view key) const;
  std::span<const SettingsTable> tables(std::string_view key) const;

  /// One of the names in a table of Named values.
  template <typename Names, typename Row = typename Names::value_type>
  std::optional<decltype(Row::value)> choice(std::string_view key, const Names& names) const {
    const std::optional<std::string> name = text(key);
    const auto value = name ? value_named(names, *name) : std::nullopt;
    if (name && !value) {
      reject(key, "'" + *name + "' is not known. " + suggestion_from(names, *name));
    }
    return value;
  }

  /// Fails with a complaint about `key`, at its line or else the table's.
  [[noreturn]] void reject(std::string_view key, std::string_view complaint) const;

 private:
  friend struct SettingsImport;

  struct Entry {
    std::string key;
    int line = 0;
    std::string written;  ///< The value as shown in errors.
    Setting value;
  };

  const Entry* find(std::string_view key) const;

  template <typename Value>
  const Value* typed(std::string_view key, std::string_view expected) const;

  std::string source_;
  std::string heading_;
  int line_ = 1;
  std::vector<Entry> entries_;
};

/// `text` as a TOML string, with its quotes.
std::string toml_string(std::string_view text);

}  // namespace mewlink
