#include "ui/report/time_shares.h"

#include <algorithm>

#include <fmt/format.h>

#include "ui/report/tables.h"

namespace mewlink::ui {

std::vector<TimeShare> measured_shares(const analyzer::Report& report) {
  std::vector<TimeShare> shares;
  const analyzer::Summary& cycles = report.cycle.summary();
  if (cycles.count == 0) {
    return shares;
  }
  Duration rest = *cycles.mean();
  for (std::size_t place = 0; const analyzer::StationReport& station : report.stations) {
    // A capture holds parts of a cycle before the first whole one and after the last.
    const double ratio = static_cast<double>(station.frames) / static_cast<double>(cycles.count);
    const double turns = report.protocol == Protocol::w0 ? std::min(ratio, 1.0) : ratio;
    shares.push_back({station_heading(report, place), station.unit,
                      scaled(station.send_time.value_or(0s), turns),
                      scaled(station.turnaround.mean().value_or(0s), turns)});
    rest -= shares.back().total();
    ++place;
  }
  shares.push_back({.label = "Master, waits", .waiting = std::max(rest, 0ns)});
  return shares;
}

std::vector<TimeShare> planned_shares(const CycleTime& cycle) {
  std::vector<TimeShare> shares;
  Duration rest = cycle.total();
  for (const StationTerm& station : cycle.stations) {
    shares.push_back(
        {fmt::format("Unit {}", station.unit), station.unit, station.send, station.scan});
    rest -= shares.back().total();
  }
  if (cycle.is_polled) {
    return shares;
  }
  const Duration sending = cycle.link_table + cycle.addition.command + cycle.addition.stop;
  shares.push_back({"Master, waits", std::nullopt, sending, rest - sending});
  return shares;
}

Histogram histogram_of(const analyzer::Distribution& values, int bars) {
  const analyzer::Summary& all = values.summary();
  // The values are kept to 0.1%, so narrower bars would show gaps that are not there.
  const Duration step = std::max({(all.max - all.min) / bars + 1ns, all.max / 1000, Duration(1us)});
  Histogram histogram{(all.min + all.max - step * bars) / 2, step, std::vector<std::int64_t>(bars)};
  for (const auto& [key, bin] : values.bins()) {
    histogram
        .counts[std::clamp<std::int64_t>((*bin.mean() - histogram.from) / step, 0, bars - 1)] +=
        bin.count;
  }
  return histogram;
}

}  // namespace mewlink::ui
