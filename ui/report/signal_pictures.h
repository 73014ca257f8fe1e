// The pictures of a scope's recording, for the window and the HTML page alike.
#pragma once

#include "analyzer/diagnosis/report.h"

namespace mewlink::ui {

struct Picture {
  struct Axis {
    double from = 0;
    double to = 1;
    std::string_view unit;  ///< Empty for an axis without numbers.
  };

  enum class Pen {
    trace,
    faint,  ///< One of many.
    model,  ///< Dashed.
    limit,  ///< Dashed, as a warning.
    bar,    ///< A box from the first point to the second.
  };

  struct Stroke {
    Pen pen{};
    std::vector<std::pair<double, double>> points;
    std::optional<Unit> unit;  ///< For its colour.
  };

  /// Centred, with its top at the point.
  struct Label {
    double x = 0;
    double y = 0;
    std::string text;
  };

  Axis across;
  Axis up;
  std::vector<Stroke> strokes;
  std::vector<Label> labels;
};

/// A bar for each sender from its space to its mark, against the limits.
Picture level_picture(const analyzer::SignalReport& signal);
/// The voltage with its bytes, from `start`, in `columns` steps.
Picture wave_picture(const analyzer::SignalReport& signal, Instant start, Duration length,
                     int columns);
/// A sender's mean edge, beside the model's.
Picture edge_picture(const analyzer::SignalReport& signal, const analyzer::SenderSignal& sender);
/// Two bits around the edges of one sender, or with null of all.
Picture eye_picture(const analyzer::SignalReport& signal, const analyzer::SenderSignal* sender);

/// Where the waveform is first worth a look: its start and its length.
std::pair<Instant, Duration> first_bytes(const analyzer::SignalReport& signal);

}  // namespace mewlink::ui
