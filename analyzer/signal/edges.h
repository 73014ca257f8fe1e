// Measures one sender's levels and edges.
#pragma once

#include "analyzer/signal/signal_report.h"
#include "core/line/serial_settings.h"

namespace mewlink::analyzer {

class EdgeMeter {
 public:
  /// `waveform` must outlive the meter.
  EdgeMeter(const Waveform& waveform, const SerialSettings& line, bool is_mark_low);

  /// Those of one frame.
  void add(std::span<const ByteTime> bytes);

  /// Fills in its levels and edges.
  void finish(SenderSignal& sender) const;

 private:
  struct Edge {
    double place = 0;  // In samples.
    int direction = 0;
  };

  void add_character(const ByteTime& byte, std::vector<Edge>& edges);
  double steepest_place(const Edge& edge) const;
  void align(std::span<Edge> edges) const;
  void average(std::span<const Edge> edges, std::size_t index);
  Curve mean_curve() const;

  const Waveform& waveform_;
  SerialSettings line_;
  int polarity_;
  double bit_;  // In samples, as the next three are.
  double before_;
  double after_;
  double bin_;

  std::vector<double> marks_;
  std::vector<double> spaces_;
  std::optional<double> weakest_;
  std::vector<double> sums_;
  std::vector<double> weights_;
  MeanEdge edge_;
  int imbalance_ = 0;
  std::vector<Instant> times_;
};

/// `values` must not be empty.
double median_of(std::vector<double> values);

}  // namespace mewlink::analyzer
