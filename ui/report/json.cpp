#include "ui/report/json.h"

#include <nlohmann/json.hpp>

#include "core/network/area_map.h"
#include "ui/report/tables.h"

namespace mewlink::ui {
namespace {

using Json = nlohmann::ordered_json;

std::string document(const Json& json, int indent = 2) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json text_or_null(const std::string& text) {
  return text.empty() ? Json() : Json(text);
}

Json ms(std::optional<Duration> duration) {
  return duration ? Json(to_ms(*duration)) : Json();
}

Json seconds(std::optional<Instant> time) {
  return time ? Json(to_seconds(*time)) : Json();
}

Json clock(std::optional<WallTime> time) {
  return time ? Json(to_iso(*time)) : Json();
}

/// An array with `convert` of each item.
template <typename Items, typename Convert>
Json each(const Items& items, Convert convert) {
  Json array = Json::array();
  for (const auto& item : items) {
    array.push_back(convert(item));
  }
  return array;
}

Json finding_json(const Finding& finding) {
  Json json = {{"code", finding.name()},
               {"severity", row_of(severities, finding.severity()).name},
               {"units", finding.units},
               {"message", finding.message},
               {"advice", finding.next_step()},
               {"confidence", row_of(confidences, finding.confidence).name},
               {"alternatives",
                each(finding.alternatives, [](Code code) { return row_of(codes, code).name; })},
               {"ongoing", or_null(finding.ongoing)},
               {"started_at", clock(finding.started_at)}};
  if (finding.start) {
    json["start_s"] = seconds(finding.start);
    json["end_s"] = seconds(finding.end);
  }
  if (!finding.frames.empty()) {
    json["frames"] = finding.frames;
  }
  if (!finding.range.empty()) {
    json["range"] = finding.range;
  }
  if (finding.span_m) {
    json["span_m"] = *finding.span_m;
  }
  return json;
}

Json incident_json(const analyzer::Incident& incident, const Calendar& calendar) {
  return {{"code", row_of(codes, incident.code).name},
          {"units", incident.units},
          {"confidence", row_of(confidences, incident.confidence).name},
          {"start_s", seconds(incident.start)},
          {"end_s", seconds(incident.end)},
          {"started_at", clock(incident.start ? calendar.at(*incident.start) : std::nullopt)},
          {"ongoing", incident.ongoing},
          {"frame", incident.frame},
          {"span_m", or_null(incident.span_m)}};
}

Json unchecked_json(const analyzer::Unchecked& unchecked) {
  return {{"subject", unchecked.subject}, {"why", unchecked.why}};
}

Json values_json(std::span<const Value> values) {
  Json json = Json::object();
  for (const auto& [address, value] : values) {
    json[address] = value;
  }
  return json;
}

Json summary_json(const analyzer::Summary& summary) {
  const bool any = summary.count > 0;
  return {{"count", summary.count},
          {"min", any ? ms(summary.min) : Json()},
          {"mean", ms(summary.mean())},
          {"max", any ? ms(summary.max) : Json()}};
}

void add_quality(Json& json, const std::optional<SignalQuality>& quality) {
  const std::optional<double> deviation = quality ? quality->baud_deviation() : std::nullopt;
  json["glitches"] = quality ? Json(quality->glitches) : Json();
  json["baud_deviation_percent"] = deviation ? Json(*deviation * 100) : Json();
}

/// To the millivolt.
Json volts(std::optional<double> value) {
  return value ? Json(std::round(*value * 1000) / 1000 + 0.0) : Json();
}

Json levels_json(const analyzer::SignalLevels& levels) {
  return {
      {"mark_v", volts(levels.mark_v)},
      {"space_v", volts(levels.space_v)},
      {"edge_ns", levels.edge ? Json(rounded(*levels.edge).count()) : Json()},
      {"overshoot_percent",
       levels.overshoot_percent ? Json(std::round(*levels.overshoot_percent * 10) / 10) : Json()},
      {"margin_v", volts(levels.margin_v)}};
}

Json line_signal_json(const analyzer::Report& report) {
  if (!report.signal) {
    return {};
  }
  Json json = levels_json(report.signal->line);
  json["idle_v"] = volts(report.signal->idle_v);
  json["common_mode_v"] = volts(report.signal->common_mode_v);
  const auto master =
      std::ranges::find_if(report.signal->senders, &analyzer::SenderSignal::is_master);
  json["master"] = master != report.signal->senders.end() ? levels_json(master->levels) : Json();
  json["channels"] = report.source.scope->channels;
  json["sample_rate_hz"] = std::round(1s / report.source.scope->sample_time);
  return json;
}

Json signal_plan_json(const SignalPlan& plan, const Network& network) {
  const auto margin = [&network](const Margin& one) {
    return Json{{"baud", one.baud},
                {"margin_v", volts(one.volts)},
                {"from", network.stations[one.sender].unit},
                {"to", network.stations[one.listener].unit}};
  };
  Json json = margin(plan.worst);
  json["idle_v"] = volts(plan.idle_v);
  json["next"] = plan.faster ? margin(*plan.faster) : Json();
  json["computed"] = true;
  return json;
}

void add_send_areas(Json& json, const std::optional<SendAreas>& send, int block) {
  json["block"] = send ? Json(block) : Json();
  for (const Area area : both_areas) {
    const std::string noun(area_facts[area].noun);
    json[noun + "_start"] = send ? Json((*send)[area].start) : Json();
    json[noun + "_size"] = send ? Json((*send)[area].size) : Json();
  }
}

Json station_json(const analyzer::StationReport& station, const analyzer::Report& report) {
  const bool has_times = report.source.has_times();
  Json json = {{"unit", or_null(station.unit)},
               {"possible_units", station.possible_units.to_vector()},
               {"name", text_or_null(station.name)},
               {"words", or_null(station.words)},
               {"frames", station.frames},
               {"bad_frames", station.bad_frames},
               {"assured", or_null(station.assured)},
               {"assurance_relay", or_null(station.assurance_relay)},
               {"run", or_null(station.run)},
               {"send_ms", ms(station.send_time)},
               {"turnaround_ms", summary_json(station.turnaround)},
               {"planned_scan_ms", ms(station.planned_scan)},
               {"requests", or_null(station.requests)},
               {"unanswered", or_null(station.unanswered)},
               {"refused", or_null(station.refused)},
               {"dropout_count", station.dropout_count}};
  json["dropouts"] = each(station.dropouts, [&](const analyzer::Dropout& dropout) {
    return Json{{"start_s", has_times ? seconds(dropout.start) : Json()},
                {"end_s", has_times ? seconds(dropout.end) : Json()},
                {"started_at", clock(report.calendar.at(dropout.start))}};
  });
  add_send_areas(json, station.send, station.block);
  add_quality(json, station.quality);
  const analyzer::SenderSignal* signal = analyzer::signal_of(station, report);
  json["signal"] = signal != nullptr ? levels_json(signal->levels) : Json();
  json["values"] = values_json(station.values);
  return json;
}

Json line_json(const SourceInfo& source) {
  Json json = {
      {"baud", source.line && source.knows_baud ? Json(source.line->baud) : Json()},
      {"format", source.line && source.knows_format ? Json(to_text(source.line->format)) : Json()},
      {"inverted", or_null(source.inverted)},
      {"channel", text_or_null(source.channel)},
      {"adapter", text_or_null(source.adapter)},
      {"detected", source.detected}};
  return json;
}

Json counters_json(const PerCounter<std::optional<std::int64_t>>& counters) {
  Json json;
  for (const CounterInfo& counter : link_counters) {
    json[std::string(counter.name)] = or_null(counters[counter.value]);
  }
  return json;
}

Json intervals_json(const analyzer::Intervals& intervals) {
  const auto known = [](Duration time) { return time > 0s ? ms(time) : Json(); };
  return {{"count", intervals.count},
          {"last_ms", known(intervals.last)},
          {"min_ms", known(intervals.least)},
          {"max_ms", known(intervals.most)}};
}

Json probed_station_json(const analyzer::StationReport& seen, const Network& network) {
  const Station& station = *network.find(*seen.unit);
  const auto if_seen = [&seen](int value) { return seen.send ? Json(value) : Json(); };
  Json json = {{"unit", station.unit},
               {"name", text_or_null(station.name)},
               {"relay_range", if_seen(station.range.relays)},
               {"register_range", if_seen(station.range.registers)}};
  add_send_areas(json, seen.send, seen.block);
  json["block"] = seen.send && seen.block_known ? Json(seen.block) : Json();
  json["max_unit"] = seen.block_known ? if_seen(network.max_unit_of(station)) : Json();
  json["assured"] = or_null(seen.assured);
  json["run"] = or_null(seen.run);
  return json;
}

}  // namespace

std::string check_json(const Network& network, std::span<const Finding> findings,
                       const std::optional<SignalPlan>& signal) {
  Json areas = Json::array();
  for (const Area area : both_areas) {
    for (const auto& [words, senders] : area_map(network, area)) {
      const Station& numbering = senders.empty() ? network.stations.front() : *senders.front();
      areas.push_back({{"range", to_text(area, words, numbering.block)},
                       {"units", each(senders, [](const Station* one) { return one->unit; })}});
    }
  }
  return document({{"findings", each(findings, finding_json)},
                   {"areas", areas},
                   {"signal", signal ? signal_plan_json(*signal, network) : Json()}});
}

std::string plan_json(const Plan& plan, std::optional<SignalDelay> delay) {
  const CycleTime& cycle = plan.cycle;
  const auto term = [](const StationTerm& station) {
    return Json{{"unit", station.unit},
                {"bytes", station.bytes},
                {"send_ms", ms(station.send)},
                {"scan_ms", ms(station.scan)},
                {"poll", text_or_null(station.poll)}};
  };
  const auto advice = [](const Improvement& one) {
    return Json{{"change", one.change}, {"cycle_ms", ms(one.cycle)}};
  };
  const auto on_link = [&cycle](Duration time) { return cycle.is_polled ? Json() : ms(time); };
  Json solution;
  if (plan.solution) {
    solution = {{"meets_budget", plan.solution->meets_budget},
                {"cycle_ms", ms(plan.solution->cycle)},
                {"changes", plan.solution->changes}};
  }
  Json signal;
  if (delay) {
    signal = {{"from", delay->from},
              {"to", delay->to},
              {"delay_ms", ms(delay->delay)},
              {"derived", true}};
  }
  return document({{"cycle_ms", ms(cycle.total())},
                   {"stations", each(cycle.stations, term)},
                   {"link_table_ms", on_link(cycle.link_table)},
                   {"master_scan_ms", on_link(cycle.master_scan)},
                   {"addition_ms", on_link(cycle.addition.total())},
                   {"signal_delay", signal},
                   {"advice", each(plan.advice, advice)},
                   {"solution", solution},
                   {"findings", each(plan.findings, finding_json)}});
}

std::string report_json(const analyzer::Report& report) {
  const SourceInfo& source = report.source;
  Json cycle = summary_json(report.cycle.summary());
  cycle["median"] = ms(report.cycle.median());
  cycle["planned"] = ms(report.planned_cycle);
  cycle["levels"] = each(report.cycle_levels(), summary_json);
  Json line = line_json(source);
  add_quality(line, report.quality);
  line["signal"] = line_signal_json(report);
  Json sequence;
  if (report.sequence) {
    sequence = {{"sizes", report.sequence->sizes}, {"period_ms", ms(report.sequence->period)}};
  }
  const bool knows_accuracy =
      source.timestamps == Timestamps::wire || source.timestamps == Timestamps::read;
  return document(
      {{"protocol", report.protocol ? Json(row_of(protocols, *report.protocol).name) : Json()},
       {"variant", text_or_null(report.variant)},
       {"layout", or_null(report.layout)},
       {"source", source.origin},
       {"log_notes", report.account},
       {"basis", report.basis},
       {"line", line},
       {"timestamps",
        {{"kind", row_of(timestamp_kinds, source.timestamps).name},
         {"accuracy_ms", knows_accuracy ? ms(source.resolution) : Json()},
         {"note", accuracy_text(source)}}},
       {"bytes", report.bytes},
       {"frames", report.frames},
       {"bad_frames", report.bad_frames},
       {"started_at", clock(report.calendar.at(source.begin))},
       {"start_s", source.has_times() ? seconds(source.begin) : Json()},
       {"duration_s", source.has_times() ? Json(to_seconds(report.length())) : Json()},
       {"cycle_ms", cycle},
       {"additions", or_null(report.additions)},
       {"sequence", sequence},
       {"stations",
        each(report.stations, [&report](const auto& one) { return station_json(one, report); })},
       {"counters", counters_json(report.counters)},
       {"findings", each(report.findings, finding_json)},
       {"incidents",
        each(report.incidents,
             [&report](const auto& one) { return incident_json(one, report.calendar); })},
       {"incidents_omitted", report.incidents_omitted},
       {"not_checked", each(report.not_checked, unchecked_json)},
       {"verdict", row_of(analyzer::verdicts, report.verdict).name}});
}

std::string learned_json(const analyzer::LearnedLayout& learned) {
  const auto conclusion = [](const analyzer::Conclusion& one) {
    return Json{{"subject", one.subject}, {"finding", one.finding}, {"evidence", one.evidence}};
  };
  return document({{"layout", learned.layout.name},
                   {"conclusions", each(learned.conclusions, conclusion)},
                   {"open", learned.open}});
}

std::string comparison_json(const analyzer::Comparison& comparison, const analyzer::Report* after) {
  const auto value = [](const Difference::Value& one) {
    if (const auto* number = std::get_if<double>(&one)) {
      return *number == std::round(*number) ? Json(std::llround(*number)) : Json(*number);
    }
    if (const auto* truth = std::get_if<bool>(&one)) {
      return Json(*truth);
    }
    return one.index() != 0 ? Json(to_text(one)) : Json();
  };
  Json json;
  if (after != nullptr) {
    json = {{"fixed", each(comparison.fixed, finding_json)},
            {"new", each(comparison.added, finding_json)},
            {"remaining", each(comparison.remaining, finding_json)},
            {"unverified", each(comparison.unverified, finding_json)},
            {"verdict", row_of(analyzer::verdicts, after->verdict).name}};
  }
  json["changes"] = each(comparison.changes, [&value](const Difference& one) {
    return Json{{"unit", or_null(one.unit)},
                {"key", one.key},
                {"before", value(one.before)},
                {"after", value(one.after)}};
  });
  json["not_checked"] = each(comparison.not_checked, unchecked_json);
  return document(json);
}

std::string probe_json(const analyzer::Probed& probed, bool one_line) {
  const analyzer::Report& report = probed.report;
  return document({{"unit", or_null(probed.unit)},
                   {"plc",
                    {{"model", probed.status.model},
                     {"name", text_or_null(std::string(probed.status.family))},
                     {"version", probed.status.version},
                     {"run", probed.status.runs()}}},
                   {"link_mode", or_null(probed.is_in_link_mode)},
                   {"link_error", probed.link_error},
                   {"port_errors", or_null(probed.port_errors)},
                   {"stations", each(report.stations,
                                     [&probed](const auto& one) {
                                       return probed_station_json(one, *probed.network);
                                     })},
                   {"unseen", probed.unseen},
                   {"counters", counters_json(report.counters)},
                   {"cycle_ms", ms(probed.cycle())},
                   {"planned_cycle_ms", ms(report.planned_cycle)},
                   {"transmissions", intervals_json(probed.transmissions)},
                   {"receptions", intervals_json(probed.receptions)},
                   {"findings", each(report.findings, finding_json)},
                   {"not_checked", each(report.not_checked, unchecked_json)},
                   {"verdict", row_of(analyzer::verdicts, report.verdict).name}},
                  one_line ? -1 : 2);
}

std::string answer_json(Unit unit, const Answer& answer, std::span<const Value> values,
                        std::span<const Finding> findings) {
  const bool is_refusal = answer.result == Answer::Result::refused;
  return document({{"unit", unit},
                   {"ok", !is_refusal},
                   {"hex", text_or_null(to_hex(answer.bytes))},
                   {"summary", text_or_null(answer.dissection.summary)},
                   {"error_code", is_refusal ? Json(answer.refusal.code) : Json()},
                   {"values", values_json(values)},
                   {"findings", each(findings, finding_json)}});
}

std::string scan_json(std::span<const std::pair<Unit, std::string>> found) {
  return document({{"units", each(found, [](const auto& one) { return one.first; })},
                   {"stations", each(found, [](const auto& one) {
                      return Json{{"unit", one.first}, {"summary", one.second}};
                    })}});
}

std::string frame_json(const Frame& frame, const Dissection& dissection, bool has_times,
                       std::span<const FrameTags::Shown> tags) {
  Json named = Json::object();
  for (const FrameTags::Shown& one : tags) {
    const std::optional<std::int64_t> whole = parse_integer(one.text());
    named[one.tag->name] = whole ? Json(*whole) : or_null(parse_number(one.text()));
  }
  return document({{"n", frame.number},
                   {"time_s", has_times ? seconds(frame.start) : Json()},
                   {"started_at", clock(frame.started_at)},
                   {"direction", frame.direction == Direction::sent ? "tx" : "rx"},
                   {"protocol", row_of(protocols, frame.protocol).name},
                   {"kind", row_of(frame_kinds, frame.kind).name},
                   {"unit", or_null(frame.unit)},
                   {"hex", to_hex(frame.bytes)},
                   {"ok", frame.ok()},
                   {"summary", dissection.summary},
                   {"values", values_json(dissection.values)},
                   {"tags", named}},
                  -1);
}

}  // namespace mewlink::ui
