// Tables that give an enumeration's values their public names, for input and output alike.
#pragma once

#include <array>
#include <cassert>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/text/strings.h"

namespace mewlink {

template <typename Value>
struct Named {
  Value value;
  std::string_view name;
};

/// The row for `value` in a table whose rows have the members `value` and `name`.
template <typename Table, typename Row = typename Table::value_type>
constexpr const Row& row_of(const Table& table, decltype(Row::value) value) {
  for (const Row& row : table) {
    if (row.value == value) {
      return row;
    }
  }
  assert(false && "every value has a row");
  return table.front();
}

/// The name of `value`, in a table that need not have it.
template <typename Table, typename Row = typename Table::value_type>
constexpr std::string_view name_or(const Table& table, decltype(Row::value) value,
                                   std::string_view otherwise) {
  for (const Row& row : table) {
    if (row.value == value) {
      return row.name;
    }
  }
  return otherwise;
}

/// The value called `name`, in any letter case.
template <typename Table, typename Row = typename Table::value_type>
std::optional<decltype(Row::value)> value_named(const Table& table, std::string_view name) {
  const std::string wanted = lower_case(trim(name));
  for (const Row& row : table) {
    if (row.name == wanted) {
      return row.value;
    }
  }
  return std::nullopt;
}

/// What to tell a user who gave a `name` that the table lacks.
template <typename Table, typename Row = typename Table::value_type>
std::string suggestion_from(const Table& table, std::string_view name) {
  std::vector<std::string_view> names;
  names.reserve(table.size());
  for (const Row& row : table) {
    names.push_back(row.name);
  }
  return suggestion(name, names);
}

}  // namespace mewlink
