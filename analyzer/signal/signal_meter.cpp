#include "analyzer/signal/signal_meter.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analyzer/signal/echoes.h"
#include "analyzer/signal/edges.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t most_senders = 128;
constexpr std::size_t most_evidence = 4;
constexpr double alike_amplitudes = 0.04;
constexpr std::size_t samples_against_spikes = 16;

SignalLevels levels_of_line(std::span<const SenderSignal> senders) {
  const auto values_of = [&senders](auto member) {
    std::vector<typename std::remove_cvref_t<decltype(SignalLevels{}.*member)>::value_type> values;
    for (const SenderSignal& sender : senders) {
      if (const auto& value = sender.levels.*member) {
        values.push_back(*value);
      }
    }
    std::ranges::sort(values);
    return values;
  };
  const auto mean = [](const std::vector<double>& values) {
    return values.empty() ? std::nullopt
                          : std::optional(std::reduce(values.begin(), values.end()) /
                                          static_cast<double>(values.size()));
  };
  const auto least = [](const auto& values) {
    return values.empty() ? std::nullopt : std::optional(values.front());
  };
  const auto most = [](const auto& values) {
    return values.empty() ? std::nullopt : std::optional(values.back());
  };
  return {mean(values_of(&SignalLevels::mark_v)), mean(values_of(&SignalLevels::space_v)),
          most(values_of(&SignalLevels::edge)), most(values_of(&SignalLevels::overshoot_percent)),
          least(values_of(&SignalLevels::margin_v))};
}

}  // namespace

SignalMeter::SignalMeter(const ScopeInfo& scope)
    : scope_(scope), waveform_(std::make_shared<Waveform>(scope.sample_time)) {}

void SignalMeter::add(const Chunk& chunk, Duration byte_time) {
  for (Instant start = chunk.time; const Byte byte : chunk.bytes) {
    if (waveform_->is_whole() || start + byte_time < waveform_->end()) {
      bytes_.push_back(
          {std::exchange(start, start + byte_time), byte, chunk.mark == ErrorMark::none});
    }
  }
  if (chunk.voltages == nullptr) {
    return;
  }
  waveform_->add(chunk.time - chunk.voltages->age, chunk.voltages->volts);
  const double middle = (lowest_common_mode_v + highest_common_mode_v) / 2;
  for (std::span<const float> rest = chunk.voltages->common_mode;
       rest.size() >= samples_against_spikes; rest = rest.subspan(samples_against_spikes)) {
    const double mean = std::reduce(rest.begin(), rest.begin() + samples_against_spikes, 0.0) /
                        samples_against_spikes;
    common_mode_v_ = std::abs(mean - middle) >= std::abs(common_mode_v_.value_or(middle) - middle)
                         ? mean
                         : common_mode_v_;
  }
}

void SignalMeter::add(const Frame& frame) {
  // Only a link's data frames are sure to tell their sender.
  const bool is_command =
      frame.protocol == Protocol::w0 && frame.ok() && frame.kind != FrameKind::data;
  if (is_command || (frame.end > waveform_->end() && !waveform_->is_whole())) {
    return;
  }
  const bool is_master = frame.kind == FrameKind::request;
  const bool is_anonymous = frame.protocol == Protocol::generic || !frame.ok();
  frames_.push_back({frame.number, frame.start, frame.end, is_master ? std::nullopt : frame.unit,
                     frame.sender, is_master, is_anonymous});
}

std::span<const ByteTime> SignalMeter::bytes_of(const Sent& sent) const {
  const Duration slack = (sent.end - sent.start) / 10'000 + 1ns;
  const auto first = std::ranges::lower_bound(bytes_, sent.start - slack, {}, &ByteTime::start);
  return {first,
          std::ranges::lower_bound(first, bytes_.end(), sent.end - slack, {}, &ByteTime::start)};
}

/// Frames that name no sender are sorted by their level. They count only if no frame names one.
std::vector<SenderSignal> SignalMeter::measure_senders(const SourceInfo& source) const {
  const bool is_mark_low = source.inverted.value_or(false);
  const bool are_named = !std::ranges::all_of(frames_, &Sent::is_anonymous);
  std::vector<SenderSignal> senders;
  std::deque<EdgeMeter> meters;
  for (const Sent& sent : frames_) {
    if (sent.is_anonymous == are_named || bytes_of(sent).empty()) {
      continue;
    }
    SenderSignal own{are_named ? sent.unit : std::nullopt, are_named ? sent.key : std::nullopt,
                     are_named && sent.is_master};
    if (!are_named) {
      EdgeMeter meter(*waveform_, *source.line, is_mark_low);
      meter.add(bytes_of(sent).first(std::min<std::size_t>(bytes_of(sent).size(), 8)));
      meter.finish(own);
    }
    const auto known = std::ranges::find_if(senders, [&own](const SenderSignal& other) {
      return other.unit == own.unit && other.key == own.key && other.is_master == own.is_master &&
             std::abs(other.levels.amplitude_v() - own.levels.amplitude_v()) <=
                 alike_amplitudes * own.levels.amplitude_v();
    });
    const auto index = static_cast<std::size_t>(known - senders.begin());
    if (index == most_senders) {
      continue;
    }
    if (index == senders.size()) {
      senders.push_back(std::move(own));
      meters.emplace_back(*waveform_, *source.line, is_mark_low);
    }
    meters[index].add(bytes_of(sent));
    senders[index].frames.resize(std::min(senders[index].frames.size() + 1, most_evidence),
                                 sent.number);
  }
  for (std::size_t i = 0; i < senders.size(); ++i) {
    meters[i].finish(senders[i]);
    senders[i].levels.margin_v =
        scope_.kind == SignalKind::differential ? senders[i].levels.margin_v : std::nullopt;
  }
  std::ranges::stable_sort(
      senders, {}, [](const SenderSignal& one) { return std::pair(!one.is_master, one.unit); });
  return senders;
}

/// A driver may stay on long before and after its frame. So the level of the undriven line is that
/// of the pauses which are clearly below every mark, if there are any.
void SignalMeter::measure_idle(const SourceInfo& source, SignalReport& report) const {
  constexpr double most_blocks = 20'000;
  constexpr std::size_t fewest_blocks = 3;
  const Waveform& waveform = *waveform_;
  const double sign = source.inverted.value_or(false) ? -1 : 1;
  const Duration character = source.line ? source.line->send_time(1) : 0ns;
  const double block = std::max({report.bit / scope_.sample_time / 2,
                                 static_cast<double>(waveform.size()) / most_blocks, 4.0});
  const auto is_busy = [&](Instant from, Instant to) {
    const auto byte =
        std::ranges::lower_bound(bytes_, from - character * 5 / 4, {}, &ByteTime::start);
    return byte != bytes_.end() && byte->start < to + character / 8;
  };
  std::vector<double> pauses;
  for (std::ptrdiff_t count = 0;
       block * static_cast<double>(count + 1) < static_cast<double>(waveform.size()); ++count) {
    const double from = block * static_cast<double>(count);
    if (!is_busy(waveform.time_of(std::lround(from)),
                 waveform.time_of(std::lround(from + block)))) {
      pauses.push_back(waveform.mean(from, from + block) * sign);
    }
  }
  if (pauses.size() < fewest_blocks) {
    return;
  }
  double least_mark = std::ranges::max(pauses);
  for (const SenderSignal& sender : report.senders) {
    least_mark = &sender == report.senders.data()
                     ? sender.levels.mark_v.value_or(0) * sign
                     : std::min(least_mark, sender.levels.mark_v.value_or(least_mark) * sign);
  }
  std::vector<double> undriven;
  std::vector<double> driven;
  for (const double level : pauses) {
    // A frame that the recording cuts off has spaces outside any byte.
    if (level > -least_mark * 0.7) {
      (level < least_mark * 0.7 ? undriven : driven).push_back(level);
    }
  }
  const bool rests = scope_.kind == SignalKind::differential &&
                     undriven.size() >= std::max(fewest_blocks, pauses.size() / 50);
  if (rests || !driven.empty()) {
    report.idle_v = median_of(rests ? undriven : driven) * sign;
  }
  report.may_never_rest = !rests && report.senders.size() < 2;
  if (!report.line.mark_v && !driven.empty()) {
    report.line.mark_v = median_of(driven) * sign;
  }
}

SignalReport SignalMeter::measure(const SourceInfo& source, const Network* network) const {
  SignalReport report{
      .kind = scope_.kind, .common_mode_v = common_mode_v_, .waveform = waveform_, .bytes = bytes_};
  if (waveform_->empty()) {
    report.why_no_echoes = "The part that was read holds no voltages.";
    return report;
  }
  if (source.line) {
    report.bit = Seconds(1.0 / source.line->baud);
    report.senders = measure_senders(source);
  }
  report.line = levels_of_line(report.senders);
  measure_idle(source, report);
  look_for_echoes(network, report);
  return report;
}

}  // namespace mewlink::analyzer
