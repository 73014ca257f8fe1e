#include "analyzer/analysis.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "analyzer/diagnosis/observations.h"
#include "analyzer/diagnosis/signal_causes.h"
#include "analyzer/diagnosis/verdict.h"
#include "analyzer/recognition/delivery.h"
#include "core/network/cycle_time.h"
#include "core/text/error.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t sample_bytes = std::size_t{64} * 1024;
constexpr std::size_t live_second_look_bytes = std::size_t{8} * 1024;
constexpr Duration live_try_interval = 500ms;
constexpr Duration live_patience = 5s;
constexpr std::int64_t most_live_bytes_unseen = 100'000;
constexpr std::size_t most_stray_bytes = 5;
constexpr std::int64_t frames_to_be_sure = 8;
constexpr std::size_t most_streams = 256;
constexpr int most_years = 2;  // So that no multiple of a time that we take can overflow.

void note_other_protocol(const Network& network, Report& report) {
  report.planned_cycle.reset();
  if (report.protocol != Protocol::generic) {
    report.findings.push_back(
        {.code = Code::plan_mismatch,
         .message = fmt::format("The network file describes {}, and the traffic is {}.",
                                row_of(protocols, network.protocol()).title,
                                row_of(protocols, *report.protocol).title),
         .advice = "Check that the network file belongs to this line."});
  }
}

}  // namespace

Analysis::Analysis(SourceInfo source, Options options, Pace pace, FrameObserver observer)
    : options_(std::move(options)),
      pace_(pace),
      observer_(std::move(observer)),
      totals_{.source = std::move(source)} {
  if (options_.network) {
    totals_.planned_cycle = cycle_time(*options_.network).total();
    if (!totals_.source.line && totals_.source.byte_time != 0ns) {
      totals_.source.line = options_.network->line();
    }
  }
  if (options_.keeps_evidence) {
    evidence_.emplace();
  }
  totals_.calendar = Calendar(totals_.source.start);
  totals_.duration = totals_.unheard = totals_.source.begin - time_zero;
  byte_time_ = totals_.source.send_time(1);
  if (totals_.source.scope) {
    meter_.emplace(*totals_.source.scope);
  }
  for (const Counter counter : {Counter::undefined_commands, Counter::checksum_errors,
                                Counter::format_errors, Counter::transmission_errors}) {
    totals_.counters[counter] = 0;
  }
}

void Analysis::feed(const Chunk& chunk) {
  if (chunk.time - time_zero > std::chrono::years(most_years)) {
    fail(
        "the capture's times span over {} years, so its clock was likely wrong. Cut the capture "
        "where the time jumps.",
        most_years);
  }
  if (chunk.clock_step != 0ns) {
    totals_.calendar.step(chunk.time, chunk.clock_step);
  }
  if (meter_) {
    meter_->add(chunk, byte_time_);
  }
  if (flaws_.came_through_telnet) {
    take_from_telnet(chunk);
  } else if (chunk.bytes.size() > sample_bytes) {
    take_in_parts(chunk);
  } else {
    take(chunk);
  }
}

/// Recognition takes its time over every byte of its sample, which must not grow with a chunk.
void Analysis::take_in_parts(const Chunk& chunk) {
  Chunk part = chunk;
  for (ByteView rest = chunk.bytes; !rest.empty(); rest = rest.subspan(part.bytes.size())) {
    part.bytes = rest.first(std::min(rest.size(), sample_bytes));
    const std::ptrdiff_t offset = totals_.source.stamped_at_end
                                      ? std::ssize(part.bytes) - std::ssize(rest)
                                      : std::ssize(chunk.bytes) - std::ssize(rest);
    part.time = chunk.time + byte_time_ * offset;
    take(part);
    part.mark = is_loss(part.mark) ? ErrorMark::none : part.mark;
    part.quality = {};
  }
}

void Analysis::take_from_telnet(const Chunk& chunk) {
  const Bytes data = telnet_.decode(chunk.bytes);
  telnet_.take_commands();
  Chunk plain = chunk;
  plain.bytes = data;
  take(plain);
}

void Analysis::take(const Chunk& chunk) {
  totals_.bytes += std::ssize(chunk.bytes);
  const Duration sending =
      totals_.source.stamped_at_end ? 0ns : byte_time_ * std::ssize(chunk.bytes);
  totals_.duration = std::max(totals_.duration, chunk.time - time_zero + sending);
  if (!recognition_.syntax) {
    sample(chunk);
    return;
  }
  frame_chunk(chunk);
  if (evidence_ && evidence_->is_due()) {
    report();
  }
  if (is_in_doubt() && totals_.bytes >= next_look_at_byte_ && !chunk.bytes.empty()) {
    look_again(chunk);
  }
}

void Analysis::sample(const Chunk& chunk) {
  const bool ends_loss = !sample_.empty() && is_loss(sample_[sample_.size() - 1].mark) &&
                         chunk.time > sample_[sample_.size() - 1].time;
  if (!chunk.bytes.empty() || chunk.mark != ErrorMark::none || ends_loss) {
    sample_.add(chunk);
  }
  if (sample_.bytes().size() >= sample_bytes || sample_.size() >= sample_bytes) {
    decide(true);
  } else if (pace_ == Pace::live && !sample_.empty() && chunk.time >= next_try_) {
    next_try_ = chunk.time + live_try_interval;
    decide(has_waited_enough(chunk.time));
  }
}

/// Clipping on the wires gives some stray bytes. They must not use up the traffic's time.
bool Analysis::has_waited_enough(Instant now) const {
  std::size_t old_bytes = 0;
  for (std::size_t i = 0; i < sample_.size() && now - sample_[i].time > live_patience / 2; ++i) {
    old_bytes += sample_[i].bytes.size();
  }
  return now - sample_[0].time > live_patience && old_bytes > most_stray_bytes &&
         old_bytes * 3 > sample_.bytes().size();
}

void Analysis::decide(bool last_chance) {
  const Sample sample{sample_, totals_.source};
  if (std::optional<ChunkLog> plain =
          flaws_.came_through_telnet ? std::nullopt : without_telnet(sample, options_, telnet_)) {
    flaws_.came_through_telnet = true;
    sample_ = std::move(*plain);
    totals_.bytes = std::ssize(sample_.bytes());
  }
  std::optional<Recognition> recognition = recognise(sample, options_, last_chance);
  if (!recognition && !last_chance) {
    return;
  }
  start(recognition ? std::move(*recognition) : recognise_as_generic(sample, options_));
  for (std::size_t i = 0; i < sample_.size(); ++i) {
    frame_chunk(sample_[i]);
  }
  sample_.clear();
}

/// A live line's first bytes may pass for a protocol by chance.
bool Analysis::is_in_doubt() const {
  return totals_.protocol == Protocol::generic
             ? options_.protocol != Protocol::generic
             : pace_ == Pace::live && good_frames_ < frames_to_be_sure;
}

/// A line that made no sense at first may later, once somebody has swapped the wires back.
void Analysis::look_again(const Chunk& chunk) {
  sample_.add(chunk);
  const bool is_live = pace_ == Pace::live;
  const bool is_full = sample_.bytes().size() >= (is_live ? live_second_look_bytes : sample_bytes);
  if (!is_full && (!is_live || chunk.time < next_try_)) {
    return;
  }
  next_try_ = chunk.time + live_try_interval;
  const Sample sample{sample_, totals_.source};
  std::optional<Recognition> recognition = recognise(sample, options_, false);
  if (!recognition && is_full && totals_.protocol == Protocol::generic) {
    recognition = recognise_as_generic(sample, options_);
  }
  const bool has_changed =
      recognition && (recognition->syntax->protocol() != Protocol::generic ||
                      recognition->garbling.has_value() != recognition_.garbling.has_value());
  if (has_changed) {
    finish_framers();
    diagnosis_.start_over(log_, scene_of(traffic()));
    start(std::move(*recognition));
  }
  if (has_changed || is_full) {
    sample_.clear();
    next_look_at_byte_ = totals_.bytes + std::min(totals_.bytes / 4,
                                                  is_live ? most_live_bytes_unseen : totals_.bytes);
  }
}

void Analysis::start(Recognition recognition) {
  framers_.clear();
  last_framer_ = nullptr;
  recognition_ = std::move(recognition);
  totals_.source = recognition_.source;
  totals_.protocol = recognition_.syntax->protocol();
  totals_.variant = recognition_.syntax->variant_text();
  totals_.basis = recognition_.basis;
  log_ = {};
  good_frames_ = 0;
  largest_timely_read_ = largest_timely_read({sample_, totals_.source});
  tracker_ = make_tracker(recognition_, sample_, totals_.source, options_, log_);
}

Framer& Analysis::framer_of(Stream stream) {
  if (last_framer_ == nullptr || stream != last_stream_) {
    const auto found = framers_.find(stream);
    last_framer_ = found != framers_.end() ? &found->second : &add_framer(stream);
    last_stream_ = stream;
  }
  return *last_framer_;
}

Framer& Analysis::add_framer(Stream stream) {
  if (framers_.size() == most_streams) {
    // Streams are numbered as they begin, so the next one round is the oldest.
    const auto next = framers_.upper_bound(stream);
    const auto oldest = next != framers_.end() ? next : framers_.begin();
    oldest->second.settle();
    follow_up();
    framers_.erase(oldest);
  }
  const auto sink = [this, stream](Frame& frame) {
    frame.stream = stream;
    follow(frame);
  };
  return framers_.try_emplace(stream, *recognition_.syntax, totals_.source, sink).first->second;
}

void Analysis::follow(Frame& frame) {
  frame.number = next_number_++;
  if (totals_.source.timestamps == Timestamps::read) {
    frame.start = last_frame_start_ = std::max(frame.start, last_frame_start_);
    frame.end = std::max(frame.end, frame.start);
  }
  if (observer_) {
    frame.started_at = totals_.calendar.at(frame.start);
  }
  frame.is_late = frame.start < late_until_;
  totals_.late_frames += frame.is_late ? 1 : 0;
  if (frame.is_late) {
    tracker_->note_stall();
  }
  follower_.take(frame, *tracker_);
  if (frame.is_late) {
    tracker_->note_stall();
  }
}

void Analysis::finish_framers() {
  for (auto& [stream, framer] : framers_) {
    framer.finish();
    follower_.finish(*tracker_);
    follow_up();
  }
}

void Analysis::frame_chunk(const Chunk& chunk) {
  if (chunk.quality.glitches != 0 || chunk.quality.measured > 0ns) {
    pending_quality_.push_back({chunk.time, chunk.quality});
  }
  Framer& framer = framer_of(chunk.stream);
  if (open_loss_ &&
      (chunk.time > open_loss_->time || !chunk.bytes.empty() || is_loss(chunk.mark))) {
    close_loss(chunk.time);
  }
  if (is_loss(chunk.mark)) {
    open_loss(chunk, framer);
  }
  if (chunk.is_late || chunk.bytes.size() > largest_timely_read_) {
    Chunk late = chunk;
    late.is_late = true;
    late_until_ = chunk.time +
                  (totals_.source.stamped_at_end ? 0ns : byte_time_ * std::ssize(chunk.bytes)) +
                  1ns;
    framer.feed(late);
  } else {
    framer.feed(chunk);
  }
  if (totals_.source.timestamps == Timestamps::read) {
    totals_.source.resolution = std::max(totals_.source.resolution, framer.read_interval());
  }
  follow_up();
}

void Analysis::open_loss(const Chunk& chunk, Framer& framer) {
  framer.feed({.time = chunk.time, .mark = chunk.mark});
  follower_.finish(*tracker_);
  follow_up();
  open_loss_ = {chunk.mark, chunk.time};
  if (!chunk.bytes.empty()) {
    close_loss(chunk.time);
  }
}

void Analysis::close_loss(Instant until) {
  const auto [mark, from] = *std::exchange(open_loss_, std::nullopt);
  tracker_->note_hole(from, until);
  flaws_.add_loss(mark, next_number_, from, until);
  totals_.unheard += until - from;
  constexpr std::size_t most_holes = 10'000;
  if (until > from && totals_.holes.size() < most_holes) {
    totals_.holes.push_back({from, until});
  }
}

/// Passes on what a framer has just handed over.
void Analysis::follow_up() {
  follower_.flush(*tracker_);
  if (log_.has_new() && diagnosis_.take(log_)) {
    condense();
  }
}

void Analysis::condense() {
  diagnosis_.condense(log_, scene_of(traffic()));
}

void Analysis::note_gap(const std::string& reason) {
  flaws_.cut_reason = reason;
  feed({.time = time_zero + totals_.duration, .mark = ErrorMark::data_lost});
}

void Analysis::note_reading(std::vector<std::string> account, std::string skipped) {
  flaws_.skipped = account.empty() ? "" : std::move(skipped);
  account_ = std::move(account);
}

void Analysis::finish() {
  if (!recognition_.syntax) {
    decide(true);
  }
  finish_framers();
  if (meter_) {
    totals_.signal = std::make_shared<const SignalReport>(
        meter_->measure(totals_.source, options_.network_of(*totals_.protocol)));
    meter_.reset();
  }
}

void Analysis::count(const Frame& frame) {
  totals_.heard_marks = totals_.heard_marks || !frame.marks.empty();
  if (!frame.is_whole() && frame.damage != Damage::cut) {
    totals_.unread_bytes += std::ssize(frame.bytes);
  }
  totals_.frames += frame.ok() || frame.is_bad() ? 1 : 0;
  good_frames_ += frame.ok() ? 1 : 0;
  if (frame.is_bad()) {
    ++totals_.bad_frames;
    ++*totals_.counters[*counter_of(frame.damage)];
  }
  if (meter_) {
    meter_->add(frame);
  }
  if (!pending_quality_.empty()) {
    add_quality(frame);
  }
  if (evidence_) {
    evidence_->add(frame, recognition_.syntax);
  }
  if (observer_) {
    observer_(frame, recognition_.syntax);
  }
}

/// A request carries the unit that it goes to, and says nothing of that unit's driver.
void Analysis::add_quality(const Frame& frame) {
  const Instant last_byte = frame.end - totals_.source.send_time(1) / 2;
  for (; !pending_quality_.empty() && pending_quality_.front().time < last_byte;
       pending_quality_.pop_front()) {
    const SignalQuality& quality = pending_quality_.front().quality;
    totals_.quality = totals_.quality.value_or(SignalQuality{});
    *totals_.quality += quality;
    if (frame.unit && frame.kind != FrameKind::request) {
      quality_by_unit_[*frame.unit] += quality;
    }
  }
}

Traffic Analysis::traffic() const {
  Traffic traffic = totals_;
  tracker_->add_to(traffic);
  for (StationReport& station : traffic.stations) {
    if (const auto quality = quality_by_unit_.find(station.unit.value_or(Unit{-1}));
        quality != quality_by_unit_.end()) {
      station.quality = quality->second;
    }
  }
  return traffic;
}

Scene Analysis::scene_of(const Traffic& traffic) const {
  return {recognition_, options_, traffic, tracker_->state(), tracker_->senders(), log_.sound()};
}

Report Analysis::report() {
  if (!recognition_.syntax) {
    return {totals_};
  }
  Report report{traffic()};
  report.account = account_;
  if (options_.network && options_.network_of(*report.protocol) == nullptr) {
    note_other_protocol(*options_.network, report);
  }
  SymptomLog ended = log_;
  tracker_->note_overdue(time_zero + report.duration, ended);
  ended.settle(time_zero + report.duration);
  const Scene scene = scene_of(report);
  diagnosis_.add_to(report, ended.take_new(), log_, scene);
  add_observations(scene, report);
  SourceFlaws flaws = flaws_;
  if (open_loss_) {
    flaws.add_loss(open_loss_->mark, next_number_, open_loss_->time, open_loss_->time);
  }
  add_source_findings(flaws, next_number_ - 1, report);
  if (report.signal) {
    add_signal_findings(scene.network(), report);
  }
  conclude(report, scene);
  if (evidence_) {
    report.evidence = evidence_->cite(report.findings);
  }
  return report;
}

}  // namespace mewlink::analyzer
