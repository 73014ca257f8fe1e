// Finds the field that tells a link's stations apart: its values come round in one order.
#pragma once

#include "analyzer/recognition/shape/column.h"
#include "analyzer/recognition/shape/cut.h"

namespace mewlink::analyzer {

struct Ring {
  /// Those that tell the same senders apart, the one most like a unit number first.
  std::vector<ColumnField> fields;
  std::vector<unsigned> senders;  ///< The values of the first field, rising.
  std::size_t size = 0;           ///< The most of them that are there at one time.
  std::size_t rounds = 0;
  double unlikeness = 0;  ///< In how many bytes a frame differs from its sender's last, on average.
  bool is_unit_like = false;  ///< Whether the values are as close and orderly as unit numbers.
  bool rises = false;         ///< Whether they come in rising order.
  bool is_merged = false;     ///< Whether some sender looks like several stations in a row.
  bool is_pure = false;    ///< Whether only full frames are followed by another of their sender's.
  bool may_count = false;  ///< Whether they fill the range of a counter's digit.

  const ColumnField& field() const { return fields.front(); }

  /// The more stations the better, but a unit number outweighs that.
  double rating() const;

  /// A counter comes round too, but more slowly than the stations do.
  bool is_outrun_by(const Ring& other) const;
};

/// All but those that count the frames.
std::vector<ColumnField> possible_sender_fields(std::span<const Heard> heard, bool is_binary);

/// The best first. `frames` are all of one kind. A value that a field has in `others` too is likely
/// the master's.
std::vector<Ring> find_rings(std::span<const Heard> frames, std::span<const Heard> others,
                             std::span<const ColumnField> fields, bool is_binary);

}  // namespace mewlink::analyzer
