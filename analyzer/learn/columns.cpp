#include "analyzer/learn/columns.h"

#include <algorithm>
#include <set>

namespace mewlink::analyzer {
namespace {

constexpr std::size_t counter_reach = 3;  // From its fastest digit to any other.

Behaviour behaviour_of(const SortedFrames& traffic, Column column) {
  std::set<Byte> firsts;
  bool changes = false;
  bool all_step = true;
  bool all_carry = true;
  for (const StationFrames& sender : traffic.senders) {
    const ByteHistory history = history_of(sender.frames, column.offset(sender.frames[0].size()));
    firsts.insert(history.first);
    changes = changes || history.changes > 0;
    all_step = all_step && history.steps;
    all_carry = all_carry && history.carries;
  }
  if (!changes) {
    return firsts.size() == 1 ? Behaviour::constant : Behaviour::per_station;
  }
  if (all_step) {
    return Behaviour::counting;
  }
  return all_carry ? Behaviour::carry : Behaviour::irregular;
}

/// A slow digit is a counter's only if a fast one stands near it.
void drop_lone_carries(std::map<Column, Behaviour>& behaviours) {
  for (auto& entry : behaviours) {
    const Column column = entry.first;
    const auto counts_nearby = [column](const auto& other) {
      const auto [near, far] = std::minmax(column.distance, other.first.distance);
      return other.second == Behaviour::counting && other.first.from_end == column.from_end &&
             far - near <= counter_reach;
    };
    if (entry.second == Behaviour::carry && std::ranges::none_of(behaviours, counts_nearby)) {
      entry.second = Behaviour::irregular;
    }
  }
}

int setting_of(const Station& station, w0::Role role) {
  switch (role) {
    case w0::Role::relay_start:
      return station.send.relays.start;
    case w0::Role::relay_size:
      return station.send.relays.size;
    case w0::Role::register_start:
      return station.send.registers.start;
    case w0::Role::register_size:
      return station.send.registers.size;
    default:
      return total_words(station.send);
  }
}

/// A setting that all stations share could be any constant, and does not count.
bool holds_setting(const SortedFrames& traffic, const ColumnField& field, w0::Role role,
                   Radix radix) {
  std::set<int> values;
  for (const StationFrames& sender : traffic.senders) {
    const int value = setting_of(*sender.station, role);
    values.insert(value);
    for (const ByteView frame : {sender.frames.front(), sender.frames.back()}) {
      if (read_digits(field.in(frame), radix) != static_cast<unsigned>(value)) {
        return false;
      }
    }
  }
  return values.size() > 1;
}

void delimiter_as_setting(const ColumnField& field, Columns& columns) {
  for (std::size_t i = 0; i < field.width; ++i) {
    Behaviour& behaviour = columns.behaviours[{field.column.distance + i, field.column.from_end}];
    behaviour = behaviour == Behaviour::per_station ? Behaviour::setting : behaviour;
  }
}

}  // namespace

ByteHistory history_of(const FrameList& frames, std::size_t offset) {
  ByteHistory history{.first = frames.front()[offset], .carries = true};
  const std::size_t count = std::min(frames.size(), frames_studied);
  std::array<std::size_t, 16> hex_steps{};
  std::array<std::size_t, 10> decimal_steps{};
  for (std::size_t i = 1; i < count; ++i) {
    const unsigned before = digit_values[frames[i - 1][offset]];
    const unsigned now = digit_values[frames[i][offset]];
    if (frames[i][offset] != frames[i - 1][offset]) {
      ++history.changes;
      ++hex_steps[(now - before) % 16];
      ++decimal_steps[(now + 260 - before) % 10];
      history.carries = history.carries && (now <= 1 || now - before <= 2);
    }
  }
  const std::size_t usual = std::max(std::ranges::max(hex_steps), std::ranges::max(decimal_steps));
  history.steps = usual >= 2 && usual * 10 >= (count - 1) * 7;
  return history;
}

Columns study_columns(const SortedFrames& traffic) {
  Columns columns;
  for (const Column column : edge_columns(traffic.overhead())) {
    columns.behaviours[column] = behaviour_of(traffic, column);
  }
  drop_lone_carries(columns.behaviours);
  delimiter_as_setting(traffic.unit_field, columns);
  using w0::Role;
  for (const Column column : edge_columns(traffic.overhead() - 1)) {
    const ColumnField field{column, 2};
    // Role::any stands for the word count, which a layout has no use for.
    for (const Role role : {Role::relay_start, Role::relay_size, Role::register_start,
                            Role::register_size, Role::any}) {
      const bool in_hex = holds_setting(traffic, field, role, Radix::hex);
      if (in_hex || holds_setting(traffic, field, role, Radix::decimal)) {
        delimiter_as_setting(field, columns);
      }
      if (in_hex && role != Role::any) {
        columns.settings.emplace_back(role, field);
      }
    }
  }
  return columns;
}

}  // namespace mewlink::analyzer
