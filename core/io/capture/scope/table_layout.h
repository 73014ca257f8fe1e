// Every scope writes its CSV in another way, so the layout is worked out from the first lines.
#pragma once

#include "core/io/capture/text/text_captures.h"

namespace mewlink {

struct TableLayout {
  struct Channel {
    std::string name;
    std::size_t column = 0;
    double scale = 1;  ///< To volts.
  };

  char separator = ',';
  std::size_t first_row = 0;  ///< Among the lines that are not blank.
  std::vector<Channel> channels;
  std::optional<std::size_t> time_column;
  Seconds time_unit = 1s;
  std::optional<Seconds> stated_sample_time;
  std::optional<WallTime> start;

  /// Gives each cell's number, or NaN.
  /// So are those before `first_column`, which saves the time of reading them.
  void read_row(std::string_view line, std::vector<double>& numbers,
                std::size_t first_column = 0) const;
};

/// Empty unless the lines are a table of voltages at even steps.
std::optional<TableLayout> find_table_layout(Head head);

}  // namespace mewlink
