#include "ui/dashboard/model/plan_tables.h"

#include <algorithm>

#include <fmt/format.h>

#include "ui/dashboard/model/plan_cells.h"

namespace mewlink::ui {
namespace {

using Kind = PlanColumn::Kind;

/// The row of a table, in a network that may be const.
template <typename Row>
auto& row_in(auto& network, [[maybe_unused]] std::size_t row) {
  if constexpr (std::is_same_v<Row, Station>) {
    return network.stations[row];
  } else if constexpr (std::is_same_v<Row, Poll>) {
    return network.polls[row];
  } else if constexpr (std::is_same_v<Row, Tag>) {
    return network.tags[row];
  } else if constexpr (std::is_same_v<Row, Variant>) {
    return network.variant;
  } else if constexpr (std::is_same_v<Row, generic::Framing>) {
    return network.variant.framing;
  } else if constexpr (std::is_same_v<Row, Electrics>) {
    return network.electrics;
  } else {
    return network;
  }
}

template <typename Row, typename Value>
PlanColumn cell(Value Row::*member, PlanColumn column) {
  const bool is_flag = std::is_same_v<Value, bool> || std::is_same_v<Value, std::optional<bool>>;
  column.kind = is_flag ? Kind::flag : Kind::text;
  column.get = [member](const Network& network, std::size_t row) {
    return to_cell(row_in<Row>(network, row).*member);
  };
  column.set = [member](Network& network, std::size_t row, std::string_view text) {
    return from_cell(text, row_in<Row>(network, row).*member);
  };
  return column;
}

/// One of the names in a table. Where the member is optional, none is a choice too.
template <typename Row, typename Value, typename Names>
PlanColumn choice(Value Row::*member, const Names& names, PlanColumn column) {
  constexpr bool is_optional = !std::is_enum_v<Value>;
  column.kind = Kind::choice;
  column.choices.assign(is_optional ? 1 : 0, "");
  for (const auto& name : names) {
    column.choices.emplace_back(name.name);
  }
  column.get = [member, &names](const Network& network, std::size_t row) {
    const std::optional<decltype(names[0].value)> value = row_in<Row>(network, row).*member;
    return value ? std::string(row_of(names, *value).name) : "";
  };
  column.set = [member, &names](Network& network, std::size_t row, std::string_view text) {
    const auto value = value_named(names, text);
    const bool fits = value || (is_optional && trim(text).empty());
    if (fits) {
      row_in<Row>(network, row).*member = value ? Value(*value) : Value();
    }
    return fits;
  };
  return column;
}

/// Drops what the new protocol has no use for.
void set_protocol(Network& network, Protocol protocol) {
  const bool was_polled = network.is_polled();
  network.variant = {protocol};
  network.wire_pairs.reset();
  network.writes.clear();
  for (Station& station : network.stations) {
    station.model.reset();
  }
  if (was_polled == network.is_polled()) {
    return;
  }
  Network fresh{.name = network.name,
                .variant = {protocol},
                .medium = network.medium,
                .tap_position_m = network.tap_position_m,
                .cable = network.cable,
                .electrics = network.electrics,
                .tags = network.tags};
  for (const Station& old : network.stations) {
    fresh.stations.push_back({.unit = old.unit,
                              .name = old.name,
                              .given_scan = old.given_scan,
                              .position_m = old.position_m,
                              .terminator = old.terminator,
                              .cable = old.cable,
                              .c_net_adapter = old.c_net_adapter,
                              .terminator_ohms = old.terminator_ohms,
                              .stub_m = old.stub_m});
  }
  network = std::move(fresh);
}

PlanColumn protocol_column() {
  PlanColumn column = choice(&Variant::protocol, protocols, {"protocol", "Protocol", "", 2});
  std::erase_if(column.choices, [](const std::string& name) {
    return !row_of(protocols, *value_named(protocols, name)).can_be_emulated();
  });
  column.set = [](Network& network, std::size_t /*row*/, std::string_view text) {
    const std::optional<Protocol> protocol = value_named(protocols, text);
    if (protocol && protocol != network.protocol()) {
      set_protocol(network, *protocol);
    }
    return protocol.has_value();
  };
  return column;
}

/// "SR 42", or where a station uses block 1, "SR 42/52".
std::string register_name(const Network& network, int number) {
  const bool has_block_1 = std::ranges::count(network.stations, 1, &Station::block) > 0;
  return has_block_1 ? fmt::format("SR {}/{}", number, register_in_block(number, 1))
                     : fmt::format("SR {}", number);
}

/// As the system register has it, which in block 1 counts from WL64 or LD128.
PlanColumn start_column(Area area, PlanColumn column) {
  column.get = [area](const Network& network, std::size_t row) {
    const Station& station = network.stations[row];
    const int start = station.send[area].start;
    return station.start_given[area]
               ? to_cell(start < 0 ? start : word_in_block(area, start, station.block))
               : "";
  };
  column.set = [area](Network& network, std::size_t row, std::string_view text) {
    const bool has_prefix = lower_case(text).starts_with(lower_case(area_facts[area].prefix));
    std::optional<int> start;
    if (!from_cell(text.substr(has_prefix ? area_facts[area].prefix.size() : 0), start)) {
      return false;
    }
    Station& station = network.stations[row];
    const int first = word_in_block(area, 0, station.block);
    station.start_given[area] = start.has_value();
    station.send[area].start = start >= first ? *start - first : start.value_or(0);
    return true;
  };
  return column;
}

void add_area_columns(const Network& network, Area area, std::vector<PlanColumn>& columns) {
  const AreaFacts& facts = area_facts[area];
  const auto named = [&](std::string_view setting, int number) {
    return PlanColumn{fmt::format("{}_{}", facts.noun, setting),
                      fmt::format("{} {}", facts.prefix, setting), register_name(network, number)};
  };
  const auto whole = [](PlanColumn column, auto access) {
    column.get = [access](const Network& plan, std::size_t row) {
      return to_cell(access(plan.stations[row]));
    };
    column.set = [access](Network& plan, std::size_t row, std::string_view text) {
      return from_cell(text, access(plan.stations[row]));
    };
    return column;
  };
  columns.push_back(whole(named("range", facts.range_register),
                          [area](auto& station) -> auto& { return station.range[area]; }));
  columns.push_back(start_column(area, named("start", facts.start_register)));
  columns.push_back(whole(named("size", facts.size_register),
                          [area](auto& station) -> auto& { return station.send[area].size; }));
}

std::vector<PlanColumn> station_columns(const Network& network) {
  const bool is_panasonic = !network.is_polled() || network.protocol() == Protocol::mewtocol;
  return {cell(&Station::unit, {"unit", "Unit", is_panasonic ? "SR 410/411" : "", 1.2F}),
          cell(&Station::name, {"name", "Name", "", 2.8F})};
}

PlanColumn scan_column() {
  return cell(&Station::given_scan,
              {.key = "scan_ms", .heading = "Scan, ms", .usual = to_cell(assumed_scan)});
}

PlanColumn baud_column(auto member, const Network& network) {
  return cell(member, {.key = "baud",
                       .heading = "Baud",
                       .plc_name = network.is_polled() ? "" : "SR 48",
                       .width = 1.2F,
                       .usual = to_cell(network.baud_of({}))});
}

PlanPage link_page(const Network& network) {
  const PlanColumn max_unit{.key = "max_unit",
                            .heading = "Max. unit",
                            .plc_name = register_name(network, max_unit_register),
                            .usual = to_cell(network.max_unit_of({}))};
  PlanPage page{
      "Link settings",
      {Rows::network,
       {cell(&Network::name, {"name", "Name", "", 2.8F}), protocol_column(),
        baud_column(&Network::given_baud, network), cell(&Network::given_max_unit, max_unit),
        cell(&Network::add_wait, {"add_wait_ms", "Addition wait, ms", "SYS1 PCLK1T0"}),
        cell(&Network::assurance_timeout,
             {"assurance_timeout_ms", "Assurance time, ms", "SYS1 PCLK1T1"})}},
      {Rows::stations, station_columns(network)}};
  std::vector<PlanColumn>& columns = page.table.columns;
  columns.push_back(scan_column());
  columns.push_back(cell(&Station::block, {"block", "Block", "SR 46", 0.8F}));
  for (const Area area : both_areas) {
    add_area_columns(network, area, columns);
  }
  columns.push_back(cell(&Station::max_unit, max_unit));
  columns.push_back(baud_column(&Station::baud, network));
  return page;
}

PlanColumn master_column() {
  PlanColumn column = cell(&Station::is_master, {"master", "Master"});
  column.set = [set = column.set](Network& network, std::size_t row, std::string_view text) {
    const bool fits = set(network, row, text);
    for (std::size_t other = 0; other < network.stations.size() && network.stations[row].is_master;
         ++other) {
      network.stations[other].is_master = other == row;
    }
    return fits;
  };
  return column;
}

PlanPage bus_page(const Network& network) {
  const bool has_plc_master = network.master() != nullptr;
  PlanPage page{
      "Bus settings",
      {Rows::network,
       {cell(&Network::name, {"name", "Name", "", 2.8F}), protocol_column(),
        baud_column(&Network::given_baud, network),
        cell(&Network::given_format,
             {.key = "format", .heading = "Format", .usual = to_cell(network.line().format)}),
        cell(&Network::given_timeout, {.key = "timeout_ms",
                                       .heading = "Time-out, ms",
                                       .plc_name = has_plc_master ? "SR 32" : "",
                                       .usual = to_cell(network.timeout())})}},
      {Rows::stations, station_columns(network)}};
  std::vector<PlanColumn>& settings = page.settings.columns;
  if (network.protocol() == Protocol::fxlink) {
    settings.insert(
        settings.end(),
        {cell(&Variant::fx_format, {"fx_format", "FX format", "D8120"}),
         cell(&Variant::sum_check, {"sum_check", "Sum check", "D8120"}),
         cell(&Variant::message_wait, {"message_wait_ms", "Message wait, ms"}),
         cell(&Network::wire_pairs, {.key = "wire_pairs", .heading = "Wire pairs", .usual = "1"})});
  } else if (network.protocol() == Protocol::generic) {
    settings.push_back(cell(&generic::Framing::stx, {"stx", "STX"}));
    settings.push_back(choice(&generic::Framing::terminator, generic::terminators,
                              {"end_code", "End code", "", 1.5F}));
  }
  PlanColumn model = choice(&Station::model, models, {"model", "Model", "", 1.5F});
  std::erase_if(model.choices, [&network](const std::string& name) {
    return !name.empty() && !speaks(*value_named(models, name), network.protocol());
  });
  page.table.columns.insert(page.table.columns.end(), {scan_column(), master_column(), model,
                                                       baud_column(&Station::baud, network)});
  return page;
}

PlanPage wiring_page(const Network& network) {
  PlanPage page{
      "Wiring",
      {Rows::network,
       {choice(&Network::medium, media, {"medium", "Medium", "", 1.6F}),
        cell(&Network::tap_position_m, {"tap_position_m", "Tap at, m"}),
        cell(&Network::cable, {"cable", "Cable type", "", 2}),
        cell(&Electrics::cable_impedance_ohms, {"cable_impedance_ohms", "Impedance, ohms"}),
        cell(&Electrics::cable_velocity_factor, {"cable_velocity_factor", "Velocity factor"}),
        cell(&Electrics::cable_loop_ohms_per_km, {"cable_loop_ohms_per_km", "Loop, ohms/km"}),
        cell(&Electrics::bias_ohms, {"bias_ohms", "Bias, ohms"}),
        cell(&Electrics::bias_v, {"bias_v", "Bias, V"}),
        cell(&Electrics::bias_position_m, {"bias_position_m", "Bias at, m"})}},
      {Rows::stations, station_columns(network)}};
  page.table.columns.insert(
      page.table.columns.end(),
      {cell(&Station::position_m, {"position_m", "At, m"}),
       cell(&Station::terminator, {"terminator", "Terminator"}),
       cell(&Station::terminator_ohms, {"terminator_ohms", "Terminator, ohms", "", 1.3F}),
       cell(&Station::stub_m, {"stub_m", "Stub, m"}),
       cell(&Station::cable,
            {.key = "cable", .heading = "Cable type", .width = 2, .usual = network.cable}),
       cell(&Station::c_net_adapter, {"c_net_adapter", "C-NET adapter", "", 1.2F})});
  return page;
}

PlanPage polls_page(const Network& network) {
  PlanPage page{
      "Polls",
      {},
      {Rows::polls,
       {cell(&Poll::unit, {"unit", "Unit"}),
        choice(&Poll::action, poll_actions, {"action", "Action"}),
        cell(&Poll::subject, {"address", "First address, or command", "", 2}),
        cell(&Poll::count, {"count", "Count"}), cell(&Poll::value, {"value", "Value to write"}),
        cell(&Poll::local, {"local", "In the master at"})}}};
  if (network.protocol() == Protocol::generic ||
      std::ranges::any_of(network.polls, [](const Poll& poll) { return poll.reply.has_value(); })) {
    page.table.columns.push_back(cell(&Poll::reply, {"reply", "Reply", "", 2}));
  }
  return page;
}

PlanPage tags_page() {
  return {"Tags",
          {},
          {Rows::tags,
           {cell(&Tag::name, {"name", "Name", "", 3}), cell(&Tag::address, {"address", "Address"}),
            cell(&Tag::unit, {"unit", "Unit"}), choice(&Tag::type, tag_types, {"type", "Type"}),
            cell(&Tag::scale, {"scale", "Scale"}), cell(&Tag::offset, {"offset", "Offset"}),
            choice(&Tag::word_order, word_orders, {"word_order", "Word order", "", 1.5F})}}};
}

/// Like the last one, for the next slave.
Poll next_poll(const Network& network) {
  const bool is_generic = network.protocol() == Protocol::generic;
  Poll poll =
      network.polls.empty()
          ? Poll{.unit = Unit{-1},
                 .action = is_generic ? Poll::Action::send : Poll::Action::read,
                 .subject = is_generic
                                ? "?"
                                : std::string(row_of(protocols, network.protocol()).first_register)}
          : network.polls.back();
  const auto next = std::ranges::find_if(network.stations, [&poll](const Station& station) {
    return station.unit > poll.unit && !station.is_master;
  });
  poll.unit = next != network.stations.end() ? next->unit
                                             : std::max(poll.unit, network.stations.front().unit);
  return poll;
}

}  // namespace

std::vector<PlanPage> plan_pages(const Network& network) {
  if (network.is_polled()) {
    return {bus_page(network), polls_page(network), wiring_page(network), tags_page()};
  }
  return {link_page(network), wiring_page(network), tags_page()};
}

std::size_t row_count(const Network& network, Rows rows) {
  return std::array{std::size_t{1}, network.stations.size(), network.polls.size(),
                    network.tags.size()}[static_cast<std::size_t>(rows)];
}

void add_row(Network& network, Rows rows) {
  if (rows == Rows::stations) {
    Station station{.unit = Unit{1}};
    while (network.find(station.unit) != nullptr) {
      station.unit = Unit{number(station.unit) + 1};
    }
    station.block = network.stations.empty() ? 0 : network.stations.front().block;
    network.stations.push_back(station);
  } else if (rows == Rows::polls) {
    network.polls.push_back(next_poll(network));
  } else if (rows == Rows::tags) {
    network.tags.push_back({fmt::format("Tag {}", network.tags.size() + 1),
                            std::string(row_of(protocols, network.protocol()).first_register)});
  }
}

void remove_row(Network& network, Rows rows, std::size_t row) {
  const auto remove_from = [row](auto& all) {
    all.erase(all.begin() + static_cast<std::ptrdiff_t>(row));
  };
  if (rows == Rows::stations) {
    remove_from(network.stations);
  } else if (rows == Rows::polls) {
    remove_from(network.polls);
  } else if (rows == Rows::tags) {
    remove_from(network.tags);
  }
}

Network starter_plan(Protocol protocol) {
  Network network{.variant = {protocol}, .stations = {{Unit{1}}, {Unit{2}}}};
  for (std::size_t i = 0; i < network.stations.size() && network.is_polled(); ++i) {
    add_row(network, Rows::polls);
  }
  return network;
}

}  // namespace mewlink::ui
