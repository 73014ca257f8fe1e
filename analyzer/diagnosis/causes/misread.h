// What swapped wires and other settings have in common: a sender that is never understood.
#pragma once

#include "analyzer/diagnosis/cause.h"

namespace mewlink::analyzer::cause {

/// The odds, as a logarithm, of a way that recognition has found for the whole line.
inline constexpr double beyond_doubt = 100;

/// The fit of a damaged frame that a way of misreading explains with these odds.
double fit_of(const Misreading& misreading, const Clues& clues, const Scene& scene);

/// Says whether the tap is misread or one sender is, and which. Only that sender has no sound turns
/// meanwhile: the others' frames are damaged too when it talks over them.
Detail find_misread_sender(const Sighting& sighting, const Scene& scene);

}  // namespace mewlink::analyzer::cause
