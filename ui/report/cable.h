#pragma once

// A network's cable, laid out for a drawing.

#include <optional>
#include <span>
#include <vector>

#include "core/findings/finding.h"
#include "core/network/network.h"

namespace mewlink::ui {

/// Stations stand at even steps, in their order along the cable, so that their labels never
/// collide. A long cable goes on in further rows, like text. A place is a station's index, or lies
/// between two.
class Cable {
 public:
  /// A stretch within one row, whose width runs from 0 to 1.
  struct Piece {
    std::size_t row = 0;
    double from = 0;
    double to = 0;
  };

  struct Suspect {
    std::vector<Piece> pieces;
    std::string label;
    bool is_over = false;
  };

  /// `network` must outlive the cable. Without positions, the stations stand by unit.
  Cable(const Network& network, std::size_t most_across);

  const std::vector<const Station*>& stations() const { return stations_; }
  bool has_positions() const { return has_positions_; }
  std::size_t rows() const { return rows_; }
  std::size_t across() const { return across_; }

  /// A piece of no length.
  Piece spot(double place) const;
  std::vector<Piece> pieces(double from, double to) const;
  std::vector<Piece> whole() const;

  // These need positions.
  double place_at(double position_m) const;
  std::vector<Piece> pieces_of(std::pair<double, double> span_m) const;

  /// The stretches that the findings point to. Those that are over come first.
  std::vector<Suspect> suspects(std::span<const Finding> findings) const;

 private:
  std::vector<const Station*> stations_;
  bool has_positions_;
  std::size_t rows_;
  std::size_t across_;
};

}  // namespace mewlink::ui
