#pragma once

// A network as the planner's tables, whose cells are text.

#include <functional>

#include "core/network/network.h"

namespace mewlink::ui {

/// What a table has a row for.
enum class Rows { network, stations, polls, tags };

struct PlanColumn {
  enum class Kind { text, flag, choice };

  std::string key;  ///< The network file's.
  std::string heading;
  std::string plc_name;  ///< Such as "SR 42" for a system register.
  float width = 1;       ///< Against a short number's.
  Kind kind = Kind::text;
  std::vector<std::string> choices;
  std::function<std::string(const Network&, std::size_t row)> get;
  /// Returns false, and changes nothing, if the text does not fit.
  std::function<bool(Network&, std::size_t row, std::string_view)> set;
  std::string usual;  ///< What holds while the cell is empty.
};

struct PlanTable {
  Rows rows = Rows::network;
  std::vector<PlanColumn> columns;
};

/// One of the planner's tabs: some of the network's own settings, and a table under them.
struct PlanPage {
  std::string title;
  PlanTable settings;
  PlanTable table;
};

std::vector<PlanPage> plan_pages(const Network& network);

std::size_t row_count(const Network& network, Rows rows);
void add_row(Network& network, Rows rows);
void remove_row(Network& network, Rows rows, std::size_t row);

/// Two stations to begin with, and on a polled bus a poll for each.
Network starter_plan(Protocol protocol);

}  // namespace mewlink::ui
