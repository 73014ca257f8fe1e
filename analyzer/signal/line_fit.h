#pragma once

#include "analyzer/signal/edge_model.h"

namespace mewlink::analyzer {

/// Every line has short stubs, and joints of a few ohms.
bool is_fault(const Flaw& flaw);

/// Tries each kind of flaw at each place on `sound`, whose last drop is the tap. It gives the
/// senders their model edges.
LineFit fit_line(const Circuit& sound, std::span<const PlacedSender> senders, Seconds bit);

inline constexpr std::int64_t fewest_edges = 12;  ///< Of one sender, for a fit.

// Misfits.
inline constexpr double good_fit = 0.012;
inline constexpr double poor_fit = 0.035;

}  // namespace mewlink::analyzer
