// Tells a link from other traffic in which addresses come round, such as that of a polled bus.
#pragma once

#include "analyzer/recognition/shape/shape.h"
#include "analyzer/recognition/shape/sorting.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

/// What is known of the line beforehand.
struct Expected {
  bool is_named = false;             ///< Whether the protocol was given.
  const Network* network = nullptr;  ///< Of a link. May be null.

  bool has_rival = false;  ///< Whether a polled protocol fits in part.

  bool is_link() const { return is_named || network != nullptr; }
};

/// Whether the line may be as fast as a PLC link.
bool has_link_rate(const SourceInfo& source);

bool is_link(const Cut& cut, const Sorting& sorting, const Shape& shape, const SourceInfo& source,
             const Expected& expected);

}  // namespace mewlink::analyzer
