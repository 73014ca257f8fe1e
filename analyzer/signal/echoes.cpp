#include "analyzer/signal/echoes.h"

#include <algorithm>

#include <fmt/core.h>

#include "analyzer/signal/line_fit.h"
#include "analyzer/signal/unplanned_line.h"
#include "core/planning/planned_circuit.h"

namespace mewlink::analyzer {
namespace {

constexpr Seconds longest_sample_time = 210ns;
constexpr std::size_t most_senders_fitted = 8;

std::optional<std::size_t> drop_of(const SenderSignal& sender, const Network& network) {
  const Station* station = sender.is_master ? network.master() : nullptr;
  station = sender.unit ? network.find(*sender.unit) : station;
  if (station != nullptr) {
    return station - network.stations.data();
  }
  return sender.is_master ? std::optional(network.stations.size()) : std::nullopt;
}

/// Of many, some all along the cable.
std::vector<PlacedSender> placed_senders(const Network& network, const Circuit& circuit,
                                         SignalReport& report) {
  std::vector<PlacedSender> all;
  for (SenderSignal& sender : report.senders) {
    if (const std::optional<std::size_t> drop = drop_of(sender, network);
        drop && sender.edge.count >= fewest_edges) {
      all.push_back({&sender, *drop, report.edge_of(sender)});
    }
  }
  std::ranges::sort(all, {},
                    [&](const PlacedSender& one) { return circuit.drops[one.drop].position_m; });
  std::vector<PlacedSender> some;
  for (std::size_t i = 0; i < most_senders_fitted && all.size() > most_senders_fitted; ++i) {
    some.push_back(all[i * (all.size() - 1) / (most_senders_fitted - 1)]);
  }
  return some.empty() ? all : some;
}

std::string why_no_echoes(const SignalReport& report) {
  if (report.kind != SignalKind::differential) {
    return "This is not an RS-485 pair. Record A and B, or their difference.";
  }
  if (report.waveform->sample_time() > longest_sample_time) {
    return fmt::format(
        "{} is too slow to show reflections. Record at 20 MS/s or more, for a whole cycle.",
        sample_rate_text(report.waveform->sample_time()));
  }
  const bool has_edges = std::ranges::any_of(
      report.senders, [](const SenderSignal& one) { return one.edge.count >= fewest_edges; });
  return has_edges ? ""
                   : "The recording is too short to show reflections. Record a whole cycle, at 20 "
                     "MS/s or more.";
}

}  // namespace

void look_for_echoes(const Network* network, SignalReport& report) {
  report.why_no_echoes = why_no_echoes(report);
  if (!report.why_no_echoes.empty()) {
    return;
  }
  if (network != nullptr && network->has_positions() && network->tap_position_m) {
    Circuit circuit = planned_circuit(*network);
    circuit.terminators = proper_terminators(*network, circuit);
    circuit.bias.reset();
    if (const std::vector<PlacedSender> senders = placed_senders(*network, circuit, report);
        !senders.empty()) {
      const Seconds sharpest = std::ranges::min(senders, {}, &PlacedSender::edge).edge;
      if (round_trip(circuit) < 2 * sharpest) {
        report.why_no_echoes =
            fmt::format("An edge takes {}, so on a cable this short the echoes overlap the edge.",
                        to_text(rounded(sharpest)));
        return;
      }
      report.fit = fit_line(circuit, senders, report.bit);
      return;
    }
  }
  report.echo = explain_echoes(report);
}

}  // namespace mewlink::analyzer
