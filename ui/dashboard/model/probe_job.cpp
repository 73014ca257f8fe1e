#include "ui/dashboard/model/probe_job.h"

#include <algorithm>

#include "analyzer/analysis.h"
#include "ui/input/probing.h"

namespace mewlink::ui {
namespace {

constexpr Duration probe_interval = 300ms;
constexpr int retries = 1;
constexpr std::size_t most_dropouts = 200;

void read_values(Master& master, Unit unit, analyzer::StationReport& station, int block) {
  for (const Area area : both_areas) {
    const WordRange words =
        common_words(station.send.value_or(SendAreas{})[area], {0, area_facts[area].block_words});
    const Span span{master.dialect().address(
                        to_text(LinkAddress{area, word_in_block(area, words.start, block)})),
                    words.size};
    for (const Message& request : requests_for(master.dialect(), unit, span)) {
      const std::vector<Value> values = master.ask(request, retries).dissection.values;
      station.values.insert(station.values.end(), values.begin(), values.end());
    }
  }
}

/// Only the first look may write. The settings that it saw by that means are kept.
std::vector<analyzer::LinkReadings> read_all(const Probing& probing,
                                             std::span<const analyzer::LinkReadings> first) {
  std::vector<analyzer::LinkReadings> all;
  for (const std::shared_ptr<Master>& master : probing.masters) {
    analyzer::LinkReadings readings = analyzer::read_link(asking(*master, probing.unit, retries),
                                                          probing.may_write && first.empty());
    if (probing.may_write && !first.empty()) {
      const analyzer::LinkReadings& earlier = first[all.size()];
      readings.settings.insert(earlier.settings.begin(), earlier.settings.end());
      readings.hindrance = earlier.hindrance;
    }
    all.push_back(std::move(readings));
  }
  return all;
}

/// A PLC only tells how things are now. Their history is kept here.
void carry_over(const analyzer::Report& before, analyzer::Report& report) {
  const Instant now = time_zero + report.duration;
  report.cycle = before.cycle;
  report.cycle_trend = before.cycle_trend;
  for (analyzer::StationReport& station : report.stations) {
    const auto known =
        std::ranges::find(before.stations, station.unit, &analyzer::StationReport::unit);
    const bool is_new = known == before.stations.end();
    station.first_heard = is_new ? now : known->first_heard;
    if (!is_new) {
      station.dropouts = known->dropouts;
      station.dropout_count = known->dropout_count;
    }
    const bool was_out = !station.dropouts.empty() && !station.dropouts.back().end;
    if (was_out && station.assured == true) {
      station.dropouts.back().end = now;
    } else if (!was_out && station.assured == false) {
      station.dropouts.resize(std::min(station.dropouts.size(), most_dropouts));
      station.dropouts.push_back({now});
      ++station.dropout_count;
    }
  }
}

}  // namespace

Session::Job probing_job(Probing probing) {
  return [probing = std::move(probing)](Session& session, const std::stop_token& stop) {
    Master& master = *probing.masters.front();
    const std::optional<Network>& plan = probing.plan;
    const Stopwatch clock;
    const Calendar calendar(wall_time());
    const SourceInfo source{.origin = "probe",
                            .timestamps = Timestamps::read,
                            .resolution = probe_interval,
                            .byte_time = 0ns};
    analyzer::Analysis traffic(source, {.protocol = Protocol::mewtocol}, analyzer::Pace::live,
                               [&session](const Frame& frame, const auto& syntax) {
                                 session.frames().add(frame, syntax);
                               });
    std::vector<analyzer::LinkReadings> first;
    master.on_traffic([&](const Chunk& chunk) {
      // A write is never cut short, since the old value must be restored.
      if (stop.stop_requested() && (!first.empty() || !probing.may_write)) {
        fail("stopped.");
      }
      traffic.feed(chunk);
    });
    analyzer::Report before;
    while (!stop.stop_requested() && clock.now() <= probing.limit) {
      const std::vector<analyzer::LinkReadings> readings = read_all(probing, first);
      first = first.empty() ? readings : first;
      analyzer::Probed probed = analyzer::interpret(readings, plan ? &*plan : nullptr);
      analyzer::Report& report = probed.report;
      for (analyzer::StationReport& station : report.stations) {
        read_values(master, probing.unit, station, probed.block);
      }
      const analyzer::Report asked = traffic.report();
      report.source = source;
      report.calendar = calendar;
      report.frames = asked.frames;
      report.bytes = asked.bytes;
      report.duration = clock.now() - time_zero;
      carry_over(before, report);
      if (const std::optional<Duration> cycle = probed.cycle()) {
        report.cycle.add(*cycle);
        report.cycle_trend.add(clock.now(), *cycle);
      }
      before = report;
      session.publish({.report = report,
                       .network = plan ? plan : probed.network,
                       .probed = std::make_shared<const analyzer::Probed>(probed)});
      clock.sleep_until(clock.now() + probe_interval);
    }
    traffic.finish();
  };
}

}  // namespace mewlink::ui
