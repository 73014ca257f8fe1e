#include "ui/report/cable.h"

#include <algorithm>

#include <fmt/format.h>

namespace mewlink::ui {
namespace {

std::size_t divided_up(std::size_t count, std::size_t by) {
  return (count + by - 1) / std::max<std::size_t>(by, 1);
}

}  // namespace

Cable::Cable(const Network& network, std::size_t most_across)
    : has_positions_(network.has_positions()),
      rows_(divided_up(network.stations.size(), most_across)),
      across_(divided_up(network.stations.size(), rows_)) {
  for (const Station& station : network.stations) {
    stations_.push_back(&station);
  }
  if (has_positions_) {
    stations_ = network.along_cable();
  }
}

Cable::Piece Cable::spot(double place) const {
  const double in_rows = (place + 0.5) / static_cast<double>(across_);
  const std::size_t row = std::min(static_cast<std::size_t>(in_rows), rows_ - 1);
  const double x = in_rows - static_cast<double>(row);
  return {row, x, x};
}

std::vector<Cable::Piece> Cable::pieces(double from, double to) const {
  const Piece first = spot(from);
  const Piece last = spot(to);
  std::vector<Piece> all;
  for (std::size_t row = first.row; row <= last.row; ++row) {
    all.push_back({row, row == first.row ? first.from : 0, row == last.row ? last.to : 1});
  }
  return all;
}

std::vector<Cable::Piece> Cable::whole() const {
  return pieces(0, static_cast<double>(stations_.size() - 1));
}

double Cable::place_at(double position_m) const {
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    const double here = *stations_[i]->position_m;
    if (position_m <= here) {
      const double before = i > 0 ? *stations_[i - 1]->position_m : here;
      return static_cast<double>(i) - (here > before ? (here - position_m) / (here - before) : 0);
    }
  }
  return static_cast<double>(stations_.size() - 1);
}

std::vector<Cable::Piece> Cable::pieces_of(std::pair<double, double> span_m) const {
  constexpr double shortest = 0.3;  // So that it can be seen.
  const double from = place_at(span_m.first);
  const double to = place_at(span_m.second);
  const double widening = std::max(shortest - (to - from), 0.0) / 2;
  return pieces(from - widening, to + widening);
}

std::vector<Cable::Suspect> Cable::suspects(std::span<const Finding> findings) const {
  std::vector<Suspect> all;
  for (const Finding& finding : findings) {
    if (!finding.span_m || !has_positions_) {
      continue;
    }
    const bool is_over = finding.ongoing == false;
    all.insert(is_over ? all.begin() : all.end(),
               {pieces_of(*finding.span_m),
                fmt::format("{}: {:.4g} to {:.4g} m", is_over ? "Fault now over" : "Suspect",
                            finding.span_m->first, finding.span_m->second),
                is_over});
  }
  return all;
}

}  // namespace mewlink::ui
