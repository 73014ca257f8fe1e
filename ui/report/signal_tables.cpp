// The tables about voltages, measured and computed.

#include <cmath>

#include <fmt/format.h>

#include "ui/report/tables.h"

namespace mewlink::ui {
namespace {

std::string cell(std::optional<double> value, int decimals = 2) {
  return value ? fmt::format("{:.{}f}", *value, decimals) : unknown_cell;
}

}  // namespace

Table signal_table(const analyzer::SignalReport& signal) {
  Table table{{"Sender", "Mark V", "Space V", "Margin V", "Edge ns", "Overshoot %", "Edges"}};
  for (const analyzer::SenderSignal& sender : signal.senders) {
    const analyzer::SignalLevels& levels = sender.levels;
    table.rows.push_back(
        {analyzer::sender_label(signal, sender), cell(levels.mark_v), cell(levels.space_v),
         cell(levels.margin_v),
         levels.edge ? std::to_string(rounded(*levels.edge).count()) : unknown_cell,
         cell(levels.overshoot_percent, 0), std::to_string(sender.edge.count)});
  }
  table.drop_empty_columns();
  return table;
}

std::string levels_text(const analyzer::SignalReport& signal) {
  std::vector<std::string> parts;
  for (const auto& [name, volts] : {std::pair("mark", signal.line.mark_v),
                                    {"space", signal.line.space_v},
                                    {"idle", signal.idle_v},
                                    {"worst margin", signal.line.margin_v},
                                    {"common mode up to", signal.common_mode_v}}) {
    if (volts) {
      parts.push_back(fmt::format("{} {:.2f} V", name, std::round(*volts * 100) / 100 + 0.0));
    }
  }
  return join(parts, ", ");
}

Table signal_plan_table(const SignalPlan& plan, const Network& network) {
  const auto margin = [&network](const Margin& one) {
    return fmt::format("{:.2f} V at {} bit/s, from unit {} to unit {}", one.volts, one.baud,
                       label(network.stations[one.sender]), label(network.stations[one.listener]));
  };
  Table table{{"", ""}};
  table.rows = {{"Computed",
                 "from a model of the cable, for the weakest driver that the standard allows. The "
                 "manual's rules still apply."},
                {"Margin", margin(plan.worst)}};
  if (plan.faster) {
    table.rows.push_back({"Faster", margin(*plan.faster)});
  }
  table.rows.push_back(
      {"Idle", plan.idle_v ? fmt::format("{:.2f} V", *plan.idle_v) : "unknown without bias_ohms"});
  return table;
}

}  // namespace mewlink::ui
