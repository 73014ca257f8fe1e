// Each setting against its own range (FP-XH manual, 11.4).
#include <algorithm>

#include <fmt/core.h>

#include "core/network/rules/rules.h"

namespace mewlink {
namespace {

constexpr Duration longest_scan = 10s;

struct Limit {
  std::string key;
  int system_register;
  int value;
  int lowest;
  int highest;

  bool holds() const { return value >= lowest && value <= highest; }
};

std::array<Limit, 3> area_limits(const Station& station, Area area) {
  const AreaFacts& facts = area_facts[area];
  const auto key = [&](std::string_view setting) {
    return fmt::format("{}_{}", facts.noun, setting);
  };
  const auto in_block = [&](int number) { return register_in_block(number, station.block); };
  const int first = word_in_block(area, 0, station.block);
  const WordRange send = station.send[area];
  return {{
      {key("range"), in_block(facts.range_register), station.range[area], 0, facts.block_words},
      {key("start"), in_block(facts.start_register),
       send.start < 0 ? send.start : first + send.start, first, first + facts.block_words - 1},
      {key("size"), in_block(facts.size_register), send.size, 0, facts.largest_send},
  }};
}

/// A setting of one station, or with a null `station` of the whole network.
void out_of_range(const Station* station, std::string_view key, std::string_view problem,
                  std::string_view remedy, Findings& findings) {
  Finding finding{.code = Code::setting_out_of_range,
                  .message = std::string(problem),
                  .advice = fmt::format("Set every station's {}.", remedy),
                  .keys = {std::string(key)}};
  if (station != nullptr) {
    finding.units = {station->unit};
    finding.message = fmt::format("Unit {}: {}", label(*station), problem);
    finding.advice = fmt::format("Set unit {}'s {}.", station->unit, remedy);
  }
  findings.push_back(std::move(finding));
}

void check_limit(const Station* station, const Limit& limit, Findings& findings) {
  if (!limit.holds()) {
    out_of_range(station, limit.key,
                 fmt::format("{} is {}, but system register {} takes {} to {}.", limit.key,
                             limit.value, limit.system_register, limit.lowest, limit.highest),
                 fmt::format("system register {} to {} or {}", limit.system_register,
                             std::clamp(limit.value, limit.lowest, limit.highest),
                             limit.value < limit.lowest ? "more" : "less"),
                 findings);
  }
}

void check_link_settings(const Station* station, std::optional<int> baud,
                         std::optional<int> max_unit, int block, Findings& findings) {
  if (baud && *baud != standard_link_baud && *baud != fast_link_baud) {
    const std::string rates = fmt::format("{} or {}", standard_link_baud, fast_link_baud);
    out_of_range(station, "baud",
                 fmt::format("baud is {}, but a PLC link runs at {} bit/s.", *baud, rates),
                 fmt::format("system register {} to {}", baud_register, rates), findings);
  }
  if (max_unit) {
    const int system_register = register_in_block(max_unit_register, block);
    check_limit(station, {"max_unit", system_register, *max_unit, 1, most_link_units}, findings);
  }
}

void check_timer(std::string_view key, Duration value, const TimerRange& range,
                 Findings& findings) {
  if (value < range.shortest || value > range.longest) {
    out_of_range(nullptr, key,
                 fmt::format("{} is {}, but SYS1 {} takes {} to {}.", key, to_ms(value),
                             range.keyword, to_ms(range.shortest), to_ms(range.longest)),
                 fmt::format("SYS1 {} to {} ms", range.keyword,
                             to_ms(std::clamp(value, range.shortest, range.longest))),
                 findings);
  }
}

void check_station(const Station& station, Findings& findings) {
  if (!is_link_unit(station.unit)) {
    out_of_range(&station, "unit", fmt::format("a PLC link has units 1 to {}.", most_link_units),
                 "unit number (system register 410 or 411) to a free one in that range", findings);
  }
  if (station.scan() < 0s || station.scan() > longest_scan) {
    out_of_range(&station, "scan_ms",
                 fmt::format("scan_ms is {}, but a scan takes 0 to {} ms.", to_ms(station.scan()),
                             to_ms(longest_scan)),
                 "scan_ms to the scan time that the programming tool shows", findings);
  }
  check_limit(&station, {"block", block_register, station.block, 0, link_blocks - 1}, findings);
  check_link_settings(&station, station.baud, station.max_unit, station.block, findings);
  for (const Area area : both_areas) {
    for (const Limit& limit : area_limits(station, area)) {
      check_limit(&station, limit, findings);
    }
  }
}

}  // namespace

bool area_in_range(const Station& station, Area area) {
  return std::ranges::all_of(area_limits(station, area), &Limit::holds);
}

void check_ranges(const Network& network, Findings& findings) {
  if (network.is_polled()) {
    check_polled_ranges(network, findings);
    return;
  }
  check_link_settings(nullptr, network.given_baud, network.given_max_unit,
                      network.stations.front().block, findings);
  check_timer("add_wait_ms", network.add_wait, add_wait_range, findings);
  check_timer("assurance_timeout_ms", network.assurance_timeout, assurance_timeout_range, findings);
  for (const Station& station : network.stations) {
    check_station(station, findings);
  }
}

}  // namespace mewlink
