#pragma once

#include "analyzer/recognition/trial/trial.h"
#include "core/protocols/w0/delimiters.h"

namespace mewlink::analyzer {

/// The ways in which a sample of mostly hex digits might be cut into frames, the likeliest first.
/// The last is by gaps alone.
std::vector<w0::Delimiters> likely_delimiters(const Sample& sample);

}  // namespace mewlink::analyzer
