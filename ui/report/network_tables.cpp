// The tables about a network as it is planned.

#include <fmt/format.h>

#include "core/link/frame_sizes.h"
#include "core/network/area_map.h"
#include "ui/report/tables.h"

namespace mewlink::ui {

namespace {

Table polled_cycle_table(const CycleTime& cycle, const Network& network) {
  Table table{{"To", "Poll", "Bytes", "Send ms", "Scan or wait ms", "Total ms"}};
  for (const StationTerm& term : cycle.stations) {
    table.rows.push_back({name_units({&term.unit, 1}, &network), term.poll,
                          std::to_string(term.bytes), ms_cell(term.send), ms_cell(term.scan),
                          ms_cell(term.send + term.scan)});
  }
  table.rows.push_back({"all", "longest round", "", "", "", ms_cell(cycle.total())});
  return table;
}

}  // namespace

std::string network_title(const Network& network) {
  const std::string start = (network.name.empty() ? "" : network.name + ": ") +
                            counted(std::ssize(network.stations), "station");
  return network.is_polled()
             ? fmt::format("{}, {} at {}", start, row_of(protocols, network.protocol()).title,
                           to_text(network.line()))
             : fmt::format("{} at {} bit/s, maximum unit {}", start, network.baud(),
                           network.max_unit());
}

Table register_table(const Network& network) {
  Table table{{"Unit", "Name", "40 WL range", "41 LD range", "42 WL start", "43 WL size",
               "44 LD start", "45 LD size", "46 block", "47 max unit", ""}};
  for (const Station& station : network.stations) {
    Table::Row row = {fmt::to_string(station.unit), station.name};
    const SendAreas& send = station.send;
    for (const int value :
         {station.range.relays, station.range.registers,
          word_in_block(Area::relays, send.relays.start, station.block), send.relays.size,
          word_in_block(Area::registers, send.registers.start, station.block), send.registers.size,
          station.block, network.max_unit_of(station)}) {
      row.push_back(std::to_string(value));
    }
    row.emplace_back(station.block == 1 ? "in 50 to 55 and 57" : "");
    table.rows.push_back(std::move(row));
  }
  table.drop_empty_columns();
  return table;
}

Table poll_table(const Network& network) {
  Table table{{"To", "Poll", "Count"}};
  for (const Poll& poll : network.polls) {
    table.rows.push_back(
        {name_units({&poll.unit, 1}, &network),
         fmt::format("{} {}", row_of(poll_actions, poll.action).name, poll.subject),
         std::to_string(poll.count)});
  }
  return table;
}

Table area_table(const Network& network) {
  Table table{{"Link words", "Size", "Sent by"}};
  for (const Area area : both_areas) {
    for (const auto& [words, senders] : area_map(network, area)) {
      std::vector<std::string> labels;
      labels.reserve(senders.size());
      for (const Station* sender : senders) {
        labels.push_back("unit " + label(*sender));
      }
      const Station& numbering = senders.empty() ? network.stations.front() : *senders.front();
      table.rows.push_back(
          {to_text(area, words, numbering.block), std::to_string(words.size),
           senders.empty() ? "(free)" : listed(labels) + (senders.size() > 1 ? ": OVERLAP" : "")});
    }
  }
  return table;
}

Table cycle_table(const CycleTime& cycle, const Network& network) {
  if (cycle.is_polled) {
    return polled_cycle_table(cycle, network);
  }
  Table table{{"Term", "", "Bytes", "Send ms", "Scan or wait ms", "Total ms"}};
  const auto add = [&table](std::string term, std::string what, std::size_t bytes,
                            std::optional<Duration> send, std::optional<Duration> wait) {
    table.rows.push_back({std::move(term), std::move(what), bytes > 0 ? std::to_string(bytes) : "",
                          send ? ms_cell(send) : "", wait ? ms_cell(wait) : "",
                          ms_cell(send.value_or(0s) + wait.value_or(0s))});
  };
  for (const StationTerm& station : cycle.stations) {
    add(fmt::format("Ts{}", station.unit), name_units({&station.unit, 1}, &network), station.bytes,
        station.send, station.scan);
  }
  add("Tlt", "link table", cycle.link_table_bytes, cycle.link_table, {});
  add("Tso", "master's scan", 0, {}, cycle.master_scan);
  if (const AdditionTerm& addition = cycle.addition; !cycle.absent.empty()) {
    add("Tlk", "addition, for absent " + to_text(cycle.absent), w0::addition_size + w0::stop_size,
        addition.command + addition.stop, addition.wait + addition.master_scan);
  }
  table.rows.push_back({"Tmax", "longest cycle", "", "", "", ms_cell(cycle.total())});
  return table;
}

Table advice_table(const Plan& plan) {
  Table table{{"Saves ms", "Cycle ms", "Change, each on its own"}};
  for (const auto& [change, cycle] : plan.advice) {
    table.rows.push_back({ms_cell(plan.cycle.total() - cycle), ms_cell(cycle), change});
  }
  return table;
}

Table solution_table(const Plan& plan) {
  Table table{{"Step", ""}};
  if (plan.solution && plan.solution->meets_budget) {
    table.headings[1] = fmt::format("To meet the budget, with a cycle of up to {} ms",
                                    ms_cell(plan.solution->cycle));
    for (const std::string& change : plan.solution->changes) {
      table.rows.push_back({std::to_string(table.rows.size() + 1), change});
    }
  }
  return table;
}

std::string delay_text(const SignalDelay& delay) {
  return fmt::format(
      "A signal takes up to {} ms from unit {} to unit {}. This is derived, not Panasonic's "
      "figure: it allows for a missed turn and a missed scan.",
      ms_cell(delay.delay), delay.from, delay.to);
}

}  // namespace mewlink::ui
