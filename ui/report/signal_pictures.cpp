#include "ui/report/signal_pictures.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace mewlink::ui {
namespace {

using analyzer::SenderSignal;
using analyzer::SignalReport;
using Pen = Picture::Pen;

/// Makes the upright axis hold all strokes, with some room for labels below and above.
void fit_volts(Picture& picture, double room_below = 0.06, double room_above = 0.06) {
  double least = 0;
  double most = 0.1;
  for (const Picture::Stroke& stroke : picture.strokes) {
    for (const auto& [x, y] : stroke.points) {
      least = std::min(least, y);
      most = std::max(most, y);
    }
  }
  picture.up = {least - (most - least) * room_below, most + (most - least) * room_above, "V"};
}

void add_limits(Picture& picture, const SignalReport& signal, double volts) {
  for (const double level : {volts, -volts}) {
    if (signal.kind == SignalKind::differential) {
      picture.strokes.push_back(
          {Pen::limit, {{picture.across.from, level}, {picture.across.to, level}}});
    }
  }
}

Picture::Stroke stroke_of(const Curve& curve, Seconds from, Seconds until, Pen pen) {
  Picture::Stroke stroke{pen};
  for (std::size_t i = 0; i < curve.volts.size(); ++i) {
    if (curve.time_of(i) >= from && curve.time_of(i) <= until) {
      stroke.points.emplace_back(curve.time_of(i) / 1us, curve.volts[i]);
    }
  }
  return stroke;
}

}  // namespace

Picture level_picture(const SignalReport& signal) {
  Picture picture{{0, static_cast<double>(std::max<std::size_t>(signal.senders.size(), 1))}};
  for (double x = 0; const SenderSignal& sender : signal.senders) {
    picture.strokes.push_back({Pen::bar,
                               {{x + 0.2, sender.levels.space_v.value_or(0)},
                                {x + 0.8, sender.levels.mark_v.value_or(0)}},
                               sender.unit});
    const std::string name = sender.unit ? fmt::to_string(*sender.unit) : "?";
    picture.labels.push_back({x + 0.5, 0, sender.is_master ? "M" : name});
    ++x;
  }
  add_limits(picture, signal, least_driver_v);
  add_limits(picture, signal, receiver_threshold_v);
  fit_volts(picture);
  for (Picture::Label& label : picture.labels) {
    label.y = picture.up.from;
  }
  return picture;
}

Picture wave_picture(const SignalReport& signal, Instant start, Duration length, int columns) {
  constexpr std::ptrdiff_t most_per_column = 400;
  constexpr int columns_per_label = 22;
  const analyzer::Waveform& waveform = *signal.waveform;
  const auto x_of = [](Instant time) { return to_ms(time - time_zero); };
  Picture picture{{x_of(start), x_of(start + length), "ms"}, {}, {{Pen::trace}}};
  const auto first = std::max<std::ptrdiff_t>(std::lround(std::ceil(waveform.place_of(start))), 0);
  const auto end =
      std::min<std::ptrdiff_t>(std::lround(waveform.place_of(start + length)), waveform.size());
  const std::ptrdiff_t step = (end - first) / std::max(columns, 1) + 1;
  for (std::ptrdiff_t at = first; at < end; at += step) {
    double least = waveform[at];
    double most = least;
    for (std::ptrdiff_t sample = at; sample < at + step; sample += step / most_per_column + 1) {
      least = std::min(least, waveform[sample]);
      most = std::max(most, waveform[sample]);
    }
    const bool rises = waveform[at + step] > waveform[at];
    picture.strokes[0].points.insert(picture.strokes[0].points.end(),
                                     {{x_of(waveform.time_of(at)), rises ? least : most},
                                      {x_of(waveform.time_of(at)), rises ? most : least}});
  }
  add_limits(picture, signal, receiver_threshold_v);
  fit_volts(picture, 0.06, 0.2);
  const Duration middle = rounded(signal.bit * 5);
  if (2 * middle * columns >= length * columns_per_label) {
    for (auto byte =
             std::ranges::lower_bound(signal.bytes, start - middle, {}, &analyzer::ByteTime::start);
         byte != signal.bytes.end() && byte->start + middle < start + length; ++byte) {
      picture.labels.push_back({x_of(byte->start + middle), picture.up.to,
                                fmt::format("{:02X}{}", byte->value, byte->is_good ? "" : "!")});
    }
  }
  return picture;
}

Picture edge_picture(const SignalReport& signal, const SenderSignal& sender) {
  if (sender.edge.curve.volts.empty()) {
    return {};
  }
  const Seconds until =
      sender.model ? sender.model->end() : std::min(sender.edge.curve.end(), signal.bit * 0.9);
  const Seconds from = std::max(sender.edge.curve.start, -until / 10);
  Picture picture{
      {from / 1us, until / 1us, "µs"}, {}, {stroke_of(sender.edge.curve, from, until, Pen::trace)}};
  picture.strokes[0].unit = sender.unit;
  if (sender.model) {
    picture.strokes.push_back(stroke_of(*sender.model, from, until, Pen::model));
  }
  fit_volts(picture);
  return picture;
}

Picture eye_picture(const SignalReport& signal, const SenderSignal* sender) {
  constexpr std::size_t most_traces = 60;
  constexpr std::ptrdiff_t most_points = 160;
  const analyzer::Waveform& waveform = *signal.waveform;
  Picture picture{{signal.bit / -2us, signal.bit * 3 / 2us, "µs"}};
  const std::span<const SenderSignal> senders =
      sender != nullptr ? std::span(sender, 1) : std::span(signal.senders);
  const double bit = signal.bit / waveform.sample_time();
  for (const SenderSignal& one : senders) {
    for (const Instant edge :
         std::span(one.edges).first(std::min(one.edges.size(), most_traces / senders.size() + 1))) {
      Picture::Stroke& stroke =
          picture.strokes.emplace_back(Picture::Stroke{Pen::faint, {}, one.unit});
      const double place = waveform.place_of(edge);
      for (std::ptrdiff_t at = std::lround(std::ceil(place - bit / 2));
           static_cast<double>(at) < place + 1.5 * bit;
           at += std::lround(2 * bit) / most_points + 1) {
        stroke.points.emplace_back((waveform.time_of(at) - edge) / Seconds(1us), waveform[at]);
      }
    }
  }
  add_limits(picture, signal, receiver_threshold_v);
  fit_volts(picture);
  return picture;
}

std::pair<Instant, Duration> first_bytes(const SignalReport& signal) {
  const analyzer::Waveform& waveform = *signal.waveform;
  if (signal.bytes.empty()) {
    return {waveform.start(), std::max<Duration>(waveform.end() - waveform.start(), 1us)};
  }
  return {std::max(waveform.start(), signal.bytes.front().start - rounded(signal.bit * 8)),
          rounded(signal.bit * 110)};
}

}  // namespace mewlink::ui
